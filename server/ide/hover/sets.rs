//! Sets as lines of a hover, for as many tokens of lookahead as the file asks for.

use crate::analysis::TokenSet;
use crate::analysis::lookahead::{Lookahead, Word, Words};
use crate::common::{Budget, Cancellation};
use crate::document::Document;
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::ide::rich_text::{Block, Piece, labelled};
use crate::ide::wording;

const MAX_MEMBERS: usize = 24;

/// The budget for one set. It is small, because edits wait while a hover is computed.
const STEPS: u64 = 100_000;

pub struct Sets<'a> {
    document: &'a Document,
    k: usize,
    /// `None` for one token, where the analysis has the sets already.
    lookahead: Option<Lookahead<'a>>,
}

impl<'a> Sets<'a> {
    pub fn new(document: &'a Document) -> Self {
        let k = document.grammar().directives.lookahead;
        Self {
            document,
            k,
            lookahead: (k > 1).then(|| Lookahead::new(document.grammar(), document.analysis())),
        }
    }

    pub fn first(&mut self, rule: RuleId) -> Block {
        let single_tokens = self.document.analysis().first(rule);
        let members =
            self.members(single_tokens, |lookahead, k, budget| lookahead.first(&[rule.into()], k, budget));
        labelled(&self.name("FIRST"), members)
    }

    pub fn follow(&mut self, rule: RuleId) -> Block {
        let single_tokens = self.document.analysis().follow(rule);
        let members = self.members(single_tokens, |lookahead, k, budget| lookahead.follow(rule, k, budget));
        labelled(&self.name("FOLLOW"), members)
    }

    pub fn predict(&mut self, rule: RuleId, production: &[Symbol], subject: Vec<Piece>) -> Block {
        let single_tokens = self.document.analysis().predict(rule, production);
        let members = self
            .members(&single_tokens, |lookahead, k, budget| lookahead.predict(rule, production, k, budget));
        let name = vec![Piece::Strong(self.name("PREDICT"))];
        Block::Paragraph([name, subject, vec![Piece::Text(": ".into())], members].concat())
    }

    fn name(&self, set: &str) -> String {
        if self.k == 1 { set.into() } else { format!("{set}({})", self.k) }
    }

    fn members(
        &mut self,
        single_tokens: &TokenSet,
        find: impl FnOnce(&mut Lookahead<'a>, usize, &mut Budget) -> Words,
    ) -> Vec<Piece> {
        let grammar = self.document.grammar();
        let Some(lookahead) = &mut self.lookahead else { return tokens(grammar, single_tokens) };
        let found = find(lookahead, self.k, &mut Budget::new(STEPS, &Cancellation::default()));
        let spelled = |word: &Word| wording::word(grammar, word);
        let mut pieces = Vec::new();
        if found.is_complete || !found.words.is_empty() {
            pieces = listing(found.words.iter().map(spelled));
        }
        if !found.is_complete {
            pieces.push(Piece::Text(" … (too many to list here)".into()));
        }
        pieces
    }
}

pub fn tokens(grammar: &Grammar, set: &TokenSet) -> Vec<Piece> {
    listing(grammar.sorted(set.iter()).into_iter().map(|token| grammar.terminal_label(token).into_owned()))
}

/// The first few, and a count of the rest.
pub fn listing(members: impl ExactSizeIterator<Item = String>) -> Vec<Piece> {
    let count = members.len();
    let separated =
        members.take(MAX_MEMBERS).flat_map(|member| [Piece::Text(", ".into()), Piece::Code(member)]);
    let mut pieces: Vec<_> = separated.skip(1).collect();
    if count == 0 {
        pieces.push(Piece::Text("nothing".into()));
    } else if count > MAX_MEMBERS {
        pieces.push(Piece::Text(format!(" and {} more", wording::number(count - MAX_MEMBERS))));
    }
    pieces
}
