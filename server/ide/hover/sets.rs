//! Sets as lines of a hover, for as many tokens of lookahead as the file asks for.

use super::{Block, Piece, labelled};
use crate::analysis::TokenSet;
use crate::analysis::lookahead::{Lookahead, Word, Words};
use crate::common::{Budget, Cancellation};
use crate::document::Document;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::ide::wording;

const MOST_MEMBERS: usize = 24;

/// For each set of words. A hover runs between edits, so it has to be small.
const STEPS: u64 = 100_000;

pub struct Sets<'a> {
    document: &'a Document,
    k: usize,
    /// `None` for one token, where the analysis has the sets already.
    deep: Option<Lookahead<'a>>,
}

impl<'a> Sets<'a> {
    pub fn new(document: &'a Document) -> Self {
        let k = document.grammar().directives.lookahead;
        Self { document, k, deep: (k > 1).then(|| Lookahead::new(document.grammar(), document.analysis())) }
    }

    pub fn first(&mut self, rule: RuleId) -> Block {
        let shallow = self.document.analysis().first(rule);
        let members = self.members(shallow, |deep, k, budget| deep.first(&[rule.into()], k, budget));
        labelled(&self.name("FIRST"), members)
    }

    pub fn follow(&mut self, rule: RuleId) -> Block {
        let shallow = self.document.analysis().follow(rule);
        let members = self.members(shallow, |deep, k, budget| deep.follow(rule, k, budget));
        labelled(&self.name("FOLLOW"), members)
    }

    pub fn predict(&mut self, rule: RuleId, production: &[Symbol], subject: Vec<Piece>) -> Block {
        let shallow = self.document.analysis().predict(rule, production);
        let members = self.members(&shallow, |deep, k, budget| deep.predict(rule, production, k, budget));
        let name = vec![Piece::Strong(self.name("PREDICT"))];
        Block::Paragraph([name, subject, vec![Piece::Text(": ".into())], members].concat())
    }

    fn name(&self, set: &str) -> String {
        if self.k == 1 { set.into() } else { format!("{set}({})", self.k) }
    }

    fn members(
        &mut self,
        shallow: &TokenSet,
        find: impl FnOnce(&mut Lookahead<'a>, usize, &mut Budget) -> Words,
    ) -> Vec<Piece> {
        let grammar = self.document.grammar();
        let Some(deep) = &mut self.deep else { return tokens(grammar, shallow) };
        let found = find(deep, self.k, &mut Budget::new(STEPS, &Cancellation::default()));
        let spelled = |word: &Word| wording::word(grammar, word);
        let members =
            (found.is_complete || !found.words.is_empty()).then(|| listing(found.words.iter().map(spelled)));
        let rest = (!found.is_complete).then(|| Piece::Text(" … (too many to list here)".into()));
        members.into_iter().flatten().chain(rest).collect()
    }
}

pub fn tokens(grammar: &Grammar, set: &TokenSet) -> Vec<Piece> {
    listing(grammar.sorted(set.iter()).into_iter().map(|token| grammar.terminal_label(token).into_owned()))
}

/// The first few, and a count of the rest.
pub fn listing(members: impl ExactSizeIterator<Item = String>) -> Vec<Piece> {
    let count = members.len();
    let separated =
        members.take(MOST_MEMBERS).flat_map(|member| [Piece::Text(", ".into()), Piece::Code(member)]);
    let mut pieces: Vec<_> = separated.skip(1).collect();
    if count == 0 {
        pieces.push(Piece::Text("nothing".into()));
    } else if count > MOST_MEMBERS {
        pieces.push(Piece::Text(format!(" and {} more", wording::number(count - MOST_MEMBERS))));
    }
    pieces
}
