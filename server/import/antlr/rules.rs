//! Parser rules. `.` and `~` have no counterpart, so each becomes a rule that lists its tokens.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::tokens::Tokens;
use crate::import::draft::{Item, Name, Rule, Term};
use crate::import::expression::{Definition, Expression, elements};
use crate::import::names::FreshNames;
use crate::import::notes::Notes;
use crate::import::{Error, Location};

/// Many different `~` over many tokens would make the output quadratic.
const MAX_LISTED_TOKENS: usize = 200_000;

pub struct Rules {
    fresh: FreshNames,
    helpers: Vec<Item>,
    /// Keyed by the tokens that the helper excludes.
    helper_names: FxHashMap<BTreeSet<String>, String>,
}

impl Rules {
    pub fn new(fresh: FreshNames) -> Self {
        Self { fresh, helpers: Vec::new(), helper_names: FxHashMap::default() }
    }

    pub fn translate(
        &mut self,
        rule: &Definition,
        tokens: &Tokens,
        notes: &mut Notes,
    ) -> Result<Rule, Error> {
        let mut leaf = |expression: &Expression| match expression {
            Expression::AnyBut(excluded, location) => {
                let name = self.any_token_but(excluded, *location, tokens)?;
                notes.add(*location, format!("a set of tokens becomes the rule `{name}`, which lists them"));
                Ok(Term::Name(Name::new(name, *location)))
            }
            _ => {
                symbol(expression, tokens).ok_or_else(|| Error::new(rule.name.location, "expected a symbol"))
            }
        };
        rule.translate(&mut leaf)
    }

    pub fn into_helpers(self) -> Vec<Item> {
        self.helpers
    }

    fn any_token_but(
        &mut self,
        excluded: &[Expression],
        location: Location,
        tokens: &Tokens,
    ) -> Result<String, Error> {
        let not_tokens = || Error::new(location, "in a parser rule, `~` takes a token or a choice of tokens");
        let mut identities = BTreeSet::new();
        for expression in excluded {
            let choice = token_choice(expression, tokens).ok_or_else(not_tokens)?;
            identities.extend(choice.iter().map(|token| tokens.identity(token)));
        }
        if let Some(name) = self.helper_names.get(&identities) {
            return Ok(name.clone());
        }
        if (self.helper_names.len() + 1) * tokens.vocabulary().len() > MAX_LISTED_TOKENS {
            return Err(Error::new(
                location,
                format!("`.` and `~` would list more than {MAX_LISTED_TOKENS} tokens"),
            ));
        }
        let is_kept = |token: &&Term| !identities.contains(&tokens.identity(token));
        let kept: Vec<_> = tokens.vocabulary().iter().filter(is_kept).cloned().collect();
        let name = self.fresh.take(if identities.is_empty() { "any_token" } else { "other_token" });
        let defined = Name::new(&name, location);
        self.helpers.push(Item::BlankLine);
        self.helpers.push(if kept.is_empty() {
            Item::Tokens(vec![defined])
        } else {
            let alternatives = kept.into_iter().map(|token| vec![token]).collect();
            Item::Rule(Rule::new(defined, alternatives, false))
        });
        self.helper_names.insert(identities, name.clone());
        Ok(name)
    }
}

/// The tokens of `A` or `(A | 'b')`.
pub fn token_choice(expression: &Expression, tokens: &Tokens) -> Option<Vec<Term>> {
    match expression {
        Expression::Name(name) if !name.text.starts_with(char::is_uppercase) => None,
        Expression::Group(alternatives) => {
            let mut choice = Vec::new();
            for sequence in alternatives {
                let [only] = elements(sequence)[..] else { return None };
                choice.extend(token_choice(only, tokens)?);
            }
            Some(choice)
        }
        _ => symbol(expression, tokens).map(|token| vec![token]),
    }
}

fn symbol(expression: &Expression, tokens: &Tokens) -> Option<Term> {
    match expression {
        Expression::Name(name) => Some(Term::Name(name.clone())),
        Expression::Literal(text) => Some(tokens.literal(text)),
        _ => None,
    }
}
