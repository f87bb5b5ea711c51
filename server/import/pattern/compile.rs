//! Compiles lexical rules to patterns, each rule once and after the rules that it uses.

use std::collections::BTreeMap;
use std::fmt;

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;
use unicode_normalization::is_nfc;

use super::automaton::Automaton;
use super::characters::{complement, in_both_cases, property, union, without};
use super::{Node, Pattern, print};
use crate::analysis::for_each_component;
use crate::common::{Budget, Cancellation, Exhausted};
use crate::grammar::{Matcher, Repetition, RuleId};
use crate::import::draft::END_OF_INPUT;
use crate::import::expression::{CharacterSet, Definition, Expression, Greed, class_of, without_comments};
use crate::run;

const STEPS_PER_FILE: u64 = 40_000_000;
const STEPS_FOR_OVERLAPS: u64 = 10_000_000;
const STEPS_PER_AUTOMATON: u64 = 2_000_000;
/// Forty rules that each use the next twice would spell out a terabyte.
const MAX_SIZE: usize = 100_000;
const SURELY_SMALL: usize = 10;
const MAX_LENGTH: usize = 30_000;
/// Each level is at most two of the 250 that a pattern may nest.
const MAX_DEPTH: usize = 100;

pub struct Compiler<'rules> {
    patterns: FxHashMap<&'rules str, Result<Pattern, Obstacle>>,
    /// Those met so far, by their written form, so that printing can name them again.
    properties: BTreeMap<String, ClassUnicode>,
    budget: Budget,
    /// Apart, so that comparing every pair of very many rules costs none of them its pattern.
    overlap_budget: Budget,
}

/// Why a rule has no pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Recursive(String),
    Undefined(String),
    UnknownProperty(String),
    NegatedText,
    NoText,
    TooLarge,
}

impl<'rules> Compiler<'rules> {
    /// The names of the rules must differ.
    pub fn new(rules: &[&'rules Definition]) -> Self {
        let budget = Budget::new(STEPS_PER_FILE, &Cancellation::default());
        let mut compiler = Self {
            patterns: FxHashMap::default(),
            properties: BTreeMap::new(),
            overlap_budget: Budget::new(STEPS_FOR_OVERLAPS, &Cancellation::default()),
            budget,
        };
        let ids = || (0..rules.len()).map(RuleId::new);
        let by_name: FxHashMap<_, _> = ids().map(|id| (rules[id.index()].name.text.as_str(), id)).collect();
        let uses = |id: RuleId| rules[id.index()].references().filter_map(|name| by_name.get(name).copied());
        for_each_component(ids(), uses, |component| {
            for rule in component.iter().map(|id| rules[id.index()]) {
                let name = &rule.name.text;
                compiler.patterns.insert(name, Err(Obstacle::Recursive(name.clone())));
                if component.len() == 1 {
                    let pattern = compiler.rule(rule);
                    compiler.patterns.insert(name, pattern);
                }
            }
        });
        compiler
    }

    pub fn pattern(&self, rule: &str) -> Result<Pattern, Obstacle> {
        match self.patterns.get(rule) {
            Some(pattern) => pattern.clone(),
            None if rule == END_OF_INPUT => Ok(Pattern::new(Node::EndOfInput)),
            None => Err(Obstacle::Undefined(rule.to_owned())),
        }
    }

    /// What a token matches that any of `patterns` can make: all their text but the empty.
    pub fn matcher(&mut self, patterns: &[Pattern]) -> Result<Matcher, Obstacle> {
        let branches: Result<Vec<_>, _> =
            patterns.iter().map(|pattern| self.token_pattern(pattern)).collect();
        let pattern = checked(Pattern::choice(branches?))?;
        if pattern.is_nothing() {
            return Err(Obstacle::NoText);
        }
        // Quotes compose the accents in them.
        match pattern.spelling().filter(|text| is_nfc(text)) {
            Some(text) => Ok(Matcher::Spelling(text)),
            None => self.print(&pattern).map(Matcher::Pattern),
        }
    }

    /// Whether some text matches both. Neither may have a lazy loop.
    pub fn overlap(&mut self, first: &Pattern, second: &Pattern) -> Result<bool, Obstacle> {
        self.overlap_budget.spend(1)?;
        let mut shared = first.first_characters(&mut self.overlap_budget)?;
        shared.intersect(&second.first_characters(&mut self.overlap_budget)?);
        Ok(!shared.ranges().is_empty()
            && Automaton::of_difference(first, second, &mut self.overlap_budget)?.has_overlap)
    }

    /// The pattern of a matcher, for the places that take no spelling.
    pub fn pattern_text(matcher: Matcher) -> String {
        match matcher {
            Matcher::Spelling(text) => print::literal(&text),
            Matcher::Pattern(pattern) => pattern,
        }
    }

    pub fn expression(&mut self, expression: &Expression, ignores_case: bool) -> Result<Pattern, Obstacle> {
        let pattern = match expression {
            Expression::Name(name) => self.pattern(&name.text)?,
            Expression::Literal(text) if text.len() > MAX_LENGTH => return Err(Obstacle::TooLarge),
            Expression::Literal(text) => {
                let letter = |code| Pattern::character(cased_class(&[(code, code)], ignores_case));
                Pattern::sequence(text.chars().map(u32::from).map(letter))
            }
            Expression::Set(set) => Pattern::character(self.class(set, ignores_case)?),
            Expression::AnyBut(excluded, _) => {
                let excluded = Pattern::choice(self.each(without_comments(excluded), ignores_case)?);
                Pattern::character(complement(excluded.class().ok_or(Obstacle::NegatedText)?))
            }
            Expression::Difference(kept, excluded, _) => {
                let kept = self.expression(kept, ignores_case)?;
                let excluded = self.expression(excluded, ignores_case)?;
                self.difference(&kept, &excluded)?
            }
            Expression::Group(alternatives) => {
                let branch = |sequence| self.each(sequence, ignores_case).map(Pattern::sequence);
                Pattern::choice(alternatives.iter().map(branch).collect::<Result<Vec<_>, _>>()?)
            }
            Expression::Repeat(inner, repetition, greed) => {
                self.expression(inner, ignores_case)?.repeat(*repetition, *greed)
            }
            Expression::Comment(_) => Pattern::empty(),
        };
        // Sets are the only parts that are copied, to be merged.
        self.budget.spend(pattern.class().map_or(0, |class| class.ranges().len()))?;
        checked(pattern)
    }

    /// Recursion at either end of an alternative is a loop: `X : a X | X b | c` is `a* c b*`.
    fn rule(&mut self, rule: &Definition) -> Result<Pattern, Obstacle> {
        let is_self = |expression: &Expression| expression.is_name(&rule.name.text);
        let (mut before, mut middle, mut after) = (Vec::new(), Vec::new(), Vec::new());
        for sequence in &rule.alternatives {
            let mut compile = |parts: &[&Expression]| {
                self.each(parts.iter().copied(), rule.ignores_case).map(Pattern::sequence)
            };
            match without_comments(sequence).as_slice() {
                [rest @ .., last] if is_self(last) => before.push(compile(rest)?),
                [first, rest @ ..] if is_self(first) => after.push(compile(rest)?),
                [rest @ .., Expression::Repeat(last, Repetition::Optional, _)] if is_self(last) => {
                    before.push(compile(rest)?);
                    middle.push(compile(rest)?);
                }
                whole => middle.push(compile(whole)?),
            }
        }
        let looped = |branches| Pattern::choice(branches).repeat(Repetition::ZeroOrMore, Greed::Greedy);
        checked(Pattern::sequence([looped(before), Pattern::choice(middle), looped(after)]))
    }

    fn each<'parts>(
        &mut self,
        parts: impl IntoIterator<Item = &'parts Expression>,
        ignores_case: bool,
    ) -> Result<Vec<Pattern>, Obstacle> {
        parts.into_iter().map(|part| self.expression(part, ignores_case)).collect()
    }

    fn class(&mut self, set: &CharacterSet, ignores_case: bool) -> Result<ClassUnicode, Obstacle> {
        for written in &set.properties {
            if !self.properties.contains_key(written) {
                let class = property(written).ok_or_else(|| Obstacle::UnknownProperty(written.clone()))?;
                self.properties.insert(written.clone(), class);
            }
            self.budget.spend(self.properties[written].ranges().len())?;
        }
        let properties = set.properties.iter().map(|written| &self.properties[written]);
        Ok(union(properties.chain([&cased_class(&set.ranges, ignores_case)])))
    }

    /// The pattern without lazy loops, the end of input and the empty text.
    pub fn token_pattern(&mut self, pattern: &Pattern) -> Result<Pattern, Obstacle> {
        self.budget.spend(pattern.size)?;
        let pattern = if pattern.has_lazy_loop {
            self.difference(pattern, &Pattern::nothing())?.without_end()
        } else {
            pattern.without_end()
        };
        match &*pattern.node {
            _ if !pattern.is_nullable => Ok(pattern),
            Node::Repeat(inner, Repetition::ZeroOrMore, _) if !inner.is_nullable => {
                Ok(inner.clone().repeat(Repetition::OneOrMore, Greed::Greedy))
            }
            _ => self.difference(&pattern, &Pattern::empty()),
        }
    }

    fn difference(&mut self, kept: &Pattern, excluded: &Pattern) -> Result<Pattern, Obstacle> {
        if let (Some(kept), Some(excluded)) = (kept.class(), excluded.class()) {
            return Ok(Pattern::character(without(kept, excluded)));
        }
        let through_automaton = |budget: &mut Budget| {
            Automaton::of_difference(kept, excluded, budget)?.into_pattern(MAX_DEPTH, budget)
        };
        Ok(self.budget.share(STEPS_PER_AUTOMATON, through_automaton)?)
    }

    fn print(&mut self, pattern: &Pattern) -> Result<String, Obstacle> {
        let text = print::print(pattern, &self.properties, &mut self.budget)?;
        self.budget.spend(text.len())?;
        if text.len() > MAX_LENGTH {
            return Err(Obstacle::TooLarge);
        }
        // A short pattern can still need more states than the lexer of `.ll` allows.
        if pattern.size > SURELY_SMALL {
            let states = run::pattern::Pattern::token(&text).map(|compiled| compiled.states.len());
            self.budget.spend(states.as_ref().unwrap_or(&run::pattern::MAX_STATES) * text.len())?;
            states.map_err(|_| Obstacle::TooLarge)?;
        }
        Ok(text)
    }
}

impl From<Exhausted> for Obstacle {
    fn from(_: Exhausted) -> Self {
        Self::TooLarge
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Recursive(rule) => write!(formatter, "`{rule}` is recursive"),
            Self::Undefined(name) => write!(formatter, "`{name}` is not a lexical rule"),
            Self::UnknownProperty(written) => write!(formatter, "patterns have no `{written}`"),
            Self::NegatedText => write!(formatter, "only single characters can be negated"),
            Self::NoText => write!(formatter, "it matches no text"),
            Self::TooLarge => write!(formatter, "it is too large to spell out"),
        }
    }
}

fn checked(pattern: Pattern) -> Result<Pattern, Obstacle> {
    if pattern.size > MAX_SIZE || pattern.depth > MAX_DEPTH { Err(Obstacle::TooLarge) } else { Ok(pattern) }
}

fn cased_class(ranges: &[(u32, u32)], ignores_case: bool) -> ClassUnicode {
    if ignores_case {
        class_of(&ranges.iter().copied().flat_map(in_both_cases).collect::<Vec<_>>())
    } else {
        class_of(ranges)
    }
}
