//! One open file: its text, and the diagnostics that follow each change of it.
//!
//! The plain diagnostics go out at once. What dear work adds to them is found on a snapshot after a
//! quiet time, and is then carried from version to version until newer work replaces it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use ropey::Rope;
use tokio::task::AbortHandle;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Url};

use super::context::Context;
use super::diagnostics;
use super::enrichment::Enrichment;
use super::positions::Positions;
use super::session::Session;
use super::snapshot::Snapshot;
use super::text::Text;
use crate::ide::diagnostics::plain;

pub struct File {
    session: Arc<Session>,
    uri: Url,
    version: i32,
    text: Text,
    /// Whether the client has yet to get the diagnostics of this version.
    is_owed: bool,
    enrichment: Enrichment,
    enriched_for: Option<Basis>,
    search: Option<Search>,
}

/// An enrichment holds for as long as these stay the same.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Basis {
    revision: u64,
    limit: usize,
}

/// Background work, which ends when this is dropped.
struct Search(AbortHandle);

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

        let basis = Basis { revision: self.text.revision(), limit };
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

    fn start_search(&self, basis: Basis) -> Search {
        let snapshot = self.snapshot();
        let task = tokio::spawn(async move {
            tokio::time::sleep(quiet_time(&snapshot.rope)).await;
            let (session, uri) = (Arc::clone(&snapshot.session), snapshot.uri.clone());
            let _turn = session.background.acquire().await;
            let found = snapshot.work(move |context, cancellation| {
                Enrichment::find(context.document, basis.limit, cancellation)
            });
            let (Ok(enrichment), search) = (found.await, tokio::task::id()) else { return };
            session.tell(&uri, move |file| {
                if file.search.as_ref().is_some_and(|newest| newest.0.id() == search) {
                    file.enrich(enrichment, basis);
                }
            });
        });
        Search(task.abort_handle())
    }

    fn enrich(&mut self, enrichment: Enrichment, basis: Basis) {
        let context = Context::new(&self.session, &self.uri, self.version, self.text.document());
        let mut before = plain(context.document, basis.limit);
        let mut after = before.clone();
        self.enrichment.apply(&mut before, basis.limit);
        enrichment.apply(&mut after, basis.limit);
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

impl Drop for Search {
    fn drop(&mut self) {
        self.0.abort();
    }
}
