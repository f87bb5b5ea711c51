//! The errors in the lines that describe the lexer: bad patterns, and commands that name no mode.

use super::diagnostics::{Code, Diagnostic};
use crate::document::Document;
use crate::run::pattern::{Fragments, Pattern, PatternError};
use crate::syntax::{DirectiveKind, ItemRef, ModeCommand, Token, TokenKind};

pub fn check(document: &Document) -> Vec<Diagnostic> {
    let (grammar, mut found) = (document.grammar(), Vec::new());
    let fragments = Fragments::of(grammar);
    for item in document.tree().directives() {
        let Some(directive) = item.item.directive() else { continue };
        for &token in directive.arguments.iter().filter(|token| token.kind == TokenKind::Pattern) {
            let source = item.value(token);
            let error = match directive.kind {
                Some(DirectiveKind::Fragment) => fragments.check(&source).err(),
                Some(DirectiveKind::Skip) => Pattern::skip(&source, &fragments).err(),
                _ => Pattern::check_token(&source, &fragments).err(),
            };
            found.extend(error.map(|error| bad_pattern(item, token, &error)));
        }
        for &mode in item.item.mode_commands().iter().filter_map(ModeCommand::target) {
            let name = item.value(mode);
            if !grammar.directives.lexer.has_mode(&name) {
                let error = Diagnostic::new(
                    Code::Syntax,
                    item.range(mode.span),
                    format!("there is no mode `{name}`"),
                );
                found.push(
                    error.with_help(format!(
                        "start its lines with `%mode {name}`; the first mode is `default`"
                    )),
                );
            }
        }
    }
    found
}

fn bad_pattern(item: ItemRef, token: Token, error: &PatternError) -> Diagnostic {
    let mut range = item.range(token.span);
    if let PatternError::Syntax { span, .. } | PatternError::Undefined { span, .. } = error
        && !span.is_empty()
    {
        // Counted from the closing slash, since the flags are moved to the front.
        let closing = range.start + item.item.text[token.span].rfind('/').unwrap_or(0);
        let in_file =
            |offset: usize| closing.saturating_sub(item.value(token).len() - offset).max(range.start);
        range = in_file(span.start)..in_file(span.end);
    }
    let code = if *error == PatternError::TooLarge { Code::Limit } else { Code::Syntax };
    let diagnostic = Diagnostic::new(code, range, format!("this pattern {error}"));
    match error {
        PatternError::Assertion => diagnostic.with_help(
            r"leave it out: the longest match already keeps `if` from starting `iffy`, and `[^\n]*` reads to the end of a line",
        ),
        PatternError::OnlyEmpty => diagnostic.with_help("a token must read at least one character"),
        PatternError::LeftRecursive(_) => diagnostic.with_help("write the repetition with `*` or `+`"),
        _ => diagnostic,
    }
}
