//! One open file: its text, and the diagnostics that follow each change of it.
//!
//! The plain diagnostics are published at once. Their [`Enrichment`] is computed on a snapshot after a
//! pause in typing, and is then carried from version to version until a newer one replaces it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Weak};
use std::time::Duration;

use ropey::Rope;
use tokio::sync::{Semaphore, oneshot};
use tokio::task::AbortHandle;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Url};

use super::background::Snapshot;
use super::client::Client;
use super::context::Context;
use super::diagnostics;
use super::enrichment::Enrichment;
use super::positions::Positions;
use super::queue::{Queue, Recover};
use super::replica::Replica;
use super::revisions::is_revision;
use super::text::Text;
use crate::ide::diagnostics::plain;
use crate::ide::offers;

/// The state is `None` while the file is closed.
pub type FileQueue = Queue<Option<File>>;

pub struct File {
    client: Arc<Client>,
    /// The queue that owns this file. Background work delivers its result there.
    queue: Weak<FileQueue>,
    uri: Url,
    version: i32,
    text: Text,
    replica: Replica,
    /// The assists that have been tried on this version.
    attempts: Arc<offers::Cache>,
    /// One view of a file is rendered at a time.
    pub view_permit: Arc<Semaphore>,
    /// Whether the diagnostics of this version are still to be sent.
    is_unpublished: bool,
    enrichment: Enrichment,
    enriched_for: Option<EnrichmentKey>,
    search: Option<Search>,
}

/// An enrichment is valid while these stay the same.
#[derive(Clone, Copy, PartialEq, Eq)]
struct EnrichmentKey {
    revision: u64,
    limit: usize,
}

/// Background work, which ends when this is dropped.
struct Search(AbortHandle);

impl File {
    pub fn new(client: Arc<Client>, queue: Weak<FileQueue>, item: TextDocumentItem) -> Self {
        Self {
            client,
            queue,
            uri: item.uri,
            version: item.version,
            text: Text::new(Rope::from(item.text)),
            replica: Replica::default(),
            attempts: Arc::default(),
            view_permit: Arc::new(Semaphore::new(1)),
            is_unpublished: true,
            enrichment: Enrichment::default(),
            enriched_for: None,
            search: None,
        }
    }

    pub fn change(&mut self, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        (self.version, self.is_unpublished, self.search) = (version, true, None);
        self.attempts = Arc::default();
        for change in changes {
            let positions =
                Positions { rope: self.text.rope(), encoding: self.client.capabilities().encoding };
            let range = change.range.map_or(0..positions.rope.len_bytes(), |range| positions.offsets(range));
            let edit = self.text.minimal_edit(range, &change.text);
            if !self.enrichment.follow(&edit) {
                self.enriched_for = None;
            }
            self.replica.record(&edit);
            self.text.edit(edit);
        }
    }

    pub fn publish(&mut self) {
        self.search = None;
        if is_revision(&self.uri) {
            self.is_unpublished = false;
            return diagnostics::clear(&self.uri, Some(self.version));
        }
        let context = Context::new(&self.client, &self.uri, self.version, self.text.document());
        let limit = context.settings.diagnostics_limit;
        let mut found = plain(context.document, limit);
        let is_worthwhile = Enrichment::is_worthwhile(context.document, &found);
        if !is_worthwhile {
            (self.enrichment, self.enriched_for) = (Enrichment::default(), None);
        }
        let is_covered = self.enrichment.apply(&mut found, limit);
        diagnostics::publish(&context, &found);
        self.is_unpublished = false;

        let key = EnrichmentKey { revision: self.text.revision(), limit };
        if is_worthwhile && !(is_covered && self.enriched_for == Some(key)) {
            self.search = Some(self.start_search(key));
        }
    }

    pub fn context(&mut self) -> Context<'_> {
        Context::new(&self.client, &self.uri, self.version, self.text.document())
    }

    /// Computes an answer for this version on the replica, unless nobody waits for it by then.
    pub fn ask_replica<T: Send + 'static>(
        &mut self,
        answer: impl FnOnce(&Context<'_>) -> T + Send + 'static,
    ) -> oneshot::Receiver<T> {
        let (sender, receiver) = oneshot::channel();
        let (client, uri, version) = (Arc::clone(&self.client), self.uri.clone(), self.version);
        self.replica.push(self.text.rope(), move |text| {
            if !sender.is_closed() {
                _ = sender.send(answer(&Context::new(&client, &uri, version, text.document())));
            }
        });
        receiver
    }

    pub fn snapshot(&self) -> Snapshot {
        let (client, uri, rope) = (Arc::clone(&self.client), self.uri.clone(), self.text.rope().clone());
        Snapshot { client, uri, version: self.version, rope, attempts: Arc::clone(&self.attempts) }
    }

    /// After a panic, the text is parsed again. If diagnostics were lost, publishing is tried once more.
    fn recover(&mut self) {
        self.text.forget_document();
        (self.enrichment, self.enriched_for) = (Enrichment::default(), None);
        if self.is_unpublished && catch_unwind(AssertUnwindSafe(|| self.publish())).is_err() {
            diagnostics::publish_failure(&self.uri, self.version);
            self.is_unpublished = false;
        }
    }

    fn start_search(&self, key: EnrichmentKey) -> Search {
        // One file at a time, so that a core is left for typing.
        static PERMIT: Semaphore = Semaphore::const_new(1);
        let (snapshot, queue) = (self.snapshot(), self.queue.clone());
        let task = tokio::spawn(async move {
            tokio::time::sleep(debounce_time(&snapshot.rope)).await;
            let _permit = PERMIT.acquire().await;
            let found = snapshot.work(move |context, cancellation| {
                Enrichment::compute(context.document, key.limit, cancellation)
            });
            let (Ok(enrichment), Some(queue)) = (found.await, queue.upgrade()) else { return };
            let search = tokio::task::id();
            queue.push(move |state| {
                if let Some(file) = state
                    && file.search.as_ref().is_some_and(|newest| newest.0.id() == search)
                {
                    file.enrich(enrichment, key);
                }
            });
        });
        Search(task.abort_handle())
    }

    fn enrich(&mut self, enrichment: Enrichment, key: EnrichmentKey) {
        let context = Context::new(&self.client, &self.uri, self.version, self.text.document());
        let mut before = plain(context.document, key.limit);
        let mut after = before.clone();
        self.enrichment.apply(&mut before, key.limit);
        enrichment.apply(&mut after, key.limit);
        if diagnostics::convert(&context, &before) != diagnostics::convert(&context, &after) {
            diagnostics::publish(&context, &after);
        }
        (self.enrichment, self.enriched_for, self.search) = (enrichment, Some(key), None);
    }
}

/// Parsing a snapshot cannot be cancelled, so a long file waits for a longer pause.
fn debounce_time(text: &Rope) -> Duration {
    Duration::from_millis(100 + text.len_bytes() as u64 / 4096)
}

impl Drop for Search {
    fn drop(&mut self) {
        self.0.abort();
    }
}

impl Recover for Option<File> {
    fn recover(&mut self) {
        if let Some(file) = self {
            file.recover();
        }
    }
}
