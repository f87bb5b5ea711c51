//! Turns `E -> E + E | E * E | id` into one rule for each level of precedence.
//!
//! Every sentence of such a rule is operands with infix operators between them, each operand with its
//! prefix and postfix operators. The levels derive the same, provided that the unary operators bind
//! tightest: a looser `not` would lose `a + not b`. Only a tightest level that groups to the right can
//! stand below the prefixes, as in `- a ^ - b`.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::naming::Purpose;
use super::terms::{Alternatives, distinct, group_of, joined, reference, repeat, sequence_of, symbols_in};
use super::{Form, Refusal, listed};
use crate::common::Budget;
use crate::grammar::{Associativity, Grammar, Repetition, RuleId, Sequence, Symbol, Term, TerminalId};

/// A rule with infix operators, and the levels that it would get.
pub struct Operators {
    rule: RuleId,
    pub order: Order,
    /// Loosest first.
    levels: Vec<Level>,
    prefixes: Alternatives,
    /// Whether the tightest level binds tighter than the prefixes.
    has_loose_prefixes: bool,
    postfixes: Alternatives,
    operands: Alternatives,
}

/// Where the levels come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Declared,
    /// Declared where there is a declaration. The other operators bind looser, the first loosest.
    PartlyDeclared,
    FirstLoosest,
    /// As in ANTLR. It is taken when a `*` stands before a `+`.
    FirstTightest,
}

impl Order {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Declared => "by `%left` and `%right`",
            Self::PartlyDeclared => "by `%left` and `%right`, undeclared operators loosest",
            Self::FirstLoosest => "by the order of the alternatives, the first loosest",
            Self::FirstTightest => "by the order of the alternatives, the first tightest",
        }
    }
}

impl Operators {
    /// Nothing, unless the rule has an infix operator and an operand.
    pub fn of(grammar: &Grammar, rule: RuleId, choice: &[Sequence]) -> Option<Self> {
        let own = reference(rule);
        let [mut infixes, mut prefixes, mut postfixes, mut operands] = <[Alternatives; 4]>::default();
        for sequence in choice {
            match &sequence[..] {
                [only] if *only == own => {}
                [first, operator @ .., last] if *first == own && *last == own => {
                    infixes.push(operator.to_vec())
                }
                [first, operator @ ..] if *first == own => postfixes.push(operator.to_vec()),
                [operator @ .., last] if *last == own => prefixes.push(operator.to_vec()),
                _ => operands.push(sequence.clone()),
            }
        }
        if infixes.is_empty() || operands.is_empty() {
            return None;
        }
        let ranks = Ranks::new(grammar);
        let (order, levels) = levels(grammar, &ranks, distinct(infixes));
        let has_loose_prefixes =
            levels.last().is_some_and(|tightest| binds_tighter(grammar, &ranks, tightest, &prefixes));
        Some(Self { rule, order, levels, prefixes, has_loose_prefixes, postfixes, operands })
    }

    pub fn apply(self, draft: &mut Draft, form: Form, budget: &mut Budget) -> Result<(), Refusal> {
        draft.check_movable(self.rule)?;
        draft.steps.push(self.describe(draft));
        let Self { rule, levels, mut prefixes, postfixes, operands, .. } = self;
        let loose_prefixes =
            if self.has_loose_prefixes { std::mem::take(&mut prefixes) } else { Alternatives::new() };
        let is_bare =
            prefixes.is_empty() && postfixes.is_empty() && matches!(&operands[..], [only] if only.len() == 1);
        let (mut current, count) = (rule, levels.len());
        for (index, Level { associativity, operators }) in levels.into_iter().enumerate() {
            budget.spend(operators.len())?;
            let is_last = index + 1 == count;
            let purpose = if is_last { Purpose::Operand } else { Purpose::Level };
            let next = (!(is_last && is_bare)).then(|| draft.add(rule, purpose));
            let operand = next.map_or_else(|| operands[0].clone(), |next| vec![reference(next)]);
            let prefixed =
                loose_prefixes.iter().filter(|_| is_last).map(|prefix| joined(prefix, &[reference(current)]));
            draft.define(
                current,
                prefixed.chain(level(form, current, associativity, operators, &operand)).collect(),
            );
            let Some(next) = next else { return Ok(draft.analyse_added_rules(budget)?) };
            current = next;
        }

        let mut prefixed: Alternatives =
            prefixes.iter().map(|prefix| joined(prefix, &[reference(current)])).collect();
        if !prefixes.is_empty() && !postfixes.is_empty() {
            let next = draft.add(rule, Purpose::Operand);
            prefixed.push(vec![reference(next)]);
            draft.define(current, std::mem::take(&mut prefixed));
            current = next;
        }
        let postfixed = match form {
            Form::Ebnf if !postfixes.is_empty() => {
                vec![joined(&sequence_of(operands), &repeat(postfixes, Repetition::ZeroOrMore))]
            }
            _ => postfixes
                .iter()
                .map(|postfix| joined(&[reference(current)], postfix))
                .chain(operands)
                .collect(),
        };
        draft.define(current, [prefixed, postfixed].concat());
        Ok(draft.analyse_added_rules(budget)?)
    }

    fn describe(&self, draft: &Draft) -> String {
        let grammar = draft.source.grammar;
        let spell = |level: &Level| {
            let symbols = symbols_in(&level.operators).into_iter().take(8);
            let labels: Vec<_> = symbols.map(|symbol| grammar.label(symbol)).collect();
            if labels.is_empty() { format!("{0} {0}", draft.name(self.rule)) } else { labels.join(" ") }
        };
        let levels: Vec<_> = self.levels.iter().map(spell).collect();
        let mut step = format!(
            "Split `{}` into precedence levels {}. From loose to tight: {}",
            draft.name(self.rule),
            self.order.describe(),
            listed(&levels),
        );
        if self.order != Order::Declared {
            step += ". Undeclared operators group to the left";
        }
        if self.levels.iter().any(|level| level.associativity == Associativity::None) {
            step += ". `%nonassoc` operators group to the left, which keeps the language";
        }
        if let Some(tightest) = levels.last().filter(|_| self.has_loose_prefixes) {
            step += &format!(
                ". Unary operators bind tightest, except that `{tightest}` binds tighter than a prefix"
            );
        } else if !self.prefixes.is_empty() || !self.postfixes.is_empty() {
            step += ". Unary operators bind tightest, which keeps the language";
        }
        step
    }
}

struct Level {
    associativity: Associativity,
    /// What stands between the two operands.
    operators: Alternatives,
}

fn level(
    form: Form,
    own: RuleId,
    associativity: Associativity,
    operators: Alternatives,
    next: &[Term],
) -> Alternatives {
    let own = [reference(own)];
    let is_right = associativity == Associativity::Right;
    let (left, right): (&[Term], &[Term]) = if is_right { (next, &own) } else { (&own, next) };
    if form == Form::Ebnf {
        let repetition = if is_right { Repetition::Optional } else { Repetition::ZeroOrMore };
        return vec![joined(next, &repeat(vec![joined(&sequence_of(operators), right)], repetition))];
    }
    operators.iter().map(|operator| [left, operator, right].concat()).chain([next.to_vec()]).collect()
}

/// The line of `%left`, `%right` or `%nonassoc` on which each token stands, from the loosest.
struct Ranks(FxHashMap<TerminalId, usize>);

impl Ranks {
    fn new(grammar: &Grammar) -> Self {
        let lines = grammar.directives.precedence.iter().zip(0..);
        Self(lines.flat_map(|(line, rank)| line.operators.iter().map(move |&token| (token, rank))).collect())
    }

    fn of(&self, operator: &Sequence) -> Option<usize> {
        tokens(operator).find_map(|token| self.0.get(&token).copied())
    }
}

fn levels(grammar: &Grammar, ranks: &Ranks, infixes: Alternatives) -> (Order, Vec<Level>) {
    let declared = &grammar.directives.precedence;

    let mut ranked = vec![Alternatives::new(); declared.len()];
    let mut unranked: Vec<Alternatives> = Vec::new();
    for infix in infixes {
        for operator in if ranks.of(&infix).is_some() { spread(infix) } else { vec![infix] } {
            let is_peer = |level: &&mut Alternatives| {
                family(grammar, &operator).is_some_and(|own| family(grammar, &level[0]) == Some(own))
            };
            match (ranks.of(&operator), unranked.last_mut().filter(is_peer)) {
                (Some(rank), _) => ranked[rank].push(operator),
                (None, Some(level)) => level.push(operator),
                (None, None) => unranked.push(vec![operator]),
            }
        }
    }
    let place = |wanted| unranked.iter().position(|level| family(grammar, &level[0]) == Some(wanted));
    let order = match (ranked.iter().all(Vec::is_empty), place(PRODUCTS).zip(place(SUMS))) {
        (false, _) if unranked.is_empty() => Order::Declared,
        (false, _) => Order::PartlyDeclared,
        (true, Some((products, sums))) if products < sums => Order::FirstTightest,
        (true, _) => Order::FirstLoosest,
    };
    if order == Order::FirstTightest {
        unranked.reverse();
    }
    let unranked =
        unranked.into_iter().map(|operators| Level { associativity: Associativity::Left, operators });
    let ranked = declared
        .iter()
        .zip(ranked)
        .map(|(level, operators)| Level { associativity: level.associativity, operators });
    (order, unranked.chain(ranked).filter(|level| !level.operators.is_empty()).collect())
}

/// Whether a level that groups to the right is declared above all the prefixes. A power is above an undeclared one.
fn binds_tighter(grammar: &Grammar, ranks: &Ranks, level: &Level, prefixes: &[Sequence]) -> bool {
    let (own, is_power) =
        (ranks.of(&level.operators[0]), family(grammar, &level.operators[0]) == Some(POWERS));
    level.associativity == Associativity::Right
        && !prefixes.is_empty()
        && prefixes.iter().all(|prefix| ranks.of(prefix).map_or(is_power, |rank| Some(rank) < own))
}

/// The operators of `('+' | '*')` one by one, since they may be declared on different levels.
fn spread(operator: Sequence) -> Alternatives {
    match operator.first().and_then(group_of).filter(|group| group.repetition == Repetition::Once) {
        Some(group) => group.alternatives.iter().map(|first| joined(first, &operator[1..])).collect(),
        None => vec![operator],
    }
}

const SUMS: &[&str] = &["+", "-", "−"];
const PRODUCTS: &[&str] = &["*", "/", "%", "×", "÷"];
const POWERS: &[&str] = &["^", "**", "↑"];

/// Neighbouring alternatives whose operators are of one family share a level.
fn family(grammar: &Grammar, operator: &Sequence) -> Option<&'static [&'static str]> {
    const FAMILIES: [&[&str]; 6] =
        [SUMS, PRODUCTS, POWERS, &["<", ">", "<=", ">="], &["==", "!="], &["<<", ">>"]];
    let text = grammar.terminal_name(tokens(operator).next()?).text.as_str();
    FAMILIES.into_iter().find(|family| family.contains(&text))
}

fn tokens(operator: &Sequence) -> impl Iterator<Item = TerminalId> {
    symbols_in(std::slice::from_ref(operator)).into_iter().filter_map(Symbol::terminal)
}
