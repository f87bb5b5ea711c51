//! `llgram fix --only reading`: writes a file so that it can be read in one way only.

use super::output::{self, Failure, Status};
use super::source::Source;
use crate::document::Document;
use crate::ide::diagnostics::{self, Summary};

/// `deliver` takes the old and the new text. Syntax errors that remain make the status faulty.
pub fn resolve(
    source: &Source,
    deliver: impl FnOnce(&str, &str) -> Result<(), Failure>,
) -> Result<Status, Failure> {
    const MAX_ERRORS: usize = 20;
    let old = source.document.text();
    let resolved = diagnostics::resolve_doubts(&source.document);
    let (result, steps) = resolved.unwrap_or_else(|| (Document::new(&old), Vec::new()));
    deliver(&old, &result.text())?;
    for (step, number) in steps.iter().zip(1..) {
        output::note(format!("{number}. {step}"));
    }
    if let Some(summary) = Summary::of(&result) {
        output::note(format!("Read: {summary}"));
    }
    let errors = diagnostics::unreadable(&result, MAX_ERRORS);
    if errors.shown.is_empty() && steps.is_empty() {
        output::note("Changed nothing: the file has one reading");
    }
    let path = if steps.is_empty() { source.path.clone() } else { "<result>".into() };
    Source { path, document: result }.report(&errors);
    Ok(Status::faulty_if(!errors.shown.is_empty()))
}
