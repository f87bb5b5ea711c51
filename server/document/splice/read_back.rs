//! Reads a spliced text afresh, and compares it with what the rewrite meant.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::comments::spells_empty;
use crate::document::Document;
use crate::document::lowering::Lowering;
use crate::grammar::{Grammar, RuleId, Sequence, Symbol, Term};
use crate::rewrite::{Annotations, Rewrite};
use crate::syntax::guess::GuessKind;
use crate::syntax::{ItemRef, SyntaxTree};

/// The same rules and start symbols in the same notation, with every comment, and no new guess or error.
pub fn agrees(document: &Document, rewrite: &Rewrite, new: &SyntaxTree) -> bool {
    let old = document.tree();
    new.dialect().notation == old.dialect().notation
        && (new.declared_notation().is_some() || guesses(new).is_subset(&guesses(old)))
        && error_count(new) <= error_count(old)
        && comment_count(new) == comment_count(old)
        && Comparison::new(document.grammar(), rewrite, &Lowering::new(new).grammar).holds()
}

fn guesses(tree: &SyntaxTree) -> BTreeSet<GuessKind> {
    tree.remarkable_items().flat_map(|item| &item.item.guesses).map(|guess| guess.kind).collect()
}

fn error_count(tree: &SyntaxTree) -> usize {
    tree.remarkable_items().map(|item| item.errors.len()).sum()
}

fn comment_count(tree: &SyntaxTree) -> usize {
    let count = |item: ItemRef| {
        item.tokens
            .iter()
            .filter(|token| token.kind.is_comment() && !spells_empty(&item.text[token.span]))
            .count()
    };
    tree.items().map(count).sum()
}

struct Comparison<'a> {
    source: &'a Grammar,
    rewrite: &'a Rewrite,
    read: &'a Grammar,
    added_names: FxHashMap<RuleId, &'a str>,
}

impl<'a> Comparison<'a> {
    fn new(source: &'a Grammar, rewrite: &'a Rewrite, read: &'a Grammar) -> Self {
        let added_names = rewrite.added.iter().map(|rule| (rule.id, rule.name.as_str())).collect();
        Self { source, rewrite, read, added_names }
    }

    fn holds(&self) -> bool {
        let Self { source, rewrite, read, .. } = self;
        let is_read_as = |rule, meant: &[Sequence]| {
            read.rule_named(self.name(rule))
                .is_some_and(|read_rule| self.same_choice(meant, &read.definition(read_rule)))
        };
        let mut touched: Vec<_> =
            rewrite.changed.iter().map(|(rule, _)| *rule).chain(rewrite.removed.iter().copied()).collect();
        touched.sort_unstable();
        let mut untouched = source.named_rules().filter(|rule| touched.binary_search(rule).is_err());
        read.named_rule_count() + rewrite.removed.len() == source.named_rule_count() + rewrite.added.len()
            && source
                .starts()
                .iter()
                .map(|&rule| source.name(rule))
                .eq(read.starts().iter().map(|&rule| read.name(rule)))
            && rewrite.definitions().all(|(rule, choice)| is_read_as(rule, choice))
            && untouched.all(|rule| is_read_as(rule, &source.definition(rule)))
            && self.has_annotations()
            && self.has_preferences()
    }

    /// Each new alternative has the annotations that the rewrite gave it, and each other one its own.
    fn has_annotations(&self) -> bool {
        let Self { source, rewrite, read, .. } = self;
        let mut carried = FxHashSet::default();
        for (&(rule, production), meant) in &rewrite.annotations {
            let Some(rule) = read.rule_named(self.name(rule)) else { return false };
            carried.insert((rule, production));
            if Annotations::of(read, rule, production) != *meant {
                return false;
            }
        }
        let mut others = read
            .annotations()
            .filter(|&(rule, production, _)| read.is_named(rule) && !carried.contains(&(rule, production)));
        others.all(|(rule, production, annotation)| {
            let Some(old) = source.rule_named(read.name(rule)) else { return false };
            let found = &read.definition(rule)[production..=production];
            source.definition(old).chunks(1).enumerate().any(|(production, meant)| {
                source.annotation(old, production) == Some(annotation) && self.same_choice(meant, found)
            })
        })
    }

    fn has_preferences(&self) -> bool {
        let found: FxHashSet<_> = self
            .read
            .directives
            .preferences
            .iter()
            .map(|found| (self.read.name(found.rule), self.read.terminal_name(found.token)))
            .collect();
        let mut added = self.rewrite.added_preferences.iter();
        added.all(|new| found.contains(&(self.name(new.rule), self.source.terminal_name(new.token))))
    }

    fn name(&self, rule: RuleId) -> &str {
        self.added_names.get(&rule).copied().unwrap_or_else(|| self.source.name(rule))
    }

    fn same_choice(&self, meant: &[Sequence], read: &[Sequence]) -> bool {
        let same = |(meant, read): (&Sequence, &Sequence)| {
            meant.len() == read.len()
                && meant.iter().zip(read).all(|(meant, read)| self.same_term(meant, read))
        };
        meant.len() == read.len() && meant.iter().zip(read).all(same)
    }

    fn same_term(&self, meant: &Term, read: &Term) -> bool {
        match (meant, read) {
            (Term::Group(meant), Term::Group(read)) => {
                meant.repetition == read.repetition
                    && self.same_choice(&meant.alternatives, &read.alternatives)
            }
            (&Term::Symbol(Symbol::Nonterminal(meant)), &Term::Symbol(Symbol::Nonterminal(read))) => {
                self.name(meant) == self.read.name(read)
            }
            (&Term::Symbol(Symbol::Terminal(meant)), &Term::Symbol(Symbol::Terminal(read))) => {
                self.source.terminal_name(meant) == self.read.terminal_name(read)
            }
            _ => false,
        }
    }
}
