//! Sorts the operators of a rule into levels: as declared, else by convention or by their order.

use std::collections::BTreeMap;

use super::conventions::{self, Family};
use crate::grammar::{self, Associativity, Grammar, Sequence, Symbol, Term};
use crate::rewrite::terms::{Alternatives, distinct, joined, sequence_of};

pub struct Operator {
    pub fixity: Fixity,
    /// The alternative without its outer operands.
    pub terms: Sequence,
    /// The level of its `%prec`.
    pub declared: Option<grammar::Level>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

pub struct Ranking {
    pub order: Order,
    /// Loosest first. There is at least one.
    pub levels: Vec<Level>,
    pub prefixes: Vec<Prefix>,
}

/// A level that groups to the right has no postfix operators.
pub struct Level {
    pub associativity: Associativity,
    pub infixes: Alternatives,
    pub postfixes: Alternatives,
}

pub struct Prefix {
    pub terms: Sequence,
    /// The index of the loosest level that its operand can hold. It may be one past the last.
    pub operand: usize,
}

/// Where the levels of the infix operators come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Declared,
    /// Declared where there is a declaration. The other operators bind looser.
    PartlyDeclared,
    FirstLoosest,
    /// As in ANTLR.
    FirstTightest,
    /// All operators are well known, and their alternatives are in neither order.
    Conventional,
}

impl Order {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Declared => "by `%left` and `%right`",
            Self::PartlyDeclared => "by `%left` and `%right`, undeclared operators loosest",
            Self::FirstLoosest => "by the order of the alternatives, the first loosest",
            Self::FirstTightest => "by the order of the alternatives, the first tightest",
            Self::Conventional => "by the usual precedence of its operators",
        }
    }
}

impl Level {
    pub fn groups_right(&self) -> bool {
        self.associativity == Associativity::Right
    }
}

/// The position of a level, from loose to tight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Undeclared(usize),
    /// A postfix operator on a `%right` line binds tighter than the infix operators of that line.
    Declared {
        line: usize,
        is_postfix: bool,
    },
    Juxtaposition,
    UndeclaredPostfix,
}

impl Ranking {
    pub fn new(grammar: &Grammar, operators: Vec<Operator>) -> Self {
        let mut levels = BTreeMap::new();
        let (mut prefixes, mut undeclared) = (Vec::new(), Alternatives::new());
        let mut has_declared_infix = false;
        for Operator { fixity, terms, declared } in
            operators.into_iter().flat_map(|found| by_level(grammar, found))
        {
            match (fixity, declared) {
                (Fixity::Prefix, _) => prefixes.push((terms, declared)),
                (Fixity::Infix, None) if terms.is_empty() => {
                    level_at(&mut levels, Rank::Juxtaposition, Associativity::Left).infixes.push(terms);
                }
                (Fixity::Infix, None) => undeclared.push(terms),
                (Fixity::Postfix, None) => {
                    level_at(&mut levels, Rank::UndeclaredPostfix, Associativity::Left).postfixes.push(terms);
                }
                (Fixity::Infix, Some(grammar::Level { rank: line, associativity })) => {
                    has_declared_infix = true;
                    level_at(&mut levels, Rank::Declared { line, is_postfix: false }, associativity)
                        .infixes
                        .push(terms);
                }
                (Fixity::Postfix, Some(grammar::Level { rank: line, associativity })) => {
                    let rank = Rank::Declared { line, is_postfix: associativity == Associativity::Right };
                    level_at(&mut levels, rank, Associativity::Left).postfixes.push(terms);
                }
            }
        }

        let is_all_declared = undeclared.is_empty();
        let (mut order, undeclared) = rank_undeclared(grammar, distinct(undeclared));
        if has_declared_infix {
            order = if is_all_declared { Order::Declared } else { Order::PartlyDeclared };
        }
        for (index, infixes) in undeclared.into_iter().enumerate() {
            let associativity = conventions::associativity(grammar, &infixes[0]);
            level_at(&mut levels, Rank::Undeclared(index), associativity).infixes = infixes;
        }

        // Neighbouring levels of postfix operators are one, unless a prefix operator ranks between them.
        let operands: Vec<_> = prefixes
            .iter()
            .map(|(terms, declared)| operand_rank(grammar, &levels, terms, *declared))
            .collect();
        let (mut ranks, mut merged) = (Vec::new(), Vec::<Level>::new());
        for (rank, level) in levels {
            match merged.last_mut() {
                Some(last)
                    if last.infixes.is_empty()
                        && level.infixes.is_empty()
                        && !operands.contains(&Some(rank)) =>
                {
                    last.postfixes.extend(level.postfixes);
                }
                _ => {
                    ranks.push(rank);
                    merged.push(level);
                }
            }
        }
        let prefix = |((terms, _), operand): ((Sequence, _), Option<Rank>)| Prefix {
            terms,
            operand: ranks.iter().position(|&rank| Some(rank) == operand).unwrap_or(ranks.len()),
        };
        Self { order, prefixes: prefixes.into_iter().zip(operands).map(prefix).collect(), levels: merged }
    }
}

fn level_at(levels: &mut BTreeMap<Rank, Level>, rank: Rank, associativity: Associativity) -> &mut Level {
    levels.entry(rank).or_insert(Level { associativity, infixes: Vec::new(), postfixes: Vec::new() })
}

/// The loosest level that the operand of a prefix operator can hold, if any.
fn operand_rank(
    grammar: &Grammar,
    levels: &BTreeMap<Rank, Level>,
    prefix: &Sequence,
    declared: Option<grammar::Level>,
) -> Option<Rank> {
    let mut ranks = levels.keys().copied();
    let has_family = |rank: &Rank, is_wanted: fn(Family) -> bool| {
        levels[rank].infixes.iter().any(|infix| Family::of(grammar, infix).is_some_and(is_wanted))
    };
    if let Some(grammar::Level { rank: line, associativity }) = declared {
        // As in Bison, the operand takes an operator of the same line only if that line is `%right`.
        let line = line + usize::from(associativity != Associativity::Right);
        return ranks.find(|&rank| rank >= Rank::Declared { line, is_postfix: false });
    }
    if conventions::is_negation(grammar, prefix) {
        let logical = ranks.clone().rfind(|rank| has_family(rank, Family::is_logical));
        return ranks.find(|&rank| Some(rank) > logical);
    }
    let is_infix_too = levels.values().any(|level| level.infixes.contains(prefix));
    if is_infix_too || conventions::is_sign(grammar, prefix) {
        let tightest = ranks.clone().rfind(|rank| !levels[rank].infixes.is_empty());
        let is_power =
            |rank: &Rank| levels[rank].groups_right() && has_family(rank, |family| family == Family::Power);
        return ranks.find(|&rank| Some(rank) > tightest || (Some(rank) == tightest && is_power(&rank)));
    }
    // A binder or a keyword form reaches as far to the right as it can.
    ranks.next()
}

/// The levels of infix operators without a declaration, loosest first.
fn rank_undeclared(grammar: &Grammar, infixes: Alternatives) -> (Order, Vec<Alternatives>) {
    let mut levels: Vec<(Option<Family>, Alternatives)> = Vec::new();
    for infix in infixes {
        match (Family::of(grammar, &infix), levels.last_mut()) {
            (family @ Some(_), Some((last, level))) if *last == family => level.push(infix),
            (family, _) => levels.push((family, vec![infix])),
        }
    }
    let known: Vec<_> = levels.iter().filter_map(|(family, _)| *family).collect();
    let position = |wanted| known.iter().position(|&family| family == wanted);
    let descends = match position(Family::Product).zip(position(Family::Sum)) {
        Some((product, sum)) => product < sum,
        None => known.first() > known.last(),
    };
    if descends {
        levels.reverse();
    }
    if known.len() == levels.len() && !levels.is_sorted_by(|a, b| a.0 < b.0) {
        let mut by_family = BTreeMap::<_, Alternatives>::new();
        for (family, infixes) in levels {
            by_family.entry(family).or_default().extend(infixes);
        }
        return (Order::Conventional, by_family.into_values().collect());
    }
    let order = if descends { Order::FirstTightest } else { Order::FirstLoosest };
    (order, levels.into_iter().map(|(_, infixes)| infixes).collect())
}

/// Looks up the level of an operator that has no `%prec`. One that starts with a choice of tokens, such as
/// `('+' | '*')` or a rule `op`, is split if those are declared on different lines.
fn by_level(grammar: &Grammar, operator: Operator) -> Vec<Operator> {
    let Operator { fixity, terms, .. } = &operator;
    let level_of = |terms: &[Term]| {
        let mut levels = terms.iter().filter_map(|term| match term {
            Term::Symbol(Symbol::Terminal(token)) => grammar.token_level(*token),
            _ => None,
        });
        // A postfix operator competes with others only at its first token.
        if *fixity == Fixity::Postfix { levels.next() } else { levels.next_back() }
    };
    let declared = operator.declared.or_else(|| level_of(terms));
    if declared.is_some() || terms.is_empty() {
        return vec![Operator { declared, ..operator }];
    }
    let mut parts: Vec<(_, Alternatives)> = Vec::new();
    for start in conventions::token_choices(grammar, &terms[0], 0) {
        let level = level_of(&start);
        match parts.iter_mut().find(|(other, _)| *other == level) {
            Some((_, starts)) => starts.push(start),
            None => parts.push((level, vec![start])),
        }
    }
    if parts.len() < 2 {
        return vec![Operator { declared: parts.pop().and_then(|(level, _)| level), ..operator }];
    }
    let part = |(declared, starts)| Operator {
        fixity: *fixity,
        terms: joined(&sequence_of(starts), &terms[1..]),
        declared,
    };
    parts.into_iter().map(part).collect()
}
