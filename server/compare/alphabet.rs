//! Decides which terminal of one grammar is which terminal of the other.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::analysis::TokenSet;
use crate::grammar::{
    Associativity, DEFAULT_MODE, Grammar, LexerRule, Matcher, Output, PrecedenceLevel, TerminalId,
};
use crate::run::Runner;

/// The terminals of both grammars. Its own ids are called joint ids, and a grammar's own are local.
pub struct Alphabet {
    /// By joint id. The first is the end of input.
    local: Vec<[Option<TerminalId>; 2]>,
    joint: [FxHashMap<TerminalId, TerminalId>; 2],
    pub differences: TerminalDifferences,
}

/// In local ids. Except in `keywords`, only terminals that a start symbol reaches are listed.
#[derive(Clone, Debug, Default)]
pub struct TerminalDifferences {
    pub only_in: [Vec<TerminalId>; 2],
    /// Differently named, and taken to be the same because their patterns are.
    pub renamed: Vec<[TerminalId; 2]>,
    /// Of the same name, but matching different text.
    pub other_patterns: Vec<[TerminalId; 2]>,
    /// Whether the lexers differ otherwise: in `%skip`, modes, fragments, or which patterns come in which order.
    pub has_other_lexer: bool,
    /// The spellings that only this side has and that a pattern of the other matches, each with that token.
    pub keywords: [Vec<(TerminalId, TerminalId)>; 2],
    /// Whether the `%left`, `%right` and `%nonassoc` lines differ.
    pub has_other_precedence: bool,
}

impl Alphabet {
    pub fn new(runners: [&Runner; 2]) -> Self {
        let sides = runners.map(Terminals::new);
        let mut alphabet = Self {
            local: vec![[Some(TerminalId::END); 2]],
            joint: runners
                .map(|runner| runner.lexicon.ends().iter().map(|end| (end, TerminalId::END)).collect()),
            differences: TerminalDifferences::default(),
        };
        // From the strongest evidence to the weakest. `PLUS` that is spelled `+` is the terminal `+`.
        alphabet
            .pair_by(&sides, |side, id| Some((side.grammar.terminal_name(id).clone(), side.definition(id))));
        alphabet.pair_by(&sides, |side, id| side.spelling(id).map(String::from));
        let by_name = alphabet.pair_where(
            &sides,
            |side, id| Some(side.grammar.terminal_name(id).clone()),
            |pair| !(0..2).all(|side| matches!(sides[side].matchers(pair[side]), [Matcher::Spelling(_)])),
        );
        let by_pattern =
            alphabet.pair_by(&sides, |side, id| Some(side.definition(id)).filter(|text| !text.is_empty()));
        for (index, side) in sides.iter().enumerate() {
            for id in side.grammar.sorted(side.grammar.terminals()) {
                if !alphabet.joint[index].contains_key(&id) {
                    alphabet.add([0, 1].map(|side| (side == index).then_some(id)));
                }
            }
        }

        let is_used = |pair: &[TerminalId; 2]| (0..2).all(|side| is_reached(runners[side], pair[side]));
        alphabet.differences = TerminalDifferences {
            only_in: [0, 1].map(|side| alphabet.only_in(runners, side)),
            renamed: by_pattern.into_iter().filter(is_used).collect(),
            other_patterns: by_name.into_iter().filter(is_used).collect(),
            has_other_lexer: alphabet.has_other_lexer(runners),
            keywords: [0, 1].map(|side| alphabet.keywords(runners, side)),
            has_other_precedence: alphabet.levels(runners, 0) != alphabet.levels(runners, 1),
        };
        alphabet
    }

    /// Every joint id is below this.
    pub fn capacity(&self) -> usize {
        self.local.len()
    }

    /// `$` and `EOF` are both [`TerminalId::END`].
    pub fn joint(&self, side: usize, local: TerminalId) -> TerminalId {
        self.joint[side][&local]
    }

    pub fn local(&self, side: usize, joint: TerminalId) -> Option<TerminalId> {
        self.local[joint.index()][side]
    }

    fn pair_by<Key: Eq + Hash>(
        &mut self,
        sides: &[Terminals; 2],
        key: impl Fn(&Terminals, TerminalId) -> Option<Key>,
    ) -> Vec<[TerminalId; 2]> {
        self.pair_where(sides, key, |_| true)
    }

    /// Pairs the terminals that are still single, where exactly one on each side has a key.
    fn pair_where<Key: Eq + Hash>(
        &mut self,
        sides: &[Terminals; 2],
        key: impl Fn(&Terminals, TerminalId) -> Option<Key>,
        is_allowed: impl Fn(&[TerminalId; 2]) -> bool,
    ) -> Vec<[TerminalId; 2]> {
        let mut by_key = FxHashMap::<Key, [Vec<TerminalId>; 2]>::default();
        for (index, side) in sides.iter().enumerate() {
            for id in side.grammar.terminals().filter(|id| !self.joint[index].contains_key(id)) {
                if let Some(key) = key(side, id) {
                    by_key.entry(key).or_default()[index].push(id);
                }
            }
        }
        let unique = by_key.into_values().filter(|ids| ids.iter().all(|ids| ids.len() == 1));
        let mut pairs: Vec<_> = unique.map(|ids| ids.map(|ids| ids[0])).filter(is_allowed).collect();
        pairs.sort_unstable();
        for pair in &pairs {
            self.add(pair.map(Some));
        }
        pairs
    }

    fn add(&mut self, local: [Option<TerminalId>; 2]) {
        for (side, id) in local.into_iter().enumerate() {
            if let Some(id) = id {
                self.joint[side].insert(id, TerminalId::new(self.local.len()));
            }
        }
        self.local.push(local);
    }

    fn only_in(&self, runners: [&Runner; 2], side: usize) -> Vec<TerminalId> {
        let is_used = |ids: &[Option<TerminalId>; 2], side: usize| {
            ids[side].is_some_and(|id| is_reached(runners[side], id))
        };
        let single = self.local[1..].iter().filter(|ids| is_used(ids, side) && !is_used(ids, 1 - side));
        runners[side].grammar.sorted(single.filter_map(|ids| ids[side]))
    }

    fn keywords(&self, runners: [&Runner; 2], side: usize) -> Vec<(TerminalId, TerminalId)> {
        let (own, other) = (runners[side], runners[1 - side]);
        let single = self.local.iter().filter(|ids| ids[1 - side].is_none()).filter_map(|ids| ids[side]);
        let with_reading = |id: TerminalId| match &other.tokenize(own.lexicon.fixed_text(id)?)[..] {
            [only, _end] => Some((id, only.terminal?)),
            _ => None,
        };
        single.filter_map(with_reading).collect()
    }

    /// The precedence levels of one side, in joint ids.
    fn levels(&self, runners: [&Runner; 2], side: usize) -> Vec<(Associativity, TokenSet)> {
        let in_joint_ids = |level: &PrecedenceLevel| {
            (level.associativity, level.operators.iter().map(|&id| self.joint(side, id)).collect())
        };
        runners[side].grammar.directives.precedence.iter().map(in_joint_ids).collect()
    }

    fn has_other_lexer(&self, runners: [&Runner; 2]) -> bool {
        let lexers = runners.map(|runner| &runner.grammar.directives.lexer);
        // A spelling beats a pattern wherever it stands, so a plain one has no part in this.
        let is_plain = |rule: &LexerRule| {
            let has_modes = !rule.commands.is_empty() || rule.modes.iter().any(|mode| mode != DEFAULT_MODE);
            matches!(rule.output, Output::Token(_))
                && !has_modes
                && !matches!(rule.matcher, Some(Matcher::Pattern(_)))
        };
        let [first, second] = [0, 1].map(|side| {
            let in_joint_ids = |rule: &LexerRule| match rule.output {
                // The matchers of tokens have been compared already.
                Output::Token(id) => {
                    LexerRule { output: Output::Token(self.joint(side, id)), matcher: None, ..rule.clone() }
                }
                Output::Skip | Output::More => rule.clone(),
            };
            lexers[side].rules.iter().filter(|rule| !is_plain(rule)).map(in_joint_ids).collect::<Vec<_>>()
        });
        first != second || lexers[0].fragments != lexers[1].fragments
    }
}

/// What the `%token` lines of one grammar say.
struct Terminals<'a> {
    grammar: &'a Grammar,
    matchers: FxHashMap<TerminalId, Vec<Matcher>>,
}

impl<'a> Terminals<'a> {
    fn new(runner: &Runner<'a>) -> Self {
        let mut matchers = FxHashMap::<_, Vec<_>>::default();
        for token in &runner.grammar.directives.tokens {
            matchers.entry(token.terminal).or_default().extend(token.matcher.clone());
        }
        Self { grammar: runner.grammar, matchers }
    }

    fn matchers(&self, terminal: TerminalId) -> &[Matcher] {
        self.matchers.get(&terminal).map_or(&[], Vec::as_slice)
    }

    /// The matchers as a key. Empty if there are none.
    fn definition(&self, terminal: TerminalId) -> String {
        self.matchers(terminal).iter().map(|matcher| format!("{matcher:?}")).collect()
    }

    /// A terminal that is declared with no text is spelled like its name.
    fn spelling(&self, terminal: TerminalId) -> Option<&str> {
        match self.matchers(terminal) {
            [] => Some(&self.grammar.terminal_name(terminal).text),
            [Matcher::Spelling(text)] => Some(text),
            _ => None,
        }
    }
}

fn is_reached(runner: &Runner, terminal: TerminalId) -> bool {
    runner.grammar.uses(terminal.into()).iter().any(|used| runner.analysis.is_reachable(used.rule))
}
