//! The comment that belongs to a rule.

use crate::ide::outline::truncate;
use crate::syntax::spelling::is_line_end;
use crate::syntax::{ItemRef, Token, TokenKind};

/// The paragraphs of the comment right above an item, or else of the one at the end of its only line.
pub fn comment_of(item: ItemRef<'_>) -> Vec<String> {
    const MAX_CHARACTERS: usize = 2_000;
    let comments = Some(above(item)).filter(|above| !above.is_empty()).unwrap_or_else(|| beside(item));
    let lines: Vec<_> = comments.iter().flat_map(|token| words(&item.item.text[token.span])).collect();
    let text = truncate(&lines.join("\n"), MAX_CHARACTERS);
    let paragraphs = text.split("\n\n").map(|paragraph| paragraph.trim().replace('\n', " "));
    paragraphs.filter(|paragraph| !paragraph.is_empty()).collect()
}

/// A blank line separates a comment from what follows it.
fn above(item: ItemRef<'_>) -> Vec<Token> {
    let (mut comments, mut line_ends) = (Vec::new(), 0);
    for token in item.tokens.iter().take_while(|token| token.kind.is_trivia()) {
        match token.kind {
            TokenKind::Comment => {
                comments.push(*token);
                line_ends = 0;
            }
            TokenKind::Newline if line_ends > 0 => comments.clear(),
            TokenKind::Newline => line_ends += 1,
            _ => {}
        }
    }
    comments
}

fn beside(item: ItemRef<'_>) -> Vec<Token> {
    let span = item.span();
    let is_one_line = !item.text[span].contains(is_line_end);
    let after = item.tokens.iter().filter(|token| is_one_line && token.span.start >= span.end);
    after.filter(|token| token.kind == TokenKind::Comment).copied().collect()
}

/// The lines of a comment without its delimiters.
fn words(comment: &str) -> Vec<&str> {
    let inside = |opening, closing| comment.strip_prefix(opening)?.strip_suffix(closing);
    let (text, mark) = match inside("/*", "*/").or(inside("(*", "*)")) {
        Some(text) => (text, '*'),
        None => (comment, if comment.starts_with('#') { '#' } else { '/' }),
    };
    let lines = text.split("\r\n").flat_map(|part| part.split(is_line_end));
    lines.map(|line| line.trim().trim_start_matches(mark).trim()).collect()
}
