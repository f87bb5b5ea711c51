//! One open file: its text, and the diagnostics that follow each change of it.
//!
//! The plain diagnostics go out at once. What dear work adds to them is found on a snapshot after a
//! quiet time, and is then carried from version to version until newer work replaces it.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use ropey::Rope;
use tokio::task::AbortHandle;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    self as lsp, DocumentChanges, Location, OneOf, OptionalVersionedTextDocumentIdentifier,
    TextDocumentContentChangeEvent, TextDocumentEdit, TextDocumentItem, Url, WorkspaceEdit,
};

use super::abilities::Abilities;
use super::enrichment::Enrichment;
use super::positions::Positions;
use super::session::Session;
use super::settings::Settings;
use super::text::Text;
use super::{diagnostics, internal_error};
use crate::analysis::Cancellation;
use crate::document::Document;
use crate::ide::diagnostics::plain;
use crate::syntax::TextEdit;

pub struct File {
    session: Arc<Session>,
    uri: Url,
    version: i32,
    text: Text,
    /// Whether the client has yet to get the diagnostics of this version.
    is_owed: bool,
    enrichment: Enrichment,
    /// The revision of the text, and the limit, that the enrichment was found for.
    enriched_for: Option<(u64, usize)>,
    search: Option<Search>,
}

/// All that an answer about one version of a file needs.
pub struct Context<'a> {
    pub uri: &'a Url,
    pub version: i32,
    pub document: &'a Document,
    pub positions: Positions<'a>,
    pub abilities: &'a Abilities,
    pub settings: Settings,
}

/// One version of a file, apart from its queue.
pub struct Snapshot {
    session: Arc<Session>,
    uri: Url,
    pub version: i32,
    rope: Rope,
}

/// Cancels work when whoever wanted it is gone.
#[derive(Default)]
pub struct Interest(pub Cancellation);

/// Background work, which ends when this is dropped.
struct Search {
    task: AbortHandle,
    _interest: Interest,
}

impl File {
    pub fn new(session: Arc<Session>, item: TextDocumentItem) -> Self {
        Self {
            session,
            uri: item.uri,
            version: item.version,
            text: Text::new(&item.text),
            is_owed: true,
            enrichment: Enrichment::default(),
            enriched_for: None,
            search: None,
        }
    }

    pub fn change(&mut self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        (self.version, self.is_owed, self.search) = (version, true, None);
        for change in changes {
            let positions = Positions { rope: self.text.rope(), unit: self.session.abilities().unit };
            let range = change.range.map_or(0..positions.rope.len_bytes(), |range| positions.offsets(range));
            let edit = self.text.trimmed(range, &change.text);
            if !self.enrichment.follow(&edit) {
                self.enriched_for = None;
            }
            self.text.edit(edit);
        }
    }

    pub fn publish(&mut self) {
        self.search = None;
        let context = Context::new(&self.session, &self.uri, self.version, self.text.document());
        let limit = context.settings.diagnostics_limit;
        let mut found = plain(context.document, limit);
        let is_worthwhile = Enrichment::is_worthwhile(context.document, &found);
        if !is_worthwhile {
            (self.enrichment, self.enriched_for) = (Enrichment::default(), None);
        }
        let is_covered = self.enrichment.apply(&mut found, limit);
        diagnostics::publish(&context, &found);
        self.is_owed = false;

        let basis = (self.text.revision(), limit);
        if is_worthwhile && !(is_covered && self.enriched_for == Some(basis)) {
            self.search = Some(self.start_search(basis));
        }
    }

    pub fn context(&mut self) -> Context<'_> {
        Context::new(&self.session, &self.uri, self.version, self.text.document())
    }

    pub fn snapshot(&self) -> Snapshot {
        let (session, uri, rope) = (Arc::clone(&self.session), self.uri.clone(), self.text.rope().clone());
        Snapshot { session, uri, version: self.version, rope }
    }

    /// After a panic, the text is read afresh. Diagnostics that it cost get one more try.
    pub fn recover(&mut self) {
        self.text.forget_document();
        (self.enrichment, self.enriched_for) = (Enrichment::default(), None);
        if self.is_owed && catch_unwind(AssertUnwindSafe(|| self.publish())).is_err() {
            diagnostics::publish_failure(&self.uri, self.version);
            self.is_owed = false;
        }
    }

    fn start_search(&self, basis: (u64, usize)) -> Search {
        let (snapshot, interest) = (self.snapshot(), Interest::default());
        let cancellation = interest.0.clone();
        let task = tokio::spawn(async move {
            tokio::time::sleep(quiet_time(&snapshot.rope)).await;
            let (session, uri) = (Arc::clone(&snapshot.session), snapshot.uri.clone());
            let _turn = session.background.acquire().await;
            let watched = cancellation.clone();
            let found = snapshot.work(move |context| Enrichment::find(context.document, basis.1, &watched));
            let Ok(enrichment) = found.await else { return };
            session.tell(&uri, move |file| {
                if !cancellation.is_cancelled() {
                    file.enrich(enrichment, basis);
                }
            });
        });
        Search { task: task.abort_handle(), _interest: interest }
    }

    fn enrich(&mut self, enrichment: Enrichment, basis: (u64, usize)) {
        let context = Context::new(&self.session, &self.uri, self.version, self.text.document());
        let mut before = plain(context.document, basis.1);
        let mut after = before.clone();
        self.enrichment.apply(&mut before, basis.1);
        enrichment.apply(&mut after, basis.1);
        if diagnostics::convert(&context, &before) != diagnostics::convert(&context, &after) {
            diagnostics::publish(&context, &after);
        }
        (self.enrichment, self.enriched_for, self.search) = (enrichment, Some(basis), None);
    }
}

/// Reading a snapshot cannot be cancelled, so a long file waits for a longer pause.
fn quiet_time(text: &Rope) -> Duration {
    Duration::from_millis(100 + text.len_bytes() as u64 / 4096)
}

impl Snapshot {
    /// Runs `work` on another thread and a fresh document, so it gives what the command line would.
    pub async fn work<T: Send + 'static>(
        self,
        work: impl FnOnce(&Context<'_>) -> T + Send + 'static,
    ) -> Result<T> {
        let done = tokio::task::spawn_blocking(move || {
            let document = Document::from_rope(self.rope);
            work(&Context::new(&self.session, &self.uri, self.version, &document))
        });
        done.await.map_err(|_panic| internal_error())
    }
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

impl Drop for Interest {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        self.task.abort();
    }
}
