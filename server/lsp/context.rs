//! Everything that a handler needs to answer for one version of a file.

use std::ops::Range;

use tower_lsp::lsp_types::{
    self as lsp, DocumentChanges, Location, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit,
    Url, WorkspaceEdit,
};

use super::capabilities::Capabilities;
use super::client::Client;
use super::positions::Positions;
use super::queue::lock;
use super::settings::Settings;
use crate::document::Document;
use crate::syntax::TextEdit;

pub struct Context<'a> {
    pub uri: &'a Url,
    pub version: i32,
    pub document: &'a Document,
    pub positions: Positions<'a>,
    pub capabilities: &'a Capabilities,
    pub settings: Settings,
}

impl<'a> Context<'a> {
    pub fn new(client: &'a Client, uri: &'a Url, version: i32, document: &'a Document) -> Self {
        let capabilities = client.capabilities();
        let positions = Positions { rope: document.rope(), encoding: capabilities.encoding };
        Self { uri, version, document, positions, capabilities, settings: *lock(&client.settings) }
    }

    pub fn location(&self, range: &Range<usize>) -> Location {
        Location::new(self.uri.clone(), self.positions.range(range))
    }

    pub fn text_edits(&self, edits: Vec<TextEdit>) -> Vec<lsp::TextEdit> {
        let convert = |edit: TextEdit| lsp::TextEdit::new(self.positions.range(&edit.range), edit.text);
        edits.into_iter().map(convert).collect()
    }

    pub fn workspace_edit(&self, edits: Vec<TextEdit>) -> WorkspaceEdit {
        let edits = self.text_edits(edits);
        if !self.capabilities.versioned_edits {
            return WorkspaceEdit::new([(self.uri.clone(), edits)].into());
        }
        let text_document = OptionalVersionedTextDocumentIdentifier::new(self.uri.clone(), self.version);
        let change = TextDocumentEdit { text_document, edits: edits.into_iter().map(OneOf::Left).collect() };
        WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(vec![change])), ..Default::default() }
    }
}
