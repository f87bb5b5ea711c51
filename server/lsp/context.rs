//! All that an answer about one version of a file needs.

use std::ops::Range;

use tower_lsp::lsp_types::{
    self as lsp, DocumentChanges, Location, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit,
    Url, WorkspaceEdit,
};

use super::abilities::Abilities;
use super::positions::Positions;
use super::session::Session;
use super::settings::Settings;
use crate::document::Document;
use crate::syntax::TextEdit;

pub struct Context<'a> {
    pub uri: &'a Url,
    pub version: i32,
    pub document: &'a Document,
    pub positions: Positions<'a>,
    pub abilities: &'a Abilities,
    pub settings: Settings,
}

impl<'a> Context<'a> {
    pub fn new(session: &'a Session, uri: &'a Url, version: i32, document: &'a Document) -> Self {
        let abilities = session.abilities();
        let positions = Positions { rope: document.rope(), unit: abilities.unit };
        Self { uri, version, document, positions, abilities, settings: session.settings() }
    }

    pub fn location(&self, range: &Range<usize>) -> Location {
        Location::new(self.uri.clone(), self.positions.range(range))
    }

    pub fn text_edits(&self, edits: Vec<TextEdit>) -> Vec<lsp::TextEdit> {
        edits
            .into_iter()
            .map(|edit| lsp::TextEdit::new(self.positions.range(&edit.range), edit.text))
            .collect()
    }

    pub fn workspace_edit(&self, edits: Vec<TextEdit>) -> WorkspaceEdit {
        let edits = self.text_edits(edits);
        if !self.abilities.versioned_edits {
            return WorkspaceEdit::new([(self.uri.clone(), edits)].into());
        }
        let text_document = OptionalVersionedTextDocumentIdentifier::new(self.uri.clone(), self.version);
        let change = TextDocumentEdit { text_document, edits: edits.into_iter().map(OneOf::Left).collect() };
        WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(vec![change])), ..Default::default() }
    }
}
