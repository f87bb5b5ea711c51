//! Why a token is in FIRST or FOLLOW: a shortest chain of productions that puts it there.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::Analysis;
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId, Use};

/// One link of a chain. Each link is justified by the next, and the last needs no justification.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The production can start with this use.
    StartsWith(Use),
    /// The symbol at `position` of the same production can come straight after this use.
    FollowedBy { site: Use, position: usize },
    /// This use can end its production, so what follows that rule follows it.
    Ends(Use),
    /// The end of input follows a start symbol.
    IsStart(RuleId),
}

impl Analysis {
    /// Empty if `token` is not in FIRST of `rule`.
    pub fn why_first(&self, grammar: &Grammar, rule: RuleId, token: TerminalId) -> Vec<Reason> {
        shortest_chain(rule, |rule, next| {
            for (production, symbols) in grammar.productions(rule).iter().enumerate() {
                for (position, &symbol) in self.left_corners(symbols).iter().enumerate() {
                    let reason = Reason::StartsWith(Use::new(rule, production, position));
                    match symbol {
                        _ if !self.can_start_with(symbol, token) => {}
                        Symbol::Terminal(_) => return Some(reason),
                        Symbol::Nonterminal(corner) => next.push((corner, reason)),
                    }
                }
            }
            None
        })
    }

    /// Empty if `token` is not in FOLLOW of `rule`.
    pub fn why_follow(&self, grammar: &Grammar, rule: RuleId, token: TerminalId) -> Vec<Reason> {
        let mut outcomes = FxHashMap::default();
        let mut chain = shortest_chain(rule, |rule, next| {
            if token == TerminalId::END && grammar.starts().contains(&rule) {
                return Some(Reason::IsStart(rule));
            }
            for site in self.followed_uses(grammar, rule) {
                let symbols = &grammar.productions(site.rule)[site.production()];
                let outcomes = outcomes
                    .entry((site.rule, site.production()))
                    .or_insert_with(|| self.outcomes(symbols, token));
                match outcomes[site.position()] {
                    Outcome::Found(position) => return Some(Reason::FollowedBy { site, position }),
                    Outcome::Ended if self.follow(site.rule).contains(token) => {
                        next.push((site.rule, Reason::Ends(site)));
                    }
                    Outcome::Ended | Outcome::Blocked => {}
                }
            }
            None
        });
        if let Some(&Reason::FollowedBy { site, position }) = chain.last()
            && let Symbol::Nonterminal(follower) = grammar.productions(site.rule)[site.production()][position]
        {
            chain.extend(self.why_first(grammar, follower, token));
        }
        chain
    }

    /// Empty if `token` does not predict the production. Where it is both in FIRST and in FOLLOW,
    /// the chain is that of FIRST.
    pub fn why_predict(
        &self,
        grammar: &Grammar,
        rule: RuleId,
        production: usize,
        token: TerminalId,
    ) -> Vec<Reason> {
        let symbols = &grammar.productions(rule)[production];
        match self.left_corners(symbols).iter().position(|&symbol| self.can_start_with(symbol, token)) {
            Some(position) => {
                let rest =
                    symbols[position].nonterminal().map(|corner| self.why_first(grammar, corner, token));
                [vec![Reason::StartsWith(Use::new(rule, production, position))], rest.unwrap_or_default()]
                    .concat()
            }
            None if self.all_nullable(symbols) => self.why_follow(grammar, rule, token),
            None => Vec::new(),
        }
    }

    /// The uses that contribute to FOLLOW. For a reachable rule, those in unreachable rules do not.
    pub fn followed_uses<'a>(&'a self, grammar: &'a Grammar, rule: RuleId) -> impl Iterator<Item = Use> + 'a {
        let uses = grammar.uses(rule.into()).iter().copied();
        uses.filter(move |site| !self.is_reachable(rule) || self.is_reachable(site.rule))
    }

    /// Whether `token` is in FIRST of `symbols`.
    pub fn begins_with(&self, symbols: &[Symbol], token: TerminalId) -> bool {
        self.left_corners(symbols).iter().any(|&symbol| self.can_start_with(symbol, token))
    }

    fn can_start_with(&self, symbol: Symbol, token: TerminalId) -> bool {
        match symbol {
            Symbol::Nonterminal(rule) => self.first(rule).contains(token),
            Symbol::Terminal(terminal) => terminal == token,
        }
    }

    /// For each position, the result of searching for `token` in FIRST of the symbols after it.
    fn outcomes(&self, symbols: &[Symbol], token: TerminalId) -> Vec<Outcome> {
        let mut outcomes = vec![Outcome::Ended; symbols.len()];
        for (position, &symbol) in symbols.iter().enumerate().skip(1).rev() {
            outcomes[position - 1] = if self.can_start_with(symbol, token) {
                Outcome::Found(position)
            } else if self.symbol_is_nullable(symbol) {
                outcomes[position]
            } else {
                Outcome::Blocked
            };
        }
        outcomes
    }
}

#[derive(Clone, Copy)]
enum Outcome {
    Found(usize),
    Ended,
    Blocked,
}

/// Breadth-first search. `visit` returns the last link at a rule, or lists the links to its neighbours.
pub(super) fn shortest_chain<Link: Copy>(
    root: RuleId,
    mut visit: impl FnMut(RuleId, &mut Vec<(RuleId, Link)>) -> Option<Link>,
) -> Vec<Link> {
    let mut entered_from = FxHashMap::from_iter([(root, None)]);
    let (mut queue, mut next) = (VecDeque::from([root]), Vec::new());
    while let Some(rule) = queue.pop_front() {
        if let Some(last) = visit(rule, &mut next) {
            let links = std::iter::successors(Some((rule, last)), |(rule, _)| entered_from[rule]);
            let mut chain: Vec<_> = links.map(|(_, reason)| reason).collect();
            chain.reverse();
            return chain;
        }
        for (neighbour, reason) in next.drain(..) {
            entered_from.entry(neighbour).or_insert_with(|| {
                queue.push_back(neighbour);
                Some((rule, reason))
            });
        }
    }
    Vec::new()
}
