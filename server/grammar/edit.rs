//! Changes a grammar, expands EBNF into helper rules, and records what the analysis must revisit.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::{
    Annotation, Grammar, Group, Origin, Production, Repetition, Role, RuleId, Sequence, Symbol, Term,
    Terminal, TerminalId, TerminalName, Use,
};

/// A batch of changes. [`Grammar::uses`] is out of date until [`Edit::finish`].
#[must_use]
pub struct Edit<'a> {
    grammar: &'a mut Grammar,
    changed: FxHashSet<RuleId>,
    /// The symbols of the productions that were replaced.
    released: FxHashSet<Symbol>,
    renamed: bool,
}

/// What an [`Edit`] did.
#[derive(Clone, Debug, Default)]
pub struct Changes {
    /// The rules that are new, gone or different.
    pub rules: Vec<RuleId>,
    /// The nonterminals that occurred in their old productions.
    pub released: Vec<RuleId>,
    /// Whether a named rule, a terminal or a token declaration was added or removed.
    pub names: bool,
}

impl Grammar {
    pub fn edit(&mut self) -> Edit<'_> {
        Edit { grammar: self, changed: FxHashSet::default(), released: FxHashSet::default(), renamed: false }
    }
}

impl Edit<'_> {
    pub fn grammar(&self) -> &Grammar {
        self.grammar
    }

    /// The rule of this name. A new one has no productions until it is defined.
    pub fn rule(&mut self, name: &str) -> RuleId {
        if let Some(rule) = self.grammar.rule_named(name) {
            return rule;
        }
        let (rule, name) = (self.vacant_rule(), SmolStr::from(name));
        self.grammar.rules_by_name.insert(name.clone(), rule);
        self.grammar.rules[rule].origin = Origin::Named { name, helpers: Box::default() };
        self.renamed = true;
        rule
    }

    /// The terminal of this name. It is removed when no production uses it.
    pub fn terminal(&mut self, name: TerminalName) -> TerminalId {
        if let Some(terminal) = self.grammar.terminal_named(&name) {
            return terminal;
        }
        let entry = Terminal { name: name.clone(), uses: Vec::new(), declared: false };
        let terminal = if let Some(vacant) = self.grammar.vacant_terminals.pop() {
            self.grammar.terminals[vacant.index()] = entry;
            vacant
        } else {
            self.grammar.terminals.push(entry);
            TerminalId::new(self.grammar.terminals.len() - 1)
        };
        self.grammar.terminals_by_name.insert(name, terminal);
        self.grammar.terminal_ranks.take();
        self.renamed = true;
        terminal
    }

    /// A new terminal that no text can name, for a derived grammar.
    pub fn fresh_terminal(&mut self) -> TerminalId {
        let name = format!("\0{}", self.grammar.terminals_by_name.len());
        self.terminal(TerminalName::bare(name))
    }

    /// A terminal that is kept even without a use.
    pub fn declared_terminal(&mut self, name: TerminalName) -> TerminalId {
        let terminal = self.terminal(name);
        self.renamed |= !std::mem::replace(&mut self.grammar.terminals[terminal.index()].declared, true);
        terminal
    }

    /// Lets the terminal be removed once it is unused.
    pub fn undeclare(&mut self, terminal: TerminalId) {
        if self.grammar.is_declared(terminal) {
            self.grammar.terminals[terminal.index()].declared = false;
            self.released.insert(terminal.into());
            self.renamed = true;
        }
    }

    /// Replaces the alternatives of a named rule. Helpers keep their ids where possible, so an untouched
    /// group does not count as changed.
    pub fn define(&mut self, rule: RuleId, alternatives: &[Sequence]) {
        let old = self.grammar.helpers(rule).to_vec();
        let mut helpers = Helpers { owner: rule, old: old.into_iter(), new: Vec::new() };
        let productions = self.expand(alternatives, None, &mut helpers);
        self.set_productions(rule, productions);
        for unused in helpers.old {
            self.vacate(unused);
        }
        if let Origin::Named { helpers: kept, .. } = &mut self.grammar.rules[rule].origin {
            *kept = helpers.new.into();
        }
    }

    /// Replaces the annotations of a rule. They are ordered by production.
    pub fn annotate(&mut self, rule: RuleId, annotations: Vec<(usize, Annotation)>) {
        let old = self.grammar.annotations.remove(&rule).unwrap_or_default();
        if old != annotations {
            // `finish` records the uses of every changed rule again.
            self.released.extend(self.grammar.productions(rule).iter().flatten());
            self.changed.insert(rule);
        }
        if !annotations.is_empty() {
            self.grammar.annotations.insert(rule, annotations);
        }
    }

    /// Removes a named rule. Each rule that uses it must be defined again in this edit.
    pub fn remove(&mut self, rule: RuleId) {
        self.define(rule, &[]);
        let name = SmolStr::from(self.grammar.name(rule));
        self.grammar.rules_by_name.remove(&name);
        self.vacate(rule);
        self.renamed = true;
    }

    pub fn finish(mut self) -> Changes {
        for &symbol in &self.released {
            uses_of(self.grammar, symbol).retain(|site| !self.changed.contains(&site.rule));
        }
        let mut rules: Vec<_> = self.changed.iter().copied().collect();
        rules.sort_unstable();
        for &rule in &rules {
            self.record_uses(rule);
            // Ids are freed only here, so that no id names two rules within one edit.
            if !self.grammar.exists(rule) {
                self.grammar.vacant_rules.push(rule);
            }
        }
        for terminal in self.released.iter().filter_map(|symbol| symbol.terminal()) {
            let entry = &self.grammar.terminals[terminal.index()];
            if !entry.is_needed() && self.grammar.terminals_by_name.remove(&entry.name).is_some() {
                self.grammar.vacant_terminals.push(terminal);
                self.renamed = true;
            }
        }
        let released = self.released.iter().filter_map(|symbol| symbol.nonterminal()).collect();
        Changes { rules, released, names: self.renamed }
    }

    fn expand(
        &mut self,
        alternatives: &[Sequence],
        last: Option<RuleId>,
        helpers: &mut Helpers,
    ) -> Vec<Production> {
        let expand_one = |sequence: &Sequence| {
            let symbols = sequence.iter().map(|term| match term {
                Term::Symbol(symbol) => *symbol,
                Term::Group(group) => self.expand_group(group, helpers).into(),
            });
            symbols.chain(last.map(Symbol::Nonterminal)).collect()
        };
        alternatives.iter().map(expand_one).collect()
    }

    fn expand_group(&mut self, group: &Group, helpers: &mut Helpers) -> RuleId {
        let role = match group.repetition {
            Repetition::Once => Role::Group,
            Repetition::Optional => Role::Optional,
            Repetition::ZeroOrMore => Role::ZeroOrMore,
            Repetition::OneOrMore => Role::OneOrMore,
        };
        let helper = self.helper(role, helpers);
        let last = match role {
            Role::ZeroOrMore => Some(helper),
            Role::OneOrMore => {
                let again = self.helper(Role::Again, helpers);
                self.set_productions(again, vec![Box::new([helper.into()]), Box::default()]);
                Some(again)
            }
            _ => None,
        };
        let mut productions = self.expand(&group.alternatives, last, helpers);
        if matches!(role, Role::Optional | Role::ZeroOrMore) {
            productions.push(Box::default());
        }
        self.set_productions(helper, productions);
        helper
    }

    fn helper(&mut self, role: Role, helpers: &mut Helpers) -> RuleId {
        let helper = helpers.old.next().unwrap_or_else(|| self.vacant_rule());
        let index = helpers.new.len() as u32;
        self.grammar.rules[helper].origin = Origin::Helper { owner: helpers.owner, index, role };
        helpers.new.push(helper);
        helper
    }

    fn vacant_rule(&mut self) -> RuleId {
        let rule = self.grammar.vacant_rules.pop().unwrap_or(RuleId::new(self.grammar.rules.len()));
        self.grammar.rules.grow(rule.index() + 1);
        self.changed.insert(rule);
        rule
    }

    fn vacate(&mut self, rule: RuleId) {
        self.set_productions(rule, Vec::new());
        self.grammar.annotations.remove(&rule);
        self.grammar.rules[rule].origin = Origin::Vacant;
        self.changed.insert(rule);
    }

    /// For a helper, the productions must fit its [`Role`] before anything asks for its definition.
    pub fn set_productions(&mut self, rule: RuleId, productions: Vec<Production>) {
        if self.grammar.productions(rule) != productions {
            let old = std::mem::replace(&mut self.grammar.rules[rule].productions, productions.into());
            self.released.extend(old.iter().flatten());
            self.changed.insert(rule);
        }
    }

    fn record_uses(&mut self, rule: RuleId) {
        let productions = std::mem::take(&mut self.grammar.rules[rule].productions);
        for (production, symbols) in (0..).zip(&productions) {
            for (position, &symbol) in (0..).zip(symbols) {
                uses_of(self.grammar, symbol).push(Use { rule, production, position });
            }
        }
        self.grammar.rules[rule].productions = productions;
    }
}

struct Helpers {
    owner: RuleId,
    old: std::vec::IntoIter<RuleId>,
    new: Vec<RuleId>,
}

fn uses_of(grammar: &mut Grammar, symbol: Symbol) -> &mut Vec<Use> {
    match symbol {
        Symbol::Nonterminal(rule) => &mut grammar.rules[rule].uses,
        Symbol::Terminal(terminal) => &mut grammar.terminals[terminal.index()].uses,
    }
}
