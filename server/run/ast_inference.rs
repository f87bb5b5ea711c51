//! Infers the shape of the abstract syntax tree from a grammar.
//!
//! A grammar says which sentences there are, not which tree its author meant, so this recognises
//! the usual idioms. It is the same for a left-recursive rule, for the tail rule that replaces it, and
//! for the EBNF loop that says the same.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Runner;
use super::lexicon::Lexicon;
use super::plan::{Plan, is_left_recursive};
use crate::analysis::{Analysis, for_each_component};
use crate::common::english::words;
use crate::grammar::{Associativity, Grammar, Role, RuleId, Symbol, TerminalId, Use};

#[derive(Clone, Debug, Default)]
pub struct AstShape {
    tails: FxHashSet<RuleId>,
    lists: FxHashSet<RuleId>,
    marks: FxHashMap<(RuleId, usize, usize), Vec<Mark>>,
    punctuation: FxHashMap<TerminalId, Punctuation>,
    precedence: FxHashMap<TerminalId, Precedence>,
}

/// A point between the symbols of a production. Several at one point come in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Mark {
    /// A run of operations that began at [`Mark::Operand`] ends.
    End,
    /// An operation begins. What came before it in its run is its left operand.
    Operator,
    /// The same, where the right operand is the rule itself: `E -> T ^ E`. Its operations join the run.
    Link,
    /// A run of operations begins that is not the whole of its rule.
    Operand,
    /// The rule itself comes next, and its operations join the run.
    LeftRecursion,
}

/// A token that the tree drops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Punctuation {
    Plain,
    /// `(`. Around one thing it only groups; after something, as in `f()`, it makes a node.
    Parenthesis,
    /// `[`. It makes a node, for `[1]` is not `1`.
    Square,
    /// `{`, likewise.
    Curly,
}

impl Punctuation {
    /// Its bit in the set of brackets that a node has.
    pub fn bit(self) -> u8 {
        match self {
            Self::Plain => 0,
            Self::Parenthesis => 1,
            Self::Square => 2,
            Self::Curly => 4,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    pub level: usize,
    pub is_right: bool,
}

impl Precedence {
    pub fn binds_tighter(self, earlier: Self) -> bool {
        self.level > earlier.level || (self.level == earlier.level && self.is_right)
    }
}

impl AstShape {
    pub(super) fn new(runner: &Runner) -> Self {
        let Runner { grammar, analysis, ref lexicon, .. } = *runner;
        let plan = grammar.directives.is_adaptive.then(|| runner.plan().ok()).flatten();
        let mut inference = Inference { grammar, analysis, lexicon, plan, shape: Self::default() };
        inference.read_terminals();
        inference.shape.tails = grammar.named_rules().filter(|&rule| inference.is_tail(rule)).collect();
        inference.shape.lists = grammar.named_rules().filter(|&rule| inference.is_list(rule)).collect();
        let tail_cycles = inference.mark_tails();
        for rule in grammar.rules().filter(|&rule| grammar.role(rule) != Role::Again) {
            for (production, symbols) in grammar.written_alternatives(rule).enumerate() {
                inference.mark_recursion(rule, production, symbols);
                inference.mark_runs(rule, production, symbols, &tail_cycles);
            }
        }
        inference.shape
    }

    /// Whether the rule only continues the one that uses it, and so has no node.
    pub fn is_tail(&self, rule: RuleId) -> bool {
        self.tails.contains(&rule)
    }

    /// Whether the rule is a list by recursion, `L -> x , L | x`, and so has one node for all items.
    pub fn is_list(&self, rule: RuleId) -> bool {
        self.lists.contains(&rule)
    }

    /// The marks before the symbol at `position`.
    pub fn marks(&self, rule: RuleId, production: usize, position: usize) -> impl Iterator<Item = Mark> + '_ {
        self.marks.get(&(rule, production, position)).into_iter().flatten().copied()
    }

    pub fn punctuation(&self, terminal: TerminalId) -> Option<Punctuation> {
        self.punctuation.get(&terminal).copied()
    }

    pub fn precedence(&self, terminal: TerminalId) -> Option<Precedence> {
        self.precedence.get(&terminal).copied()
    }
}

struct Inference<'a> {
    grammar: &'a Grammar,
    analysis: &'a Analysis,
    lexicon: &'a Lexicon,
    /// Only under `%lookahead *`.
    plan: Option<&'a Plan>,
    shape: AstShape,
}

/// For each tail with operations, the representative of its strongly connected component of tails.
type TailCycles = FxHashMap<RuleId, RuleId>;

impl<'a> Inference<'a> {
    fn read_terminals(&mut self) {
        for (level, line) in self.grammar.directives.precedence.iter().enumerate() {
            let precedence = Precedence { level, is_right: line.associativity == Associativity::Right };
            self.shape.precedence.extend(line.operators.iter().map(|&operator| (operator, precedence)));
        }
        for terminal in self.grammar.terminals() {
            let punctuation = match self.lexicon.fixed_text(terminal) {
                Some("(") => Punctuation::Parenthesis,
                Some("[") => Punctuation::Square,
                Some("{") => Punctuation::Curly,
                Some(")" | "]" | "}") => Punctuation::Plain,
                Some("," | ";" | ":" | ".") if self.shape.precedence(terminal).is_none() => {
                    Punctuation::Plain
                }
                _ => continue,
            };
            self.shape.punctuation.insert(terminal, punctuation);
        }
    }

    fn is_tail(&self, rule: RuleId) -> bool {
        let has_name = has_tail_name(self.grammar.name(rule));
        let continues = |&site: &Use| {
            let (before, after) = self.grammar.around(site);
            match before.last() {
                Some(&operand) => has_name || self.is_nothing(after) || self.repeats_infix(rule, operand),
                None => has_name && has_tail_name(self.grammar.name(site.rule)),
            }
        };
        (has_name || self.analysis.is_nullable(rule))
            && !self.grammar.starts().contains(&rule)
            && !self.climbs(rule)
            && self.grammar.uses(rule.into()).iter().all(continues)
    }

    /// Whether the parser groups the rule's operations by their levels, so that its tree is already right.
    fn climbs(&self, rule: RuleId) -> bool {
        self.plan.and_then(|plan| plan.operators(rule)).is_some_and(|operators| operators.climbs)
    }

    fn is_list(&self, rule: RuleId) -> bool {
        let own = Symbol::Nonterminal(rule);
        let (rounds, ends): (Vec<_>, Vec<_>) =
            self.grammar.written_alternatives(rule).partition(|symbols| symbols.last() == Some(&own));
        let is_item = |symbols: &&[Symbol]| {
            let item = &symbols[..symbols.len() - 1];
            let is_infix =
                matches!(item, [_, .., last] if self.is_operator(*last) && !self.is_separator(*last));
            !item.contains(&own)
                && !is_infix
                && (item.first().is_some_and(|&first| self.fixed(first).is_none())
                    || self.analysis.is_nullable(rule))
        };
        let starts: FxHashSet<_> = rounds.iter().map(|symbols| symbols[0]).collect();
        let is_last_item = |symbols: &&[Symbol]| symbols.first().is_none_or(|first| starts.contains(first));
        let own_uses = self.grammar.uses(own).iter().filter(|site| self.grammar.owner(site.rule) == rule);
        !rounds.is_empty()
            && !self.climbs(rule)
            && own_uses.count() == rounds.len()
            && rounds.iter().all(is_item)
            && ends.iter().all(is_last_item)
    }

    /// Marks the rounds of tail rules. Left factoring can spread one round over several tails.
    fn mark_tails(&mut self) -> TailCycles {
        let grammar = self.grammar;
        let tails = self.shape.tails.clone();
        let last_tail =
            |symbols: &[Symbol]| symbols.last()?.nonterminal().filter(|last| tails.contains(last));
        let mut leaders = FxHashMap::default();
        let next_tails = |rule| grammar.written_alternatives(rule).filter_map(last_tail);
        for_each_component(tails.iter().copied(), next_tails, |members| {
            leaders.extend(members.iter().map(|&member| (member, members[0])));
        });

        let mut folding = FxHashSet::default();
        for &tail in &tails {
            let is_inside = |rule| leaders.get(&rule) == leaders.get(&tail);
            let Some(&entry) = grammar.uses(tail.into()).iter().find(|site| !is_inside(site.rule)) else {
                continue;
            };
            let operand = grammar.around(entry).0.last().copied();
            for (production, symbols) in grammar.written_alternatives(tail).enumerate() {
                let round = symbols.strip_suffix(&[tail.into()]).unwrap_or(symbols);
                if last_tail(symbols).is_some_and(is_inside) && self.is_operation(round, operand) {
                    self.mark_operator((tail, production, 0), Mark::Operator);
                    folding.insert(leaders[&tail]);
                }
            }
        }
        leaders.retain(|_, leader| folding.contains(leader));
        leaders
    }

    /// Marks `E -> E + T`, and `E -> T ^ E` in its plain and factored forms if `^` has a precedence.
    fn mark_recursion(&mut self, rule: RuleId, production: usize, symbols: &[Symbol]) {
        if self.climbs(self.grammar.owner(rule)) {
            if is_left_recursive(rule, symbols) {
                self.keep_operator(symbols[1]);
            }
            return;
        }
        let is_continuation =
            self.shape.is_tail(rule) || matches!(self.grammar.role(rule), Role::Group | Role::Optional);
        let is_link = match *symbols {
            [_, .., operator, Symbol::Nonterminal(last)] => {
                last == rule && !is_continuation && self.has_precedence(operator)
            }
            [operator, Symbol::Nonterminal(last)] if is_continuation && self.has_precedence(operator) => {
                let ends_it =
                    |&site: &Use| site.rule == last && matches!(self.grammar.around(site), ([_, ..], []));
                self.grammar.uses(rule.into()).iter().all(ends_it)
            }
            _ => false,
        };
        if is_link {
            self.mark_operator((rule, production, symbols.len() - 2), Mark::Link);
        }
        if let [Symbol::Nonterminal(first), round @ ..] = symbols
            && *first == rule
        {
            self.mark((rule, production, 0), Mark::LeftRecursion);
            let has_base = |last| self.grammar.written_alternatives(rule).any(|base| base == [last]);
            let operand = round
                .last()
                .copied()
                .filter(|&last| last == rule.into() || (round.len() == 2 && has_base(last)));
            if !(is_link && round.len() == 2) && self.is_operation(round, operand) {
                self.mark_operator((rule, production, 1), Mark::Operator);
            }
        }
    }

    /// Finds the loops and tails of a production that fold, and how far back their left operand goes.
    fn mark_runs(&mut self, rule: RuleId, production: usize, symbols: &[Symbol], cycles: &TailCycles) {
        let is_whole_rule = self.grammar.is_named(rule) && !self.shape.is_tail(rule);
        let mut previous_end = 0;
        for position in 1..symbols.len() {
            let Some(repeated) = symbols[position].nonterminal() else { continue };
            let is_loop = matches!(self.grammar.role(repeated), Role::ZeroOrMore | Role::OneOrMore);
            if !is_loop && cycles.get(&repeated).is_none_or(|cycle| cycles.get(&rule) == Some(cycle)) {
                continue;
            }
            let (operand, is_last) = (symbols[position - 1], self.is_nothing(&symbols[position + 1..]));
            let start = if self.repeats_infix(repeated, operand) {
                let is_sign = |&index: &usize| self.is_sign(symbols[index], index == 0 && is_whole_rule);
                (previous_end..position - 1).rev().take_while(is_sign).last().unwrap_or(position - 1)
            } else if is_last && (!is_loop || self.is_operand(&symbols[..position])) {
                0
            } else {
                continue;
            };
            let has_node = is_whole_rule && !self.shape.is_list(rule);
            let is_whole_node = has_node && start == 0 && is_last;
            // A top-down parser learns of a left-recursive production too late to mark its start.
            if start == 0 && !is_whole_node && self.plan.is_some() && is_left_recursive(rule, symbols) {
                continue;
            }
            if is_loop && !self.mark_loop(repeated, operand) {
                continue;
            }
            if !is_whole_node {
                self.mark((rule, production, start), Mark::Operand);
                self.mark((rule, production, position + 1), Mark::End);
            }
            previous_end = position + 1;
        }
    }

    /// Tells whether any round is an operation.
    fn mark_loop(&mut self, repeated: RuleId, operand: Symbol) -> bool {
        let rounds = self.grammar.written_alternatives(repeated).enumerate();
        let operations: Vec<_> =
            rounds.filter(|(_, round)| self.is_operation(round, Some(operand))).collect();
        for &(production, _) in &operations {
            self.mark_operator((repeated, production, 0), Mark::Operator);
        }
        !operations.is_empty()
    }

    fn mark_operator(&mut self, site @ (rule, production, position): (RuleId, usize, usize), mark: Mark) {
        self.mark(site, mark);
        self.keep_operator(self.grammar.productions(rule)[production][position]);
    }

    /// The dot of `a.b` is an operator, so the AST keeps it.
    fn keep_operator(&mut self, symbol: Symbol) {
        if let Symbol::Terminal(operator) = symbol
            && matches!(self.lexicon.fixed_text(operator), Some("." | ":"))
        {
            self.shape.punctuation.remove(&operator);
        }
    }

    fn mark(&mut self, site: (RuleId, usize, usize), mark: Mark) {
        let marks = self.shape.marks.entry(site).or_default();
        marks.insert(marks.partition_point(|&earlier| earlier < mark), mark);
    }

    /// Whether a round works on what came before it, as `+ T` does, and is no further item, as `, x` is.
    fn is_operation(&self, round: &[Symbol], operand: Option<Symbol>) -> bool {
        let is_operand = |symbol| operand.is_some_and(|operand| self.are_alike(symbol, operand));
        match *round {
            [] => false,
            [first, ..] if self.is_separator(first) => false,
            [first, ..] if self.is_operator(first) => true,
            [first, second] => is_operand(second) && !is_operand(first) && self.all_tokens(first, |_| true),
            _ => false,
        }
    }

    /// Whether the loop or tail has the form of `(+ T)*` after `T`.
    fn repeats_infix(&self, repeated: RuleId, operand: Symbol) -> bool {
        let is_infix = |round: &[Symbol]| {
            let rest = round.get(2..).unwrap_or_default();
            let repeats =
                if self.grammar.is_named(repeated) { rest == [repeated.into()] } else { round.len() == 2 };
            repeats && self.are_alike(round[1], operand) && self.is_operation(&round[..2], Some(operand))
        };
        !self.analysis.symbol_is_nullable(operand)
            && self.grammar.written_alternatives(repeated).any(is_infix)
    }

    /// Whether the symbols can be the left operand of a loop. `if c then s` before `(elif …)*` cannot.
    fn is_operand(&self, symbols: &[Symbol]) -> bool {
        let starts_with_keyword = symbols.len() > 1 && self.fixed(symbols[0]).is_some_and(is_word);
        !starts_with_keyword && !self.analysis.all_nullable(symbols)
    }

    fn is_sign(&self, symbol: Symbol, starts_rule: bool) -> bool {
        let is_symbolic = |token: TerminalId| {
            self.shape.punctuation(token).is_none()
                && self.lexicon.fixed_text(token).is_some_and(|text| !is_word(text))
        };
        (starts_rule || self.analysis.symbol_is_nullable(symbol)) && self.all_tokens(symbol, is_symbolic)
    }

    fn is_operator(&self, symbol: Symbol) -> bool {
        !self.analysis.symbol_is_nullable(symbol)
            && self.all_tokens(symbol, |token| self.lexicon.fixed_text(token).is_some())
    }

    fn is_separator(&self, symbol: Symbol) -> bool {
        self.all_tokens(symbol, |token| {
            let is_blank = |text: &str| matches!(text.trim(), "," | ";" | "");
            self.shape.precedence(token).is_none() && self.lexicon.fixed_text(token).is_some_and(is_blank)
        })
    }

    fn has_precedence(&self, symbol: Symbol) -> bool {
        self.is_operator(symbol) && self.all_tokens(symbol, |token| self.shape.precedence(token).is_some())
    }

    /// Whether the symbol is a token that passes the test, or a short choice among such, like `addop`.
    fn all_tokens(&self, symbol: Symbol, test: impl Fn(TerminalId) -> bool) -> bool {
        const MAX_OPERATORS: usize = 64;
        let passes = |symbol: &Symbol| symbol.terminal().is_some_and(&test);
        match symbol {
            Symbol::Terminal(token) => test(token),
            Symbol::Nonterminal(rule) => {
                let productions = self.grammar.productions(rule);
                productions.len() <= MAX_OPERATORS && productions.iter().flatten().all(passes)
            }
        }
    }

    /// Whether the symbols leave nothing in the tree.
    fn is_nothing(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|symbol| symbol.terminal().is_some_and(|terminal| self.lexicon.is_end(terminal)))
    }

    fn are_alike(&self, a: Symbol, b: Symbol) -> bool {
        a == b || self.grammar.term(a) == self.grammar.term(b)
    }

    fn fixed(&self, symbol: Symbol) -> Option<&'a str> {
        self.lexicon.fixed_text(symbol.terminal()?)
    }
}

fn has_tail_name(name: &str) -> bool {
    let stem = name.trim_end_matches(|character: char| character == '>' || character.is_ascii_digit());
    let ends_in = |word: &str| stem.len() > word.len() && stem.to_lowercase().ends_with(word);
    let is_own_word =
        |word: &str| !stem.ends_with(word) || stem[..stem.len() - word.len()].ends_with(['_', '-', ' ']);
    stem.ends_with(['\'', '′', '’'])
        || matches!(&words(name)[..], [_, middle @ .., _] if middle.contains(&"after".into()))
        || ["tail", "rest", "prime"].iter().any(|word| ends_in(word) && is_own_word(word))
}

fn is_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
}
