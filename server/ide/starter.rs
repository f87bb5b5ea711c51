//! Help for a file that holds no grammar yet.

use super::assist::{Assist, AssistKind, Outcome};
use crate::document::Document;
use crate::syntax::TextEdit;

pub const HELP: &str = "this file has no rules yet
help: type or paste a grammar, one rule on each line, as in `S -> a S | b` or `list : item (',' item)* ;`";

const EXAMPLE: &str = "\
// Sums and products. The first rule is the start, and a name without a rule is a terminal.
E  -> T E'
E' -> + T E' | ε
T  -> F T'
T' -> * F T' | ε
F  -> ( E ) | id
";

/// Whether the file holds only white space and comments.
pub fn is_blank(document: &Document) -> bool {
    let mut tokens = document.tree().items().flat_map(|item| &item.item.tokens);
    document.refusal().is_none()
        && tokens.all(|token| token.kind.is_trivia())
        && document.tree().items().all(|item| item.errors.is_empty())
}

pub fn insert_example(document: &Document) -> Option<Assist<'_>> {
    let work = move || {
        let (rope, line_end) = (document.rope(), document.line_ending());
        let is_line_open = rope.line(rope.len_lines() - 1).len_bytes() > 0;
        let text = format!("{}{}", if is_line_open { line_end } else { "" }, EXAMPLE.replace('\n', line_end));
        Outcome { edits: vec![TextEdit::insert(rope.len_bytes(), text)], notes: Vec::new() }
    };
    is_blank(document).then(|| Assist {
        title: "Insert an example grammar".into(),
        kind: AssistKind::QuickFix,
        is_preferred: false,
        fixes: None,
        is_expensive: false,
        work: Box::new(move |_| Ok(work())),
    })
}
