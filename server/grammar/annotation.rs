//! What the user says about an alternative beside its symbols. It changes no set and no language.

use super::{Associativity, Grammar, Matcher, PrecedenceLevel, RuleId, TerminalId, TerminalName};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Annotation {
    /// The argument of `%prec`, as written but without quotes.
    pub precedence: Option<TerminalName>,
}

/// A line of `%left`, `%right` or `%nonassoc`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level {
    /// The index in [`super::Directives::precedence`]. A higher rank binds tighter.
    pub rank: usize,
    pub associativity: Associativity,
}

impl Grammar {
    pub fn annotation(&self, rule: RuleId, production: usize) -> Option<&Annotation> {
        let annotated = self.annotations.get(&rule)?;
        Some(&annotated[annotated.binary_search_by_key(&production, |&(index, _)| index).ok()?].1)
    }

    /// Every annotation with its rule and production, by rule id.
    pub fn annotations(&self) -> impl Iterator<Item = (RuleId, usize, &Annotation)> {
        self.annotations.iter().flat_map(|(&rule, annotated)| {
            annotated.iter().map(move |(production, annotation)| (rule, *production, annotation))
        })
    }

    /// Whether a named rule or one of its groups has an annotation.
    pub fn has_annotations(&self, rule: RuleId) -> bool {
        self.with_helpers(rule).any(|rule| self.annotations.contains_key(&rule))
    }

    pub fn token_level(&self, token: TerminalId) -> Option<Level> {
        self.find_level(|line| line.operators.contains(&token))
    }

    /// The level that `%prec` gives a production.
    pub fn prec_level(&self, rule: RuleId, production: usize) -> Option<Level> {
        let name = self.annotation(rule, production)?.precedence.as_ref()?;
        // After `%token MINUS '-'`, either of the two names the token.
        let spelled = || {
            let spelling = Some(Matcher::Spelling(name.text.to_string()));
            Some(self.directives.tokens.iter().find(|token| token.matcher == spelling)?.terminal)
        };
        self.find_level(|line| line.names.contains(name))
            .or_else(|| self.token_level(self.terminal_named(name).or_else(spelled)?))
    }

    /// The level of its `%prec`, or else of its last terminal that has one.
    pub fn production_level(&self, rule: RuleId, production: usize) -> Option<Level> {
        let mut symbols = self.productions(rule)[production].iter().rev();
        self.prec_level(rule, production)
            .or_else(|| symbols.find_map(|symbol| self.token_level(symbol.terminal()?)))
    }

    fn find_level(&self, is_wanted: impl Fn(&PrecedenceLevel) -> bool) -> Option<Level> {
        let rank = self.directives.precedence.iter().position(is_wanted)?;
        Some(Level { rank, associativity: self.directives.precedence[rank].associativity })
    }
}
