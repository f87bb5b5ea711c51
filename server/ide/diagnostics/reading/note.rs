//! A `reading` diagnostic with its fixes, each of which spells out one reading in the whole file.

use std::ops::Range;

use crate::document::Document;
use crate::ide::diagnostics::diagnostic::{Code, Diagnostic};
use crate::ide::diagnostics::directives::add_directive;
use crate::ide::diagnostics::syntax::quoting;
use crate::syntax::{TextEdit, respell};

pub struct Note<'a> {
    pub diagnostic: Diagnostic,
    /// The likelier reading comes first.
    pub fixes: Vec<Fix<'a>>,
    /// Another reading could give another verdict.
    pub is_doubt: bool,
}

pub struct Fix<'a> {
    pub title: String,
    pub scope: Scope,
    pub edits: Box<dyn FnOnce() -> Vec<TextEdit> + 'a>,
}

/// What a fix does to the other notes. `fix --only reading` applies fixes in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// It leaves them alone.
    OneDoubt,
    /// It rewrites all that was inferred.
    Dialect,
    /// It adds `%notation`, which accepts all of them.
    EveryDoubt,
}

impl<'a> Note<'a> {
    pub fn new(range: Range<usize>, message: impl Into<String>) -> Self {
        Self { diagnostic: Diagnostic::new(Code::Reading, range, message), fixes: Vec::new(), is_doubt: true }
    }

    pub fn help(self, help: &str) -> Self {
        Self { diagnostic: self.diagnostic.with_help(help), ..self }
    }

    pub fn doubt_if(self, is_doubt: bool) -> Self {
        Self { is_doubt, ..self }
    }

    pub fn fix(self, title: impl Into<String>, edits: impl FnOnce() -> Vec<TextEdit> + 'a) -> Self {
        self.fix_with_scope(Scope::OneDoubt, title, edits)
    }

    pub fn fix_with_scope(
        mut self,
        scope: Scope,
        title: impl Into<String>,
        edits: impl FnOnce() -> Vec<TextEdit> + 'a,
    ) -> Self {
        self.fixes.push(Fix { title: title.into(), scope, edits: Box::new(edits) });
        self
    }

    /// `%notation` accepts the reading as it is.
    pub fn accepting(self, document: &'a Document, reading: &str) -> Self {
        self.quoting(document, format!("{reading}: add `%notation`"), Vec::new)
    }

    /// Quotes could turn the file into EBNF, so `%notation` comes with them.
    pub fn quoting(
        self,
        document: &'a Document,
        title: impl Into<String>,
        terminals: impl FnOnce() -> Vec<Range<usize>> + 'a,
    ) -> Self {
        self.fix_with_scope(Scope::EveryDoubt, title, move || {
            let (tree, terminals) = (document.tree(), terminals());
            if tree.inferred().is_some() {
                return respell(tree, &terminals, true, document.line_ending());
            }
            let mut edits =
                vec![add_directive(document, &format!("%notation {}", tree.dialect().notation.name()))];
            edits.extend(quote_all(document, terminals));
            edits
        })
    }

    /// Puts the last fix first.
    pub fn last_is_likelier_if(mut self, is_likelier: bool) -> Self {
        self.fixes.rotate_right(usize::from(is_likelier));
        self
    }
}

/// `ranges` must be in file order.
pub fn quote_all(document: &Document, ranges: Vec<Range<usize>>) -> Vec<TextEdit> {
    let mut edits: Vec<_> = ranges.into_iter().map(|range| quoting(document, range)).collect();
    for index in 1..edits.len() {
        if edits[index - 1].range.end == edits[index].range.start && edits[index - 1].text.ends_with(' ') {
            edits[index - 1].text.pop();
        }
    }
    edits
}

pub fn replace_all(ranges: Vec<Range<usize>>, text: &str) -> Vec<TextEdit> {
    ranges.into_iter().map(|range| TextEdit::replace(range, text)).collect()
}
