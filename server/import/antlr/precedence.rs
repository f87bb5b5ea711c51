//! ANTLR ranks the operations of a left-recursive rule by the order of its alternatives, tightest first.
//! `.ll` says the same with `%left` and `%right` lines, loosest first.
//!
//! A token has one level. An alternative takes its level from the tokens that start its operator if no other
//! alternative has claimed them, and otherwise gets a named level and a `%prec`.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::rules::token_choice;
use super::tokens::Tokens;
use super::{Entry, ParserRule, parser_rules};
use crate::grammar::Associativity;
use crate::import::draft::{Item, Name, Term};
use crate::import::expression::{Definition, Expression, elements};
use crate::import::names::FreshNames;
use crate::import::notes::Notes;

#[derive(Default)]
pub struct Levels<'rules> {
    pub lines: Vec<Item>,
    /// By rule and alternative, the symbol after `%prec`.
    pub by_rule: FxHashMap<&'rules str, BTreeMap<usize, Term>>,
}

pub fn levels<'rules>(
    entries: &'rules [Entry],
    tokens: &Tokens,
    fresh: &mut FreshNames,
    notes: &mut Notes,
) -> Levels<'rules> {
    let definitions =
        parser_rules(entries).map(|rule| (rule.definition.name.text.as_str(), &rule.definition)).collect();
    let mut ranker = Ranker { tokens, definitions, owners: FxHashMap::default() };
    let mut tables: Vec<_> =
        parser_rules(entries).map(|rule| (rule, ranker.operations(rule, notes))).collect();
    for (table, (_, operations)) in tables.iter_mut().enumerate() {
        ranker.claim_tokens(table, operations);
    }

    let mut levels = Levels::default();
    for (table, (rule, operations)) in tables.iter().enumerate() {
        let name = &rule.definition.name;
        let is_shared = operations.iter().all(|it| !it.owns_tokens) && ranker.has_same_levels(operations);
        // Without a level, an operation binds tighter than all those that have one.
        let tightest = operations.iter().take_while(|it| it.kind == Kind::Postfix).count();
        for (rank, operation) in operations.iter().enumerate().rev() {
            let owner = (table, operation.alternative, operation.associativity);
            let is_exact = ranker
                .written_tokens(operation)
                .all(|token| ranker.owners.get(&token).is_none_or(|it| *it == owner));
            let needs_no_level = rank < tightest
                && is_exact
                && !operation.owns_tokens
                && operation.first.is_some()
                && !operation.is_rule;
            if is_shared || needs_no_level {
                continue;
            }
            let symbols = operation.first.clone().filter(|_| operation.owns_tokens).unwrap_or_else(|| {
                let level = Name::new(fresh.take(&level_name(rule, operation)), name.location);
                levels.lines.push(Item::Tokens(vec![level.clone()]));
                vec![Term::Name(level)]
            });
            if !operation.owns_tokens || operation.is_rule || !is_exact {
                levels
                    .by_rule
                    .entry(&name.text)
                    .or_default()
                    .insert(operation.alternative, symbols[0].clone());
            }
            levels.lines.push(Item::Precedence(operation.associativity, symbols));
        }
    }
    levels
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Infix,
    Prefix,
    Postfix,
}

/// An alternative that starts or ends with its own rule.
struct Operation<'rules> {
    alternative: usize,
    kind: Kind,
    associativity: Associativity,
    /// What stands between, before or after the operands.
    operator: Vec<&'rules Expression>,
    /// The tokens of the operator's first part, if that is a choice of tokens.
    first: Option<Vec<Term>>,
    /// Whether those tokens were found through a parser rule.
    is_rule: bool,
    owns_tokens: bool,
}

struct Ranker<'a> {
    tokens: &'a Tokens,
    definitions: FxHashMap<&'a str, &'a Definition>,
    /// For each token with a level, the rule and the alternative that it comes from.
    owners: FxHashMap<String, (usize, usize, Associativity)>,
}

impl Ranker<'_> {
    /// The operations of a rule, or none if their order does not matter.
    fn operations<'rules>(&self, rule: &'rules ParserRule, notes: &mut Notes) -> Vec<Operation<'rules>> {
        let name = &rule.definition.name.text;
        let (mut operations, mut with_inner_operand) = (Vec::new(), Vec::new());
        for (alternative, sequence) in rule.definition.alternatives.iter().enumerate() {
            let parts = elements(sequence);
            let (kind, operator) = match &parts[..] {
                [left, operator @ .., right] if left.is_name(name) && right.is_name(name) => {
                    (Kind::Infix, operator)
                }
                [left, operator @ ..] if left.is_name(name) => (Kind::Postfix, operator),
                [operator @ .., right] if right.is_name(name) => (Kind::Prefix, operator),
                _ => continue,
            };
            if kind == Kind::Postfix && operator.last().is_some_and(|last| may_end_with(last, name)) {
                with_inner_operand.push(rule.locations[alternative]);
            }
            let is_right =
                kind == Kind::Prefix || kind == Kind::Infix && rule.right_associative.contains(&alternative);
            let direct = operator.first().and_then(|first| token_choice(first, self.tokens));
            operations.push(Operation {
                alternative,
                kind,
                associativity: if is_right { Associativity::Right } else { Associativity::Left },
                is_rule: direct.is_none(),
                first: direct.or_else(|| self.rule_choice(operator.first()?)),
                operator: operator.to_vec(),
                owns_tokens: false,
            });
        }
        let has = |kind| operations.iter().any(|operation| operation.kind == kind);
        if !(has(Kind::Infix) || has(Kind::Prefix) && has(Kind::Postfix)) {
            return Vec::new();
        }
        for location in with_inner_operand {
            notes.add(
                location,
                "the operand in the last group stops at looser operators, but in ANTLR it takes them all",
            );
        }
        operations
    }

    /// The tokens of a rule such as `mul : '*' | '/' ;`.
    fn rule_choice(&self, expression: &Expression) -> Option<Vec<Term>> {
        let Expression::Name(name) = expression else { return None };
        token_choice(
            &Expression::Group(self.definitions.get(name.text.as_str())?.alternatives.clone()),
            self.tokens,
        )
    }

    /// Where `-` is both infix and prefix, the infix operation gets the token. A bracket gets no level, and
    /// the tightest postfix operations with several parts, such as `e '.' ID`, need none.
    fn claim_tokens(&mut self, table: usize, operations: &mut [Operation]) {
        let tightest = operations.iter().take_while(|it| it.kind == Kind::Postfix).count();
        let may_claim = |&index: &usize| match operations[index].operator[..] {
            [Expression::Literal(text), _, ..] if ["(", "[", "{"].contains(&text.as_str()) => false,
            ref parts => index >= tightest || parts.len() == 1,
        };
        let mut order: Vec<_> = (0..operations.len()).filter(may_claim).collect();
        order.sort_by_key(|&index| {
            (operations[index].kind != Kind::Infix, operations[index].operator.len() > 1)
        });
        for index in order {
            let operation = &mut operations[index];
            let first: Vec<_> =
                operation.first.iter().flatten().map(|token| self.tokens.identity(token)).collect();
            operation.owns_tokens =
                !first.is_empty() && first.iter().all(|token| !self.owners.contains_key(token));
            if operation.owns_tokens {
                let owner = (table, operation.alternative, operation.associativity);
                self.owners.extend(first.into_iter().map(|token| (token, owner)));
            }
        }
    }

    /// Whether one other rule has already given all these operators their levels, in the same order.
    fn has_same_levels(&self, operations: &[Operation]) -> bool {
        let level = |operation: &Operation| {
            let first =
                operation.first.as_ref().filter(|_| operation.operator.len() == 1 && !operation.is_rule)?;
            let mut owners = first.iter().map(|token| self.owners.get(&self.tokens.identity(token)));
            let owner = owners.next()??;
            (owners.all(|other| other == Some(owner)) && owner.2 == operation.associativity).then_some(owner)
        };
        let levels: Option<Vec<_>> = operations.iter().map(level).collect();
        levels.is_some_and(|levels| {
            levels.windows(2).all(|pair| pair[0].0 == pair[1].0 && pair[0].1 < pair[1].1)
        })
    }

    /// The identities of the tokens that are written in the operator.
    fn written_tokens(&self, operation: &Operation) -> impl Iterator<Item = String> {
        let symbols = operation.operator.iter().flat_map(|part| part.descendants());
        let symbols = symbols.filter(|part| matches!(part, Expression::Name(_) | Expression::Literal(_)));
        let tokens = symbols.filter_map(|symbol| token_choice(symbol, self.tokens)).flatten();
        tokens.map(|token| self.tokens.identity(&token))
    }
}

/// `# UnaryMinus` gives `UNARY_MINUS`. Without a label it is the operator's rule, or like `EXPR_PREFIX`.
fn level_name(rule: &ParserRule, operation: &Operation) -> String {
    let kind = match operation.kind {
        Kind::Infix => "infix",
        Kind::Prefix => "prefix",
        Kind::Postfix => "postfix",
    };
    let operator = match operation.operator[..] {
        [Expression::Name(operator)] if operation.is_rule => Some(&operator.text),
        _ => None,
    };
    let label = rule.labels.get(&operation.alternative).or(operator).cloned();
    let (mut name, mut previous) = (String::new(), '_');
    for letter in label.unwrap_or_else(|| format!("{}_{kind}", rule.definition.name.text)).chars() {
        if previous.is_lowercase() && letter.is_uppercase() {
            name.push('_');
        }
        name.extend(letter.to_uppercase());
        previous = letter;
    }
    name
}

fn may_end_with(expression: &Expression, rule: &str) -> bool {
    match expression {
        Expression::Group(alternatives) => alternatives
            .iter()
            .any(|sequence| elements(sequence).last().is_some_and(|last| may_end_with(last, rule))),
        Expression::Repeat(inner, ..) => may_end_with(inner, rule),
        _ => expression.is_name(rule),
    }
}
