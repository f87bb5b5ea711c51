//! What the user says about an alternative beside its symbols. It changes no set and no language.

use smol_str::SmolStr;

use super::{Associativity, Grammar, Matcher, PrecedenceLevel, RuleId, TerminalId, TerminalName};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Annotation {
    /// The argument of `%prec`, as written but without quotes.
    pub precedence: Option<TerminalName>,
    /// The argument of `%as`.
    pub name: Option<SmolStr>,
    /// In order of position.
    pub labels: Vec<Label>,
}

/// The `label=` of one symbol of a production.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub position: usize,
    pub name: SmolStr,
    /// It is written on a group around the symbol.
    pub is_inherited: bool,
}

impl Annotation {
    /// Labels are added in order of position.
    pub fn add_label(&mut self, position: usize, name: SmolStr, is_inherited: bool) {
        self.labels.push(Label { position, name, is_inherited });
    }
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

    /// The name that `%as` gives the nodes of a production.
    pub fn node_name(&self, rule: RuleId, production: usize) -> Option<&str> {
        self.annotation(rule, production)?.name.as_deref()
    }

    /// The label of a symbol: its own, or else that of the nearest group around it that has one.
    pub fn field(&self, rule: RuleId, production: usize, position: usize) -> Option<&str> {
        Some(&self.label_at(rule, production, position)?.name)
    }

    /// The label that is written before a symbol or a group.
    pub fn written_label(&self, rule: RuleId, production: usize, position: usize) -> Option<&str> {
        Some(&self.label_at(rule, production, position).filter(|label| !label.is_inherited)?.name)
    }

    fn label_at(&self, rule: RuleId, production: usize, position: usize) -> Option<&Label> {
        let labels = &self.annotation(rule, production)?.labels;
        Some(&labels[labels.binary_search_by_key(&position, |label| label.position).ok()?])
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
