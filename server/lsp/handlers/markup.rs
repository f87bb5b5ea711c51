//! A hover as Markdown or as plain text. The user's text is escaped, so it never becomes markup.

use tower_lsp::lsp_types::{MarkupContent, MarkupKind};

use crate::ide::rich_text::{Block, Piece};

pub fn render(blocks: &[Block], as_markdown: bool) -> MarkupContent {
    let kind = if as_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let texts: Vec<_> = blocks.iter().map(if as_markdown { markdown } else { plain }).collect();
    MarkupContent { kind, value: texts.join("\n\n") }
}

fn plain(block: &Block) -> String {
    let piece = |(Piece::Text(text) | Piece::Strong(text) | Piece::Code(text)): &Piece| text.clone();
    match block {
        Block::Grammar(text) | Block::Preformatted(text) => text.clone(),
        Block::Paragraph(pieces) => pieces.iter().map(piece).collect(),
        Block::List(items) => list(items, piece),
    }
}

fn markdown(block: &Block) -> String {
    let fenced = |language: &str, text: &str| {
        let fence = fence(text, 3);
        format!("{fence}{language}\n{text}\n{fence}")
    };
    let piece = |piece: &Piece| match piece {
        Piece::Text(text) => escaped(text),
        Piece::Strong(text) => format!("**{}**", escaped(text)),
        Piece::Code(text) => {
            let (fence, padding) = (fence(text, 1), if text.contains('`') { " " } else { "" });
            format!("{fence}{padding}{text}{padding}{fence}")
        }
    };
    match block {
        Block::Grammar(text) => fenced("llgram", text),
        Block::Preformatted(text) => fenced("text", text),
        Block::Paragraph(pieces) => pieces.iter().map(piece).collect(),
        Block::List(items) => list(items, piece),
    }
}

fn list(items: &[Vec<Piece>], piece: impl Fn(&Piece) -> String) -> String {
    let line = |pieces: &Vec<Piece>| format!("- {}", pieces.iter().map(&piece).collect::<String>());
    items.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// More backticks than any run of them in `text`.
fn fence(text: &str, min_length: usize) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(min_length.max(longest + 1))
}

/// Some editors show the backslashes, so only what could be markup gets one.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    let first_sign = text.find(|character: char| !character.is_ascii_digit());
    for (offset, character) in text.char_indices() {
        let starts_block =
            Some(offset) == first_sign && if offset == 0 { "#>-+=" } else { ".)" }.contains(character);
        if starts_block || r"\`*_[]<&~|$".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
