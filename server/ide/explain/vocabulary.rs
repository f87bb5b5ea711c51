//! What an explanation calls a token, a rule and a group.

use rustc_hash::FxHashMap;

use crate::grammar::{Grammar, Matcher, RuleId, Symbol, TerminalId};
use crate::ide::diagnostics::Sources;
use crate::ide::wording;

pub const ELLIPSIS: &str = "…";

/// The words of example inputs. After `%token SEMI ';'` they read `;`, as an input does.
pub struct Vocabulary<'a> {
    grammar: &'a Grammar,
    spellings: FxHashMap<TerminalId, &'a str>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let is_visible = |text: &str| {
            !text.contains(|character: char| character.is_whitespace() || character.is_control())
        };
        let spellings = grammar.directives.tokens.iter().rev().filter_map(|token| match &token.matcher {
            Some(Matcher::Spelling(text)) if is_visible(text) && text != "$" => {
                Some((token.terminal, text.as_str()))
            }
            _ => None,
        });
        Self { grammar, spellings: spellings.collect() }
    }

    /// A terminal, or a named rule that stands for a part too long to show.
    pub fn word(&self, symbol: Symbol) -> String {
        let spelling = symbol.terminal().and_then(|terminal| self.spellings.get(&terminal));
        spelling.map_or_else(|| self.grammar.label(symbol).into_owned(), |&text| text.into())
    }

    /// An input in backticks, cut if it is long.
    pub fn input(&self, tokens: &[TerminalId]) -> String {
        let words: Vec<_> = tokens.iter().map(|&token| self.word(token.into())).collect();
        if words.is_empty() { "the empty input".into() } else { wording::code(&words.join(" ")) }
    }
}

/// A named rule by its name, and a group as it is written, in backticks.
pub fn subject(sources: &Sources<'_>, rule: RuleId) -> String {
    let grammar = sources.document.grammar();
    if grammar.is_named(rule) {
        wording::code(grammar.name(rule))
    } else {
        wording::excerpt(sources.document, sources.choice(rule).range.clone())
    }
}
