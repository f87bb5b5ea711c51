//! Puts both grammars into one [`Cfg`], and removes their end markers.
//!
//! `$` and `EOF` match the end of input, any number of times, and nothing else. So a nonterminal that can
//! derive one becomes two: one for its sentences without a marker, and one for the end of the input, where
//! its sentences may end in markers, which are dropped.

use rustc_hash::FxHashMap;

use super::alphabet::Alphabet;
use super::cfg::Cfg;
use crate::grammar::{Grammar, PerRule, RuleId, Symbol, TerminalId};

pub struct Joint {
    /// Has no unproductive production.
    pub cfg: Cfg,
    /// Each derives the sentences of all start symbols of its grammar.
    pub roots: [RuleId; 2],
    /// The first nonterminal of the second grammar.
    boundary: RuleId,
    names: PerRule<Option<Name>>,
    /// Every terminal id is below this.
    pub terminal_capacity: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Name {
    label: String,
    /// False for the helper of a group.
    is_written: bool,
    is_at_end: bool,
}

impl Joint {
    pub fn new(grammars: [&Grammar; 2], alphabet: &Alphabet) -> Self {
        let (unset, terminal_capacity) = (RuleId::new(0), alphabet.capacity());
        let mut joint = Self {
            cfg: Cfg::default(),
            roots: [unset; 2],
            boundary: unset,
            names: PerRule::default(),
            terminal_capacity,
        };
        for (side, grammar) in grammars.into_iter().enumerate() {
            joint.boundary = RuleId::new(joint.cfg.productions.len());
            joint.roots[side] = joint.add(grammar, &|terminal| alphabet.joint(side, terminal));
        }
        joint.names.grow(joint.cfg.productions.len());
        joint.cfg.remove_unproductive();
        joint
    }

    pub fn side_of(&self, rule: RuleId) -> usize {
        usize::from(rule >= self.boundary)
    }

    pub fn name(&self, rule: RuleId) -> Option<&Name> {
        self.names[rule].as_ref()
    }

    /// The rules that both authors gave the same name.
    pub fn namesakes(&self) -> Vec<[RuleId; 2]> {
        let (mut firsts, mut pairs) = (FxHashMap::default(), Vec::new());
        for rule in self.names.ids() {
            match self.name(rule).filter(|name| name.is_written) {
                Some(name) if self.side_of(rule) == 0 => _ = firsts.insert(name, rule),
                Some(name) => pairs.extend(firsts.get(name).map(|&first| [first, rule])),
                None => {}
            }
        }
        pairs
    }

    /// Returns the root.
    fn add(&mut self, grammar: &Grammar, joint_id: &dyn Fn(TerminalId) -> TerminalId) -> RuleId {
        let is_marker = |symbol: Symbol| symbol.terminal().is_some_and(|id| joint_id(id) == TerminalId::END);
        let (has_marker, can_be_at_end) = (reaching(grammar, &is_marker), only_markers(grammar, &is_marker));
        let is_marked =
            |symbol: Symbol| symbol.nonterminal().map_or(is_marker(symbol), |rule| has_marker[rule]);
        let vanishes =
            |symbol: Symbol| symbol.nonterminal().map_or(is_marker(symbol), |rule| can_be_at_end[rule]);

        let mut ids = FxHashMap::default();
        for rule in grammar.rules() {
            let inner = self.declare(grammar, rule, false);
            ids.insert(
                rule,
                [inner, if has_marker[rule] { self.declare(grammar, rule, true) } else { inner }],
            );
        }
        let copy = |symbol: Symbol, is_at_end: bool| match symbol {
            Symbol::Nonterminal(rule) => Some(ids[&rule][usize::from(is_at_end)].into()),
            Symbol::Terminal(terminal) => (!is_marker(symbol)).then(|| joint_id(terminal).into()),
        };
        let inside = |symbols: &[Symbol]| {
            symbols.iter().map(|&symbol| copy(symbol, false)).collect::<Option<Vec<Symbol>>>()
        };

        for rule in grammar.rules() {
            let [inner, at_end] = ids[&rule];
            for symbols in grammar.productions(rule) {
                self.cfg.productions[inner].extend(inside(symbols));
                if !has_marker[rule] {
                    continue;
                }
                if symbols.is_empty() {
                    self.cfg.productions[at_end].push(Vec::new());
                }
                // The input ends in the symbol at `last`, and the symbols after it derive only markers.
                for (last, &symbol) in symbols.iter().enumerate().rev() {
                    // Otherwise the production for the next position has these sentences already.
                    let is_new = is_marked(symbol) || symbols.get(last + 1).is_none();
                    if is_new && let Some(mut production) = inside(&symbols[..last]) {
                        production.extend(copy(symbol, true));
                        self.cfg.productions[at_end].push(production);
                    }
                    if !vanishes(symbol) {
                        break;
                    }
                }
            }
        }
        match grammar.starts() {
            [start] => ids[start][1],
            starts => self.cfg.add(starts.iter().map(|start| vec![ids[start][1].into()]).collect()),
        }
    }

    fn declare(&mut self, grammar: &Grammar, rule: RuleId, is_at_end: bool) -> RuleId {
        let id = self.cfg.add(Vec::new());
        self.names.grow(id.index() + 1);
        self.names[id] = Some(Name {
            label: grammar.rule_label(rule).into(),
            is_written: grammar.is_named(rule),
            is_at_end,
        });
        id
    }
}

/// The rules from which a marker can be reached.
fn reaching(grammar: &Grammar, is_marker: &dyn Fn(Symbol) -> bool) -> PerRule<bool> {
    let mut found = PerRule::new(grammar.rule_capacity());
    let mut pending: Vec<_> =
        grammar.terminals().map(Symbol::from).filter(|&symbol| is_marker(symbol)).collect();
    while let Some(symbol) = pending.pop() {
        for used in grammar.uses(symbol) {
            if !std::mem::replace(&mut found[used.rule], true) {
                pending.push(used.rule.into());
            }
        }
    }
    found
}

/// The rules that derive ε or a sequence of markers: those that are nullable once markers are left out.
fn only_markers(grammar: &Grammar, is_marker: &dyn Fn(Symbol) -> bool) -> PerRule<bool> {
    let norms = Cfg::of(grammar, &|symbol| !is_marker(symbol)).norms();
    let mut found = PerRule::new(grammar.rule_capacity());
    for rule in grammar.rules() {
        found[rule] = norms[rule].is_some_and(|(norm, _)| norm.is_nullable());
    }
    found
}
