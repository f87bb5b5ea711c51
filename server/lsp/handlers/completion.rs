//! Completion. No item is preselected or has commit characters, since those would change what is typed.

use tower_lsp::lsp_types::{CompletionItem, CompletionItemKind, CompletionList, Position, TextEdit};

use crate::ide::completion::{self, Acceptance, Candidate, CandidateKind};
use crate::lsp::context::Context;

/// `is_refresh` tells that the client only updates an open list, because the user typed on.
pub fn list(context: &Context<'_>, position: Position, is_refresh: bool) -> Option<CompletionList> {
    let acceptance =
        if context.capabilities.explicit_completion { Acceptance::Explicit } else { Acceptance::Implicit };
    let found = completion::complete(context.document, context.positions.offset(position), acceptance)?;
    if is_refresh && found.replaced.is_empty() {
        return None;
    }
    let range = context.positions.range(&found.replaced);
    let item = |(index, candidate): (usize, Candidate)| CompletionItem {
        kind: Some(match candidate.kind {
            CandidateKind::Rule => CompletionItemKind::FUNCTION,
            CandidateKind::Terminal => CompletionItemKind::VALUE,
            CandidateKind::Label => CompletionItemKind::PROPERTY,
            CandidateKind::Keyword => CompletionItemKind::KEYWORD,
            CandidateKind::AsTyped => CompletionItemKind::TEXT,
        }),
        detail: Some(candidate.detail),
        sort_text: Some(format!("{index:04}")),
        filter_text: candidate.typed_as,
        text_edit: Some(TextEdit::new(range, candidate.text.clone()).into()),
        label: candidate.text,
        ..Default::default()
    };
    // Always incomplete: a client that filtered the list itself would keep it open after a finished word.
    Some(CompletionList {
        is_incomplete: true,
        items: found.candidates.into_iter().enumerate().map(item).collect(),
    })
}
