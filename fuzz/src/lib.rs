//! What the fuzz targets share.

use llgram::document::Document;
use llgram::ide::diagnostics::{self, Code};
use llgram::import::{Format, import};

/// An import gives a located error, or a grammar that reads back without a doubt.
pub fn check_import(format: Format, text: &str) {
    match import(format, &[text]) {
        Err(error) => assert!(text.is_char_boundary(error.location.offset)),
        Ok(imported) => {
            let found = diagnostics::plain(&Document::new(&imported.text), usize::MAX).shown;
            let is_doubt =
                |code| matches!(code, Code::Syntax | Code::Reading | Code::Undefined | Code::Limit);
            let doubt = found.iter().find(|diagnostic| is_doubt(diagnostic.code));
            assert!(doubt.is_none(), "{doubt:?} in\n{}", imported.text);
        }
    }
}

/// The start symbols and the productions, by name, since ids depend on the history of a document.
pub fn productions(document: &Document) -> Vec<String> {
    let grammar = document.grammar();
    let mut lines: Vec<_> = grammar.starts().iter().map(|&start| grammar.name(start).to_owned()).collect();
    for named in document.rules_in_order() {
        for &rule in [named].iter().chain(grammar.helpers(named)) {
            for production in grammar.productions(rule) {
                let symbols: Vec<_> = production.iter().map(|&symbol| grammar.label(symbol)).collect();
                lines.push(format!("{} {symbols:?}", grammar.rule_label(rule)));
            }
        }
    }
    lines
}
