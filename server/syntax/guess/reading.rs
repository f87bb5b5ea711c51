//! The guesses that depend on every rule of a textbook file.
//!
//! Each item gives [`Evidence`], taken from its tokens before any guess. The [`Reading`] follows from
//! the sum of that evidence, so an edit can tell from its own items whether the reading stands.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::survey::quotes_a_terminal;
use super::words::{self, is_capital_name};
use crate::syntax::outline::Draft;
use crate::syntax::{Dialect, Item, Notation, Token, TokenKind};

#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub has_terminators: bool,
    /// Present where every rule is named by one capital, so that words may be split.
    pub vocabulary: Option<Arc<Vocabulary>>,
    /// Some word is split at a rule's name, so lower-case runs are split too.
    pub splits_letters: bool,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Vocabulary {
    pub rules: FxHashSet<String>,
    /// The words of `%token` and `%epsilon`, which are never split.
    pub declared: FxHashSet<String>,
}

/// Counts of rules, for one item or summed over the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Evidence {
    rules: i32,
    unterminated: i32,
    long_names: i32,
    quoting: i32,
    splitting: i32,
}

impl Reading {
    pub fn of(drafts: &[Draft<'_>], dialect: Dialect) -> (Self, Vec<Evidence>, Evidence) {
        let mut names = drafts.iter().filter_map(|draft| Some(draft.head()?.value(draft.text))).peekable();
        let may_split = dialect.notation == Notation::Textbook
            && names.peek().is_some()
            && names.all(|name| is_capital_name(&name));
        let vocabulary = may_split
            .then(|| Arc::new(Vocabulary::of(drafts.iter().map(|draft| (draft.text, &draft.tokens[..])))));
        let evidence: Vec<_> =
            drafts.iter().map(|draft| Evidence::of(draft, dialect, vocabulary.as_deref())).collect();
        let tally = evidence.iter().fold(Evidence::default(), |tally, &evidence| tally.with(evidence, 1));
        let (has_terminators, splits_letters) = (tally.has_terminators(), tally.splitting > 0);
        (Self { has_terminators, vocabulary, splits_letters }, evidence, tally)
    }

    /// The evidence of `new` and the tally after it replaces `old`, if the reading stays the same.
    pub fn after_replacing(
        &self,
        old: &[&Item],
        new: &[Draft<'_>],
        dialect: Dialect,
        tally: Evidence,
    ) -> Option<(Vec<Evidence>, Evidence)> {
        let evidence: Vec<_> =
            new.iter().map(|draft| Evidence::of(draft, dialect, self.vocabulary.as_deref())).collect();
        let tally = old.iter().fold(tally, |tally, item| tally.with(item.evidence, -1));
        let tally = evidence.iter().fold(tally, |tally, &evidence| tally.with(evidence, 1));
        let same_words = || {
            Vocabulary::of(old.iter().map(|item| (&*item.text, &*item.tokens)))
                == Vocabulary::of(new.iter().map(|draft| (draft.text, &draft.tokens[..])))
        };
        let stands = tally.has_terminators() == self.has_terminators
            && (tally.splitting > 0) == self.splits_letters
            && (tally.rules > 0 && tally.long_names == 0) == self.vocabulary.is_some()
            && (self.vocabulary.is_none() || same_words());
        stands.then_some((evidence, tally))
    }
}

impl Vocabulary {
    fn of<'a>(items: impl Iterator<Item = (&'a str, &'a [Token])>) -> Self {
        let mut vocabulary = Self::default();
        for (text, tokens) in items {
            let mut significant = tokens.iter().filter(|token| !token.kind.is_trivia());
            let Some(first) = significant.next() else { continue };
            if first.kind == TokenKind::Head {
                vocabulary.rules.insert(first.value(text).into_owned());
            } else if matches!(&text[first.span], "%token" | "%epsilon") {
                vocabulary.declared.extend(significant.map(|token| token.value(text).into_owned()));
            }
        }
        vocabulary
    }
}

impl Evidence {
    fn of(draft: &Draft<'_>, dialect: Dialect, vocabulary: Option<&Vocabulary>) -> Self {
        let Some(head) = draft.head().filter(|_| dialect.notation == Notation::Textbook) else {
            return Self::default();
        };
        let last = draft.significant().next_back().map(|token| &draft.text[token.span]);
        Self {
            rules: 1,
            unterminated: (last != dialect.terminator).into(),
            long_names: (!is_capital_name(&head.value(draft.text))).into(),
            quoting: draft.significant().any(|token| quotes_a_terminal(token, draft.text)).into(),
            splitting: vocabulary.is_some_and(|vocabulary| words::splits_at_a_rule(draft, vocabulary)).into(),
        }
    }

    pub fn quotes_a_terminal(self) -> bool {
        self.quoting > 0
    }

    fn has_terminators(self) -> bool {
        self.rules >= 2 && self.unterminated == 0
    }

    fn with(self, other: Self, sign: i32) -> Self {
        Self {
            rules: self.rules + sign * other.rules,
            unterminated: self.unterminated + sign * other.unterminated,
            long_names: self.long_names + sign * other.long_names,
            quoting: self.quoting + sign * other.quoting,
            splitting: self.splitting + sign * other.splitting,
        }
    }
}
