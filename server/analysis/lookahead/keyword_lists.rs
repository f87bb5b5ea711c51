//! Lets a search treat the tokens of a long list as one.
//!
//! SQL grammars allow a thousand keywords as identifiers, in rules such as `keyword : A | B | … ;`. A search
//! over words would branch a thousand times at each identifier. But two tokens that can only be read through
//! the same lists leave a parser in the same state, so one of them can stand for both.
//!
//! To find such tokens, FIRST and FOLLOW are computed for a grammar in which each list is one new terminal.
//! A *compact* set holds those terminals, and the ordinary tokens that can be read outside a list.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Analysis, TokenSet};
use crate::grammar::{Grammar, Production, Symbol, TerminalId};

const MIN_LIST_LENGTH: usize = 16;

pub struct KeywordLists {
    /// Its FIRST and FOLLOW sets are compact.
    pub analysis: Analysis,
    /// The terminal of each list, and its tokens.
    lists: Vec<(TerminalId, TokenSet)>,
    list_terminals: TokenSet,
    /// For each terminal, its class. The tokens of a class are in the same lists.
    classes: Vec<usize>,
    /// For each class, the terminals of its lists.
    lists_of_class: Vec<Vec<TerminalId>>,
}

impl KeywordLists {
    /// `None` if the grammar has no long list.
    pub fn new(grammar: &Grammar) -> Option<Self> {
        let tokens_of = |rule| grammar.productions(rule).iter().filter_map(single_token);
        let rules: Vec<_> =
            grammar.rules().filter(|&rule| tokens_of(rule).count() >= MIN_LIST_LENGTH).collect();
        if rules.is_empty() {
            return None;
        }
        let (mut compact, mut lists) = (grammar.clone(), Vec::new());
        let mut lists_of_token = vec![Vec::new(); grammar.terminal_capacity()];
        let mut edit = compact.edit();
        for rule in rules {
            let (terminal, tokens) = (edit.fresh_terminal(), tokens_of(rule).collect::<TokenSet>());
            let others = grammar.productions(rule).iter().filter(|symbols| single_token(symbols).is_none());
            edit.set_productions(rule, others.cloned().chain([[terminal.into()].into()]).collect());
            for token in tokens.iter() {
                lists_of_token[token.index()].push(terminal);
            }
            lists.push((terminal, tokens));
        }
        edit.finish();

        let (mut numbers, mut lists_of_class) = (FxHashMap::default(), Vec::new());
        let class = |lists: Vec<TerminalId>| {
            *numbers.entry(lists).or_insert_with_key(|lists| {
                lists_of_class.push(lists.clone());
                lists_of_class.len() - 1
            })
        };
        let classes = lists_of_token.into_iter().map(class).collect();
        let list_terminals = lists.iter().map(|&(terminal, _)| terminal).collect();
        Some(Self { analysis: Analysis::new(&compact), lists, list_terminals, classes, lists_of_class })
    }

    /// The terminals of the lists that hold `token`.
    pub fn lists_of(&self, token: TerminalId) -> &[TerminalId] {
        &self.lists_of_class[self.classes[token.index()]]
    }

    /// The tokens that a compact set stands for.
    pub fn expand(&self, compact: &TokenSet) -> TokenSet {
        if !compact.intersects(&self.list_terminals) {
            return compact.clone();
        }
        let mut tokens = compact.difference(&self.list_terminals);
        for (_, members) in self.lists.iter().filter(|(terminal, _)| compact.contains(*terminal)) {
            tokens.union_with(members);
        }
        tokens
    }

    /// Those of `tokens` that are in one of the compact sets, and one token of each class of the others.
    pub fn representatives<'a>(
        &self,
        tokens: &TokenSet,
        compact: impl Iterator<Item = &'a TokenSet>,
    ) -> TokenSet {
        let mut kept = TokenSet::default();
        for set in compact.filter(|set| set.intersects(tokens)) {
            kept.union_with(&set.intersection(tokens));
        }
        let mut seen = FxHashSet::default();
        for token in tokens.difference(&kept).iter().filter(|token| seen.insert(self.classes[token.index()]))
        {
            kept.insert(token);
        }
        kept
    }
}

fn single_token(production: &Production) -> Option<TerminalId> {
    if let [Symbol::Terminal(token)] = production[..] {
        Some(token).filter(|&token| token != TerminalId::END)
    } else {
        None
    }
}
