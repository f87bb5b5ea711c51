//! Compiles lexical rules to patterns, each rule once and after the rules that it uses.

use std::collections::BTreeMap;
use std::fmt;

use regex_syntax::hir::ClassUnicode;
use rustc_hash::FxHashMap;
use unicode_normalization::is_nfc;

use super::characters::{complement, in_both_cases, property, union, without};
use super::dfa::Dfa;
use super::{Node, Pattern, print};
use crate::common::{Budget, Cancellation, Exhausted};
use crate::grammar::{Matcher, Repetition};
use crate::import::draft::{END_OF_INPUT, Item};
use crate::import::expression::{
    CharacterSet, Definition, Expression, Greed, class_of, elements, for_each_recursive_group,
};
use crate::import::names::{FreshNames, plain_word};
use crate::run;
use crate::run::pattern::{Fragments, PatternError};

const STEPS_PER_FILE: u64 = 40_000_000;
const STEPS_PER_AUTOMATON: u64 = 2_000_000;
/// Forty rules that each use the next twice would spell out a terabyte.
const MAX_SIZE: usize = 100_000;
const MAX_UNCHECKED_SIZE: usize = 10;
const MAX_LENGTH: usize = 100_000;
/// Each level is at most two of the 250 that a pattern may nest.
const MAX_DEPTH: usize = 100;

pub struct Compiler<'rules> {
    patterns: FxHashMap<&'rules str, Compiled<Pattern>>,
    /// The body of each recursive rule. Its entry in `patterns` is a call.
    recursive: FxHashMap<&'rules str, Pattern>,
    /// By recursive rule, its name in `.ll`.
    fragment_names: BTreeMap<String, String>,
    /// By recursive rule, its printed pattern, once a matcher calls it.
    fragments: BTreeMap<String, String>,
    /// The Unicode properties seen so far, by their written form, so that printing can use their names.
    properties: BTreeMap<String, ClassUnicode>,
    budget: Budget,
}

pub type Compiled<T> = Result<T, CompileError>;

/// Why a rule has no pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CompileError {
    /// In a difference.
    Recursive(String),
    LeftRecursive(String),
    Undefined(String),
    UnknownProperty(String),
    NegatedText,
    NoText,
    TooLarge,
}

impl<'rules> Compiler<'rules> {
    /// The names of the rules must differ.
    pub fn new(rules: &[&'rules Definition]) -> Self {
        let (patterns, recursive, fragment_names, fragments, properties) = Default::default();
        let budget = Budget::new(STEPS_PER_FILE, &Cancellation::default());
        let mut compiler = Self { patterns, recursive, fragment_names, fragments, properties, budget };
        let mut fresh = FreshNames::default();
        for_each_recursive_group(rules, |group| {
            let names = || group.iter().map(|rule| rule.name.text.as_str());
            compiler.patterns.extend(names().map(|name| (name, Ok(Pattern::new(Node::Call(name.into()))))));
            match group.iter().map(|rule| compiler.rule(rule)).collect::<Compiled<Vec<_>>>() {
                Ok(bodies) if bodies.len() == 1 && !bodies[0].callees().contains(&&*group[0].name.text) => {
                    compiler.patterns.extend(names().zip(bodies.into_iter().map(Ok)));
                }
                Ok(bodies) => {
                    compiler.recursive.extend(names().zip(bodies));
                    compiler
                        .fragment_names
                        .extend(names().map(|name| (name.into(), fresh.take(&plain_word(name)))));
                }
                Err(error) => compiler.patterns.extend(names().map(|name| (name, Err(error.clone())))),
            }
        });
        compiler
    }

    /// Whether the rule is recursive other than as a loop, or uses such a rule.
    pub fn is_recursive(&self, rule: &str) -> bool {
        match self.patterns.get(rule) {
            Some(Ok(pattern)) => pattern.has_call,
            other => matches!(other, Some(Err(CompileError::Recursive(_)))),
        }
    }

    /// The `%fragment` for a rule, if a matcher so far calls it.
    pub fn fragment(&self, rule: &str) -> Option<Item> {
        Some(Item::Fragment(self.fragment_names.get(rule)?.clone(), self.fragments.get(rule)?.clone()))
    }

    pub fn pattern(&self, rule: &str) -> Compiled<Pattern> {
        match self.patterns.get(rule) {
            Some(pattern) => pattern.clone(),
            None if rule == END_OF_INPUT => Ok(Pattern::new(Node::EndOfInput)),
            None => Err(CompileError::Undefined(rule.to_owned())),
        }
    }

    /// The matcher for all the text of the pattern except the empty string.
    pub fn matcher(&mut self, pattern: &Pattern) -> Compiled<Matcher> {
        let pattern = self.token_pattern(pattern)?;
        self.token_matcher(&pattern)
    }

    /// The matcher for a result of [`Self::token_pattern`].
    pub fn token_matcher(&mut self, pattern: &Pattern) -> Compiled<Matcher> {
        if pattern.is_nothing() {
            return Err(CompileError::NoText);
        }
        // A quoted spelling is normalised to NFC, so other text needs a pattern.
        if let Some(text) = pattern.spelling().filter(|text| is_nfc(text)) {
            return Ok(Matcher::Spelling(text));
        }
        let (text, called) = (self.print(pattern)?, self.print_called(pattern)?);
        // A short pattern can still need more states than the lexer of `.ll` allows.
        if pattern.size > MAX_UNCHECKED_SIZE || pattern.has_call {
            let named = called.iter().map(|(rule, text)| (self.fragment_names[rule].as_str(), text.as_str()));
            let size =
                run::pattern::Pattern::token(&text, &Fragments::new(named)).map(|compiled| compiled.size());
            let steps = size.as_ref().unwrap_or(&run::pattern::MAX_STATES) * text.len();
            self.budget.spend(steps.min(STEPS_PER_AUTOMATON as usize))?;
            size.map_err(|error| match error {
                PatternError::LeftRecursive(rule) => CompileError::LeftRecursive(rule),
                PatternError::MatchesNothing => CompileError::NoText,
                _ => CompileError::TooLarge,
            })?;
        }
        self.fragments.extend(called);
        Ok(Matcher::Pattern(text))
    }

    /// The pattern of a matcher, for directives that do not accept a spelling.
    pub fn pattern_text(matcher: Matcher) -> String {
        match matcher {
            Matcher::Spelling(text) => print::literal(&text),
            Matcher::Pattern(pattern) => pattern,
        }
    }

    pub fn expression(&mut self, expression: &Expression, ignores_case: bool) -> Compiled<Pattern> {
        let pattern = match expression {
            Expression::Name(name) => self.pattern(&name.text)?,
            Expression::Literal(text) if text.len() > MAX_LENGTH => return Err(CompileError::TooLarge),
            Expression::Literal(text) => {
                let letter = |code| Pattern::character(cased_class(&[(code, code)], ignores_case));
                Pattern::sequence(text.chars().map(u32::from).map(letter))
            }
            Expression::Set(set) => Pattern::character(self.class(set, ignores_case)?),
            Expression::AnyBut(excluded, _) => {
                let excluded = Pattern::alternation(self.each(elements(excluded), ignores_case)?);
                Pattern::character(complement(excluded.class().ok_or(CompileError::NegatedText)?))
            }
            Expression::Difference(kept, excluded, _) => {
                let kept = self.expression(kept, ignores_case)?;
                let excluded = self.expression(excluded, ignores_case)?;
                self.difference(&kept, &excluded)?
            }
            Expression::Group(alternatives) => {
                let branch = |sequence| self.each(sequence, ignores_case).map(Pattern::sequence);
                Pattern::alternation(alternatives.iter().map(branch).collect::<Result<Vec<_>, _>>()?)
            }
            Expression::Repeat(inner, repetition, greed) => {
                self.expression(inner, ignores_case)?.repeat(*repetition, *greed)
            }
            Expression::Label(_) | Expression::Comment(_) => Pattern::empty(),
        };
        // Sets are the only parts that are copied, to be merged.
        self.budget.spend(pattern.class().map_or(0, |class| class.ranges().len()))?;
        checked(pattern)
    }

    /// Recursion at either end of an alternative is a loop: `X : a X | X b | c` is `a* c b*`.
    fn rule(&mut self, rule: &Definition) -> Compiled<Pattern> {
        let is_self = |expression: &Expression| expression.is_name(&rule.name.text);
        let (mut before, mut middle, mut after) = (Vec::new(), Vec::new(), Vec::new());
        for sequence in &rule.alternatives {
            let mut compile = |parts: &[&Expression]| {
                self.each(parts.iter().copied(), rule.ignores_case).map(Pattern::sequence)
            };
            match elements(sequence).as_slice() {
                [rest @ .., last] if is_self(last) => before.push(compile(rest)?),
                [first, rest @ ..] if is_self(first) => after.push(compile(rest)?),
                [rest @ .., Expression::Repeat(last, Repetition::Optional, _)] if is_self(last) => {
                    before.push(compile(rest)?);
                    middle.push(compile(rest)?);
                }
                whole => middle.push(compile(whole)?),
            }
        }
        let looped = |branches| Pattern::alternation(branches).repeat(Repetition::ZeroOrMore, Greed::Greedy);
        checked(Pattern::sequence([looped(before), Pattern::alternation(middle), looped(after)]))
    }

    fn each<'parts>(
        &mut self,
        parts: impl IntoIterator<Item = &'parts Expression>,
        ignores_case: bool,
    ) -> Compiled<Vec<Pattern>> {
        parts.into_iter().map(|part| self.expression(part, ignores_case)).collect()
    }

    fn class(&mut self, set: &CharacterSet, ignores_case: bool) -> Compiled<ClassUnicode> {
        for written in &set.properties {
            if !self.properties.contains_key(written) {
                let class =
                    property(written).ok_or_else(|| CompileError::UnknownProperty(written.clone()))?;
                self.properties.insert(written.clone(), class);
            }
            self.budget.spend(self.properties[written].ranges().len())?;
        }
        let properties = set.properties.iter().map(|written| &self.properties[written]);
        Ok(union(properties.chain([&cased_class(&set.ranges, ignores_case)])))
    }

    /// The pattern without the end of input, lazy loops and the empty text. It keeps the last two if it
    /// is recursive, or would be too large without them.
    pub fn token_pattern(&mut self, pattern: &Pattern) -> Compiled<Pattern> {
        self.budget.spend(pattern.size)?;
        if pattern.has_call {
            return Ok(pattern.without_end());
        }
        let pattern = if pattern.has_lazy_loop {
            match self.difference(pattern, &Pattern::nothing()) {
                Ok(greedy) => greedy.without_end(),
                Err(_) => return Ok(pattern.without_end()),
            }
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

    fn difference(&mut self, kept: &Pattern, excluded: &Pattern) -> Compiled<Pattern> {
        if let (Some(kept), Some(excluded)) = (kept.class(), excluded.class()) {
            return Ok(Pattern::character(without(kept, excluded)));
        }
        if let Some(rule) = [kept, excluded].into_iter().flat_map(Pattern::callees).next() {
            return Err(CompileError::Recursive(rule.into()));
        }
        let via_dfa =
            |budget: &mut Budget| Dfa::of_difference(kept, excluded, budget)?.into_pattern(MAX_DEPTH, budget);
        Ok(self.budget.share(STEPS_PER_AUTOMATON, via_dfa)?)
    }

    fn print(&mut self, pattern: &Pattern) -> Compiled<String> {
        let text = print::print(pattern, &self.properties, &self.fragment_names, &mut self.budget)?;
        self.budget.spend(text.len())?;
        if text.len() > MAX_LENGTH { Err(CompileError::TooLarge) } else { Ok(text) }
    }

    /// The patterns of the recursive rules that this one calls, directly or not.
    fn print_called(&mut self, pattern: &Pattern) -> Compiled<BTreeMap<String, String>> {
        let (mut called, mut pending) = (BTreeMap::new(), vec![pattern.clone()]);
        while let Some(caller) = pending.pop() {
            for rule in caller.callees() {
                if !called.contains_key(rule) {
                    let body = self.recursive[rule].without_end();
                    called.insert(rule.to_owned(), self.print(&body)?);
                    pending.push(body);
                }
            }
        }
        Ok(called)
    }
}

impl From<Exhausted> for CompileError {
    fn from(_: Exhausted) -> Self {
        Self::TooLarge
    }
}

impl fmt::Display for CompileError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Recursive(rule) => write!(formatter, "`{rule}` is recursive"),
            Self::LeftRecursive(rule) => write!(formatter, "`{rule}` is left-recursive"),
            Self::Undefined(name) => write!(formatter, "`{name}` is not a lexical rule"),
            Self::UnknownProperty(written) => write!(formatter, "patterns have no `{written}`"),
            Self::NegatedText => write!(formatter, "only single characters can be negated"),
            Self::NoText => write!(formatter, "it matches no text"),
            Self::TooLarge => write!(formatter, "it is too large to spell out"),
        }
    }
}

fn checked(pattern: Pattern) -> Compiled<Pattern> {
    let fits = pattern.size <= MAX_SIZE && pattern.depth <= MAX_DEPTH;
    if fits { Ok(pattern) } else { Err(CompileError::TooLarge) }
}

fn cased_class(ranges: &[(u32, u32)], ignores_case: bool) -> ClassUnicode {
    if ignores_case {
        class_of(&ranges.iter().copied().flat_map(in_both_cases).collect::<Vec<_>>())
    } else {
        class_of(ranges)
    }
}
