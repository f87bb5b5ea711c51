//! A grammar as symbols and productions, without text positions.
//!
//! A *rule* is a nonterminal with its productions. Each EBNF group expands to a helper rule that records its
//! [`Role`], so one structure gives both the BNF form for the analysis and the EBNF form for people
//! ([`Grammar::definition`]).
//!
//! A grammar changes only through an [`Edit`]. If it was built in a single edit, its ids are in order of
//! appearance. Later edits reuse ids, so sort by name or position, never by id, before showing anything.

mod annotation;
mod directives;
mod edit;
mod expression;
mod ids;
mod lexer;
mod tree;

pub use crate::syntax::{Associativity, ModeCommand, Repetition};
pub use annotation::{Annotation, Level};
pub use directives::{Directives, Matcher, PrecedenceLevel, Preference, TokenDeclaration};
pub use edit::{Changes, Edit};
pub use expression::{Group, Sequence, Term};
pub use ids::{PerRule, RuleId, Symbol, TerminalId};
pub use lexer::{DEFAULT_MODE, LexerDirectives, LexerRule, Output};
pub use tree::{Node, Tree};

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

pub type Production = Box<[Symbol]>;

#[derive(Clone, Debug)]
pub struct Grammar {
    pub directives: Directives,
    rules: PerRule<Rule>,
    /// For each rule that has any, its annotated productions in order.
    annotations: BTreeMap<RuleId, Vec<(usize, Annotation)>>,
    terminals: Vec<Terminal>,
    /// The position of each terminal in [`Self::sorted`] order. It is computed for the first long list.
    terminal_ranks: OnceLock<Box<[u32]>>,
    rules_by_name: FxHashMap<SmolStr, RuleId>,
    terminals_by_name: FxHashMap<TerminalName, TerminalId>,
    vacant_rules: Vec<RuleId>,
    vacant_terminals: Vec<TerminalId>,
}

/// What a rule stands for in the text. `α` and `β` are the alternatives that the user wrote.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// A rule that the user named.
    Named,
    /// `(α | β)` is `H -> α | β`.
    Group,
    /// `(α | β)?` is `H -> α | β | ε`.
    Optional,
    /// `(α | β)*` is `H -> α H | β H | ε`.
    ZeroOrMore,
    /// `(α | β)+` is `H -> α A | β A`, with an [`Role::Again`] rule `A`.
    OneOrMore,
    /// `A -> H | ε`: whether a `+` loop repeats.
    Again,
}

/// One occurrence of a symbol in a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Use {
    pub rule: RuleId,
    production: u32,
    position: u32,
}

/// The identity of a terminal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TerminalName {
    pub text: SmolStr,
    /// Marks a quoted terminal that differs from the bare one with the same text: `'$'` and `$`, or `'ID'`
    /// and `%token ID /…/`.
    pub literal: bool,
}

impl Grammar {
    /// An upper bound on rule ids, including those that an edit has freed.
    pub fn rule_capacity(&self) -> usize {
        self.rules.len()
    }

    /// An upper bound on terminal ids.
    pub fn terminal_capacity(&self) -> usize {
        self.terminals.len()
    }

    /// Named rules and helper rules.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.rules.ids().filter(|&rule| self.exists(rule))
    }

    pub fn named_rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.rules().filter(|&rule| self.is_named(rule))
    }

    pub fn named_rule_count(&self) -> usize {
        self.rules_by_name.len()
    }

    /// The end of input, then the terminals that are used or declared.
    pub fn terminals(&self) -> impl Iterator<Item = TerminalId> + '_ {
        (0..self.terminals.len()).map(TerminalId::new).filter(|id| self.terminals[id.index()].is_needed())
    }

    pub fn starts(&self) -> &[RuleId] {
        &self.directives.starts
    }

    /// False for an id that an edit has freed.
    pub fn exists(&self, rule: RuleId) -> bool {
        self.rules[rule].origin != Origin::Vacant
    }

    pub fn rule_named(&self, name: &str) -> Option<RuleId> {
        self.rules_by_name.get(name).copied()
    }

    pub fn terminal_named(&self, name: &TerminalName) -> Option<TerminalId> {
        self.terminals_by_name.get(name).copied()
    }

    /// The terminal that [`Self::terminal_label`] gives this label, with or without quotes.
    pub fn terminal_labelled(&self, label: &str) -> Option<TerminalId> {
        let find = |text: &str, literal| self.terminal_named(&TerminalName { text: text.into(), literal });
        let unquoted = label.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\''));
        find(label, false).or_else(|| unquoted.and_then(|text| find(text, true).or(find(text, false))))
    }

    pub fn productions(&self, rule: RuleId) -> &[Production] {
        &self.rules[rule].productions
    }

    pub fn role(&self, rule: RuleId) -> Role {
        match self.rules[rule].origin {
            Origin::Helper { role, .. } => role,
            Origin::Named { .. } | Origin::Vacant => Role::Named,
        }
    }

    pub fn is_named(&self, rule: RuleId) -> bool {
        matches!(self.rules[rule].origin, Origin::Named { .. })
    }

    /// The named rule that contains a helper. A named rule is its own owner.
    pub fn owner(&self, rule: RuleId) -> RuleId {
        match self.rules[rule].origin {
            Origin::Helper { owner, .. } => owner,
            Origin::Named { .. } | Origin::Vacant => rule,
        }
    }

    /// The helpers of a named rule, in the order in which their groups open.
    pub fn helpers(&self, rule: RuleId) -> &[RuleId] {
        match &self.rules[rule].origin {
            Origin::Named { helpers, .. } => helpers,
            Origin::Helper { .. } | Origin::Vacant => &[],
        }
    }

    /// A named rule, then its helpers.
    pub fn with_helpers(&self, rule: RuleId) -> impl Iterator<Item = RuleId> + '_ {
        [rule].into_iter().chain(self.helpers(rule).iter().copied())
    }

    /// The index of a helper in [`Self::helpers`] of its owner.
    pub fn helper_index(&self, rule: RuleId) -> Option<usize> {
        match self.rules[rule].origin {
            Origin::Helper { index, .. } => Some(index as usize),
            Origin::Named { .. } | Origin::Vacant => None,
        }
    }

    /// The name that a message uses: for a helper, that of its owner.
    pub fn name(&self, rule: RuleId) -> &str {
        match &self.rules[self.owner(rule)].origin {
            Origin::Named { name, .. } => name,
            Origin::Helper { .. } | Origin::Vacant => "",
        }
    }

    /// The name that a table uses, where helpers must be told apart: `expr`, `expr.1`.
    pub fn rule_label(&self, rule: RuleId) -> Cow<'_, str> {
        match self.helper_index(rule) {
            Some(index) => format!("{}.{}", self.name(rule), index + 1).into(),
            None => self.name(rule).into(),
        }
    }

    pub fn terminal_name(&self, terminal: TerminalId) -> &TerminalName {
        &self.terminals[terminal.index()].name
    }

    /// A terminal's text, in quotes only where it would read as something else or needs an escape.
    pub fn terminal_label(&self, terminal: TerminalId) -> Cow<'_, str> {
        let TerminalName { text, literal } = self.terminal_name(terminal);
        if text.contains(char::is_control) {
            format!("'{}'", text.escape_debug()).into()
        } else if *literal || self.reads_as_rule(text) {
            format!("'{text}'").into()
        } else {
            text.as_str().into()
        }
    }

    pub fn label(&self, symbol: Symbol) -> Cow<'_, str> {
        match symbol {
            Symbol::Nonterminal(rule) => self.rule_label(rule),
            Symbol::Terminal(terminal) => self.terminal_label(terminal),
        }
    }

    /// Terminals in an order that is independent of ids: by text, with the end of input last.
    pub fn sorted(&self, terminals: impl IntoIterator<Item = TerminalId>) -> Vec<TerminalId> {
        let mut sorted: Vec<_> = terminals.into_iter().collect();
        if sorted.len() > 16 + self.terminals.len() / 64 {
            let ranks = self.terminal_ranks.get_or_init(|| self.rank_terminals());
            sorted.sort_unstable_by_key(|terminal| ranks[terminal.index()]);
        } else {
            self.sort_by_name(&mut sorted);
        }
        sorted
    }

    /// Whether a `%token` line names the terminal.
    pub fn is_declared(&self, terminal: TerminalId) -> bool {
        terminal != TerminalId::END && self.terminals[terminal.index()].declared
    }

    /// The occurrences of a symbol, in no particular order.
    pub fn uses(&self, symbol: Symbol) -> &[Use] {
        match symbol {
            Symbol::Nonterminal(rule) => &self.rules[rule].uses,
            Symbol::Terminal(terminal) => &self.terminals[terminal.index()].uses,
        }
    }

    /// The symbols before a use, and those after it.
    pub fn around(&self, site: Use) -> (&[Symbol], &[Symbol]) {
        let production = &self.productions(site.rule)[site.production()];
        (&production[..site.position()], &production[site.position() + 1..])
    }

    /// The nonterminals in the productions of a rule, with repeats.
    pub fn rules_in(&self, rule: RuleId) -> impl Iterator<Item = RuleId> + '_ {
        self.productions(rule).iter().flatten().filter_map(|symbol| symbol.nonterminal())
    }

    fn sort_by_name(&self, terminals: &mut [TerminalId]) {
        terminals.sort_unstable_by_key(|&terminal| {
            let name = self.terminal_name(terminal);
            (terminal == TerminalId::END, name.text.as_str(), name.literal)
        });
    }

    fn rank_terminals(&self) -> Box<[u32]> {
        let mut all: Vec<_> = (0..self.terminals.len()).map(TerminalId::new).collect();
        self.sort_by_name(&mut all);
        let mut ranks = vec![0; all.len()];
        for (rank, terminal) in (0..).zip(all) {
            ranks[terminal.index()] = rank;
        }
        ranks.into()
    }

    fn reads_as_rule(&self, text: &str) -> bool {
        let helper_label = text.rsplit_once('.').and_then(|(owner, number)| {
            Some((1..=self.helpers(self.rule_named(owner)?).len()).contains(&number.parse().ok()?))
        });
        helper_label == Some(true) || self.rules_by_name.contains_key(text)
    }
}

impl Default for Grammar {
    fn default() -> Self {
        let end = TerminalName::bare("$");
        Self {
            directives: Directives::default(),
            rules: PerRule::default(),
            annotations: BTreeMap::new(),
            terminals: vec![Terminal { name: end.clone(), uses: Vec::new(), declared: true }],
            terminal_ranks: OnceLock::new(),
            rules_by_name: FxHashMap::default(),
            terminals_by_name: [(end, TerminalId::END)].into_iter().collect(),
            vacant_rules: Vec::new(),
            vacant_terminals: Vec::new(),
        }
    }
}

impl Use {
    pub fn new(rule: RuleId, production: usize, position: usize) -> Self {
        Self { rule, production: production as u32, position: position as u32 }
    }

    pub fn production(self) -> usize {
        self.production as usize
    }

    pub fn position(self) -> usize {
        self.position as usize
    }
}

impl TerminalName {
    pub fn bare(text: impl Into<SmolStr>) -> Self {
        Self { text: text.into(), literal: false }
    }
}

#[derive(Clone, Debug, Default)]
struct Rule {
    origin: Origin,
    productions: Box<[Production]>,
    uses: Vec<Use>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
enum Origin {
    Named {
        name: SmolStr,
        helpers: Box<[RuleId]>,
    },
    Helper {
        owner: RuleId,
        index: u32,
        role: Role,
    },
    #[default]
    Vacant,
}

#[derive(Clone, Debug)]
struct Terminal {
    name: TerminalName,
    uses: Vec<Use>,
    declared: bool,
}

impl Terminal {
    fn is_needed(&self) -> bool {
        self.declared || !self.uses.is_empty()
    }
}
