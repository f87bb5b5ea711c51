//! Turns `E -> E + E | E * E | id` into one rule for each level of precedence.
//!
//! Every sentence of such a rule is a series of operands with infix operators between them, each operand
//! with its prefix and postfix operators. The levels derive the same sentences, and group them as
//! precedence climbing does (Richards, 1979; Clarke, 1986):
//!
//! - A prefix operator may start any operand, so it stands in the tightest level that has an operand. Its
//!   own operand is the level that its precedence gives: `a + not b = c` is `a + (not (b = c))`.
//! - Any operator may follow a postfix operator, so a level with one repeats the tighter operators too:
//!   `a is null + b` is `(a is null) + b`.
//!
//! In both cases two loops can read the same operator. The inner one must, so the levels are *greedy*,
//! and get a `%prefer`.

mod conventions;
mod greedy;
mod ranking;

pub use conventions::Family;
pub use greedy::mark_greedy_rules;
pub use ranking::Order;

use super::draft::Draft;
use super::naming::Purpose;
use super::terms::{
    Alternatives, choice_of, is_loop, joined, may_be_skipped, reference, repeat, sequence_of, unit_of,
};
use super::{Form, Refusal};
use crate::common::{Budget, english};
use crate::grammar::{Associativity, Grammar, Repetition, RuleId, Sequence, Term};
use ranking::{Fixity, Level, Operator, Ranking};

/// A rule of operators, and the levels that it would get.
pub struct Operators {
    rule: RuleId,
    ranking: Ranking,
    operands: Alternatives,
    /// The rules such as `sum` in `e : sum | N ; sum : e '+' e ;`, whose alternatives count as those of `e`.
    pub inlined: Vec<RuleId>,
}

/// How a level repeats its operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recursion {
    /// `E -> E + T | T`
    Kept,
    /// `E -> T (+ T)*`
    Removed,
}

impl Operators {
    /// `None` unless the rule has an operand, and operators whose grouping is ambiguous.
    pub fn of(grammar: &Grammar, rule: RuleId) -> Option<Self> {
        let (own, mut inlined) = (reference(rule), Vec::new());
        let with_levels = |rule| {
            let numbered = grammar.definition(rule).into_iter().enumerate();
            numbered.map(move |(production, sequence)| (sequence, grammar.prec_level(rule, production)))
        };
        let mut alternatives = Vec::new();
        for (sequence, level) in with_levels(rule) {
            let starts_with_own = |&unit: &RuleId| {
                unit != rule
                    && grammar.productions(unit).iter().any(|symbols| symbols.first() == Some(&rule.into()))
            };
            match unit_of(&sequence).filter(starts_with_own) {
                Some(unit) => {
                    inlined.push(unit);
                    alternatives.extend(with_levels(unit));
                }
                None => alternatives.push((sequence, level)),
            }
        }

        let (mut operators, mut operands) = (Vec::new(), Alternatives::new());
        for (sequence, declared) in alternatives {
            for sequence in as_binary(&own, sequence) {
                let (fixity, terms) = match &sequence[..] {
                    [only] if *only == own => continue,
                    [first, terms @ .., last] if *first == own && *last == own => (Fixity::Infix, terms),
                    [first, terms @ ..] if *first == own => (Fixity::Postfix, terms),
                    [terms @ .., last] if *last == own => (Fixity::Prefix, terms),
                    _ => {
                        operands.push(sequence);
                        continue;
                    }
                };
                operators.push(Operator { fixity, terms: terms.to_vec(), declared });
            }
        }
        let has = |fixity| operators.iter().any(|operator| operator.fixity == fixity);
        let is_ambiguous = has(Fixity::Infix) || (has(Fixity::Prefix) && has(Fixity::Postfix));
        (is_ambiguous && !operands.is_empty()).then(|| Self {
            rule,
            ranking: Ranking::new(grammar, operators),
            operands,
            inlined,
        })
    }

    pub fn order(&self) -> Order {
        self.ranking.order
    }

    /// Whether there is only one level of infix or postfix operators, and so no precedence to speak of.
    pub fn is_flat(&self) -> bool {
        self.ranking.levels.len() == 1 && self.ranking.prefixes.is_empty()
    }

    /// Whether the rule is only a list, such as `L -> L , L | x`.
    pub fn is_list(&self, grammar: &Grammar) -> bool {
        let Level { infixes, postfixes, .. } = &self.ranking.levels[0];
        self.is_flat()
            && postfixes.is_empty()
            && infixes.iter().all(|infix| conventions::is_separator(grammar, infix))
    }

    /// Whether the levels need `%prefer`, which does not apply to left-recursive rules.
    pub fn is_greedy(&self) -> bool {
        let Ranking { levels, prefixes, .. } = &self.ranking;
        prefixes.iter().any(|prefix| prefix.operand < self.prefix_level())
            || levels[..levels.len() - 1].iter().any(|level| !level.postfixes.is_empty())
    }

    pub fn apply(&self, draft: &mut Draft, recursion: Recursion, budget: &mut Budget) -> Result<(), Refusal> {
        for &rule in [&self.rule].into_iter().chain(&self.inlined) {
            draft.check_movable(rule)?;
            draft.ranked.insert(rule);
        }
        draft.inlinings.extend(self.inlined.iter().map(|&inlined| (inlined, self.rule)));
        let (Ranking { levels, prefixes, .. }, prefix_level) = (&self.ranking, self.prefix_level());
        let grammar = draft.source.grammar;

        // One rule for each level, and one for the operands unless they are a single symbol.
        let mut rules = vec![self.rule];
        let mut words = Vec::<String>::new();
        for (index, level) in levels.iter().enumerate().skip(1) {
            let has_prefixes = index == prefix_level && !prefixes.is_empty();
            let word: String = match &level.infixes[..] {
                [] => if has_prefixes { "unary" } else { "postfix" }.into(),
                infixes => conventions::level_name(grammar, infixes, &words),
            };
            words.push(word.clone());
            rules.push(draft.add_named(self.rule, Purpose::Level, word));
        }
        let has_prefixed_operands = prefix_level == levels.len() && !prefixes.is_empty();
        let has_labels = grammar.annotations().any(|(rule, _, annotation)| {
            grammar.owner(rule) == self.rule && (annotation.name.is_some() || !annotation.labels.is_empty())
        });
        if has_prefixed_operands || has_labels || !matches!(&self.operands[..], [only] if only.len() == 1) {
            let word = if has_prefixed_operands { "unary" } else { "primary" };
            rules.push(draft.add_named(self.rule, Purpose::Level, word.into()));
        }
        let mut terms: Vec<Term> = rules.iter().map(|&rule| reference(rule)).collect();
        if terms.len() == levels.len() {
            terms.push(self.operands[0][0].clone());
        }

        let mut repeated = Vec::new();
        for (index, &rule) in rules.iter().enumerate() {
            budget.spend(levels.len())?;
            let mut choice = Alternatives::new();
            if index == prefix_level {
                choice.extend(
                    prefixes.iter().map(|prefix| joined(&prefix.terms, &terms[prefix.operand..][..1])),
                );
            }
            if index == levels.len() {
                choice.extend(self.operands.iter().cloned());
            } else {
                let form = if recursion == Recursion::Kept { Form::Plain } else { draft.source.form };
                let rounds = self.rounds(index, &terms, form);
                choice.extend(level(&levels[index], &terms[index..], &rounds, recursion));
                repeated.push((rule, rounds));
            }
            draft.define(rule, choice);
        }
        draft.analyse_added_rules(budget)?;
        if self.is_greedy() {
            for (rule, rounds) in repeated {
                draft.greedy.insert(rule, draft.first_of_choice(&rounds));
            }
        }
        draft.record(self.rule, self.describe(draft));
        Ok(())
    }

    /// The level that holds the prefix operators: the tightest that is the operand of some operator.
    fn prefix_level(&self) -> usize {
        let Ranking { levels, prefixes, .. } = &self.ranking;
        let infix = levels.iter().rposition(|level| !level.infixes.is_empty());
        let right_operand = infix.map_or(0, |index| index + usize::from(!levels[index].groups_right()));
        prefixes.iter().map(|prefix| prefix.operand).fold(right_operand, usize::max)
    }

    /// What can follow the left operand at a level. `terms` holds a reference to each level.
    fn rounds(&self, index: usize, terms: &[Term], form: Form) -> Alternatives {
        let levels = &self.ranking.levels;
        let end = if levels[index].postfixes.is_empty() { index + 1 } else { levels.len() };
        let mut rounds = Alternatives::new();
        for (index, level) in levels.iter().enumerate().take(end).skip(index) {
            let right = &terms[index + usize::from(!level.groups_right())..][..1];
            let mut infixes = level.infixes.clone();
            if index == 0 && levels[0].postfixes.is_empty() && self.ranking.prefixes.is_empty() {
                flatten_leading_list(&mut infixes, &terms[0], right);
            }
            if form == Form::Ebnf && !infixes.is_empty() {
                infixes = vec![sequence_of(infixes)];
            }
            rounds.extend(infixes.iter().map(|infix| joined(infix, right)));
            rounds.extend(level.postfixes.iter().cloned());
        }
        rounds
    }

    fn describe(&self, draft: &Draft) -> String {
        const MAX_LEVELS: usize = 24;
        let (name, Ranking { levels, prefixes, order }) = (draft.name(self.rule), &self.ranking);
        if self.is_list(draft.source.grammar) {
            return format!("Wrote `{name}` as a list; its trees no longer nest to the left");
        }
        let mut parts = Vec::new();
        let mut list = |fixity: &str, operators: Vec<&Sequence>| {
            let spell = |terms: &&Sequence| match &terms[..] {
                [] => format!("{name} {name}"),
                _ => draft.spell(terms),
            };
            let mut shown: Vec<_> = operators.iter().take(4).map(spell).collect();
            if operators.len() > shown.len() {
                shown.push("…".into());
            }
            if !shown.is_empty() {
                parts.push(format!("{fixity}`{}`", shown.join("` `")));
            }
        };
        for index in 0..=levels.len() {
            let here = prefixes.iter().filter(|prefix| prefix.operand == index);
            list("prefix ", here.map(|prefix| &prefix.terms).collect());
            if let Some(level) = levels.get(index) {
                list(
                    if level.groups_right() { "right-associative " } else { "" },
                    level.infixes.iter().collect(),
                );
                list("postfix ", level.postfixes.iter().collect());
            }
        }
        let parts = english::listed(parts.into_iter(), MAX_LEVELS, "and");
        let mut step = match (self.is_flat(), levels[0].groups_right()) {
            (true, true) => format!("Rewrote `{name}` for the {parts}; trees nest to the right"),
            (true, false) => {
                format!("Rewrote `{name}` so that {parts} groups to the left; trees become flat")
            }
            (false, _) => {
                format!(
                    "Split `{name}` into precedence levels {}. From loose to tight: {parts}",
                    order.describe()
                )
            }
        };
        if levels.iter().any(|level| level.associativity == Associativity::None) {
            step += ". `%nonassoc` operators group to the left, which keeps the language";
        }
        if !self.inlined.is_empty() {
            step += &format!(". Trees lose the nodes of {}", draft.list(self.inlined.iter().copied()));
        }
        step
    }
}

/// The alternatives of a level. `terms` starts with references to it and to the next level.
fn level(level: &Level, terms: &[Term], rounds: &[Sequence], recursion: Recursion) -> Alternatives {
    let (own, next) = (&terms[..1], &terms[1..2]);
    if recursion == Recursion::Removed {
        let repetition = if level.groups_right() { Repetition::Optional } else { Repetition::ZeroOrMore };
        return vec![joined(next, &repeat(rounds.to_vec(), repetition))];
    }
    let left = if level.groups_right() { next } else { own };
    rounds.iter().map(|round| joined(left, round)).chain([next.to_vec()]).collect()
}

/// Spells out the operators that an alternative hides in a group: `e (',' e)+` is `e ',' e`, and
/// `(e '+' e | e '-' e)` and `e ('^' e | '!')` are two alternatives each.
fn as_binary(own: &Term, sequence: Sequence) -> Alternatives {
    match &sequence[..] {
        [start @ .., Term::Group(group)]
            if start.first() == Some(own)
                && (start.len() == 1 || !is_loop(group.repetition))
                && group.alternatives.iter().any(|round| round.last() == Some(own)) =>
        {
            let without = may_be_skipped(group.repetition).then(|| start.to_vec());
            group.alternatives.iter().map(|round| joined(start, round)).chain(without).collect()
        }
        [Term::Group(group)]
            if group.alternatives.iter().any(|inner| [inner.first(), inner.last()].contains(&Some(own))) =>
        {
            choice_of(sequence)
        }
        _ => vec![sequence],
    }
}

/// In `r : r (',' r)* '=>' r`, the items of the list can be operands of the next level. Either way the
/// sentences are operands separated by `,` and `=>`, where the last separator is `=>`. That holds only for
/// the sole operator of the loosest level.
fn flatten_leading_list(infixes: &mut Alternatives, own: &Term, next: &[Term]) {
    if let [infix] = &mut infixes[..]
        && let [Term::Group(list), sign @ Term::Symbol(_)] = &mut infix[..]
        && let [item] = &mut list.alternatives[..]
        && let [separator @ Term::Symbol(_), operand] = &mut item[..]
        && list.repetition == Repetition::ZeroOrMore
        && operand == own
        && separator != own
        && sign != own
    {
        *operand = next[0].clone();
    }
}
