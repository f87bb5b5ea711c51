//! Reads a spliced text afresh, and compares it with what the rewrite meant.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::document::Document;
use crate::document::lowering::Lowering;
use crate::grammar::{Grammar, RuleId, Sequence, Symbol, Term};
use crate::rewrite::Rewrite;
use crate::syntax::SyntaxTree;
use crate::syntax::guess::GuessKind;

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
    tree.items().flat_map(|item| &item.item.tokens).filter(|token| token.kind.is_comment()).count()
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
            && self.keeps_annotations()
    }

    /// Each `%prec` is still on the same alternative of the same rule.
    fn keeps_annotations(&self) -> bool {
        let Self { source, read, .. } = self;
        let mut kept: Vec<_> = read.annotations().collect();
        let all_kept = source.annotations().all(|(rule, production, annotation)| {
            let meant = &source.definition(rule)[production..=production];
            let index = kept.iter().position(|&(new, production, found)| {
                found == annotation
                    && read.name(new) == source.name(rule)
                    && self.same_choice(meant, &read.definition(new)[production..=production])
            });
            index.map(|index| kept.remove(index)).is_some()
        });
        all_kept && kept.is_empty()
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
