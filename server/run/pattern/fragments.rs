//! Named patterns, and the `(?&NAME)` by which one pattern uses another.

use std::ops::Range;

use regex_syntax::ast::ErrorKind;
use regex_syntax::hir::{Capture, Hir, HirKind, Repetition};
use rustc_hash::FxHashMap;

use super::{PatternError, character_sets, parts};
use crate::grammar::{Grammar, Matcher, Output};
use crate::syntax::spelling::normal_name;

/// Forty fragments that each use the next twice would expand to a terabyte.
const MAX_INLINED_SIZE: usize = 500_000;
const MAX_INLINED_DEPTH: usize = 300;
/// Each reference costs one more parse of its pattern.
const MAX_REFERENCES: usize = 250;
const OPENING: &str = "(?&";
/// A parsed reference is a capture group. Its name is this, a number, and the name that it uses.
const GROUP_PREFIX: &str = "llgram.reference";

/// The sources of the patterns that `(?&NAME)` can name.
#[derive(Clone, Debug, Default)]
pub struct Fragments {
    sources: FxHashMap<String, String>,
}

impl Fragments {
    /// The `%fragment`s, and then the tokens. Several patterns of one kind for a name are alternatives.
    pub fn of(grammar: &Grammar) -> Self {
        let lexer = &grammar.directives.lexer;
        let tokens = lexer.rules.iter().filter_map(|rule| match (rule.output, &rule.matcher) {
            (Output::Token(token), Some(Matcher::Pattern(source))) => {
                Some((grammar.terminal_name(token).text.as_str(), source.as_str()))
            }
            _ => None,
        });
        let mut fragments = Self::new(tokens);
        let declared =
            Self::new(lexer.fragments.iter().map(|(name, source)| (name.as_str(), source.as_str())));
        fragments.sources.extend(declared.sources);
        fragments
    }

    pub fn new<'a>(definitions: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut alternatives = FxHashMap::<_, Vec<_>>::default();
        for (name, source) in definitions {
            alternatives.entry(name).or_default().push(source);
        }
        let joined = |sources: Vec<&str>| format!("(?:{})", sources.join(")|(?:"));
        let sources = alternatives.into_iter().map(|(name, sources)| match sources[..] {
            [only] => (name.into(), only.into()),
            _ => (name.into(), joined(sources)),
        });
        Self { sources: sources.collect() }
    }

    /// The errors of the pattern itself, apart from those of the patterns that it uses.
    pub fn check(&self, source: &str) -> Result<(), PatternError> {
        self.parse(source).map(drop)
    }

    /// Parses a pattern. [`reference`] recognises its references in the result.
    pub(super) fn parse(&self, source: &str) -> Result<Hir, PatternError> {
        // The library has no references. It reports each as an unknown flag, which tells it from the same
        // text in a class. A group of the same length takes its place, so later errors keep their spans.
        let (mut text, mut spans) = (source.to_owned(), Vec::new());
        let mut hir = loop {
            let error = match regex_syntax::parse(&text) {
                Ok(hir) => break hir,
                Err(error) => error,
            };
            let Some(span) = reference_span(&text, &error) else { return Err(error.into()) };
            let name = normal_name(name_in(source, &span));
            if !self.sources.contains_key(&*name) {
                return Err(PatternError::Undefined { name: name.into(), span });
            } else if spans.len() == MAX_REFERENCES {
                return Err(PatternError::TooLarge);
            }
            text.replace_range(span.clone(), &format!("({})", "x".repeat(span.len() - 2)));
            spans.push(span);
        };
        if !spans.is_empty() {
            for (number, span) in spans.iter().enumerate().rev() {
                let name = encode(&normal_name(name_in(source, span)));
                text.replace_range(span.clone(), &format!("(?<{GROUP_PREFIX}{number}_{name}>x)"));
            }
            hir = regex_syntax::parse(&text)?;
        }
        if hir.properties().look_set().is_empty() { Ok(hir) } else { Err(PatternError::Assertion) }
    }

    pub(super) fn parse_named(&self, name: &str) -> Result<Hir, PatternError> {
        let hir = self.sources.get(name).and_then(|source| self.parse(source).ok());
        hir.ok_or_else(|| PatternError::BadFragment(name.into()))
    }

    /// The pattern with each reference replaced by what it names, or `None` if that is recursive.
    pub(super) fn inline(&self, hir: &Hir) -> Result<Option<Hir>, PatternError> {
        if !parts(hir).any(|part| reference(part).is_some()) {
            return Ok(Some(hir.clone()));
        }
        match (Inliner { fragments: self, open: Vec::new(), size: 0 }).inline(hir, 0) {
            Ok(regular) => Ok(Some(regular)),
            Err(Stop::Recursive) => Ok(None),
            Err(Stop::Error(error)) => Err(error),
        }
    }
}

/// Where the NAME of each `(?&NAME)` stands in a pattern, up to its first error.
pub fn referenced_names(source: &str) -> Vec<Range<usize>> {
    let (mut text, mut names) = (source.to_owned(), Vec::new());
    while names.len() < MAX_REFERENCES
        && text.contains(OPENING)
        && let Err(error) = regex_syntax::parse(&text)
        && let Some(span) = reference_span(&text, &error)
    {
        text.replace_range(span.clone(), &"x".repeat(span.len()));
        names.push(span.start + OPENING.len()..span.end - 1);
    }
    names
}

/// The name that this part of a parsed pattern refers to.
pub(super) fn reference(part: &HirKind) -> Option<String> {
    let HirKind::Capture(Capture { name: Some(group), .. }) = part else { return None };
    let codes = group.strip_prefix(GROUP_PREFIX)?.split('_').skip(1);
    codes.map(|code| char::from_u32(code.parse().ok()?)).collect()
}

/// Not every name is valid as the name of a group, so it is written as code points.
fn encode(name: &str) -> String {
    name.chars().map(|character| u32::from(character).to_string()).collect::<Vec<_>>().join("_")
}

fn reference_span(text: &str, error: &regex_syntax::Error) -> Option<Range<usize>> {
    let regex_syntax::Error::Parse(error) = error else { return None };
    let start = error.span().start.offset.checked_sub(OPENING.len() - 1)?;
    let rest = text.get(start..)?.strip_prefix(OPENING)?;
    let length = rest.find(')').filter(|&length| length > 0)?;
    (*error.kind() == ErrorKind::FlagUnrecognized).then_some(start..start + OPENING.len() + length + 1)
}

fn name_in<'a>(source: &'a str, span: &Range<usize>) -> &'a str {
    &source[span.start + OPENING.len()..span.end - 1]
}

struct Inliner<'a> {
    fragments: &'a Fragments,
    /// The names whose patterns are being inlined.
    open: Vec<String>,
    size: usize,
}

enum Stop {
    Recursive,
    Error(PatternError),
}

impl Inliner<'_> {
    fn inline(&mut self, hir: &Hir, depth: usize) -> Result<Hir, Stop> {
        self.size += 1 + character_sets(hir.kind()).iter().map(Vec::len).sum::<usize>();
        if self.size > MAX_INLINED_SIZE || depth > MAX_INLINED_DEPTH {
            return Err(Stop::Error(PatternError::TooLarge));
        }
        if let Some(name) = reference(hir.kind()) {
            if self.open.contains(&name) {
                return Err(Stop::Recursive);
            }
            let named = self.fragments.parse_named(&name).map_err(Stop::Error)?;
            self.size += self.fragments.sources[&name].len();
            self.open.push(name);
            let inlined = self.inline(&named, depth + 1);
            self.open.pop();
            return inlined;
        }
        let subs = hir.kind().subs().iter().map(|sub| self.inline(sub, depth + 1));
        let subs = subs.collect::<Result<Vec<_>, _>>()?;
        Ok(match hir.kind() {
            HirKind::Alternation(_) => Hir::alternation(subs),
            HirKind::Concat(_) | HirKind::Capture(_) => Hir::concat(subs),
            &HirKind::Repetition(Repetition { min, max, greedy, .. }) => {
                Hir::repetition(Repetition { min, max, greedy, sub: Box::new(Hir::concat(subs)) })
            }
            _ => hir.clone(),
        })
    }
}
