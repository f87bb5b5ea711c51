//! The open files. Each has a queue, on which its edits and requests run in the order in which they arrived.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::request::{CodeLensRefresh, InlayHintRefreshRequest, WorkspaceConfiguration};
use tower_lsp::lsp_types::{
    ConfigurationItem, ConfigurationParams, TextDocumentContentChangeEvent, TextDocumentItem, Url,
};

use super::adapter::errors::{internal_error, not_open};
use super::background::Snapshot;
use super::client::Client;
use super::context::Context;
use super::diagnostics;
use super::file::{File, FileQueue};
use super::queue::lock;
use super::reports::Reports;
use super::settings::SECTION;

pub struct Session {
    pub client: Arc<Client>,
    pub reports: Arc<Reports>,
    files: Mutex<FxHashMap<Url, Slot>>,
}

/// One URI. It is removed only when its queue reaches the close, so that reopening stays in order.
#[derive(Default)]
struct Slot {
    queue: Arc<FileQueue>,
    /// Counts the changes of text that have been queued.
    changes: Arc<AtomicU64>,
}

impl Session {
    pub fn new(client: Client) -> Self {
        Self { client: Arc::new(client), reports: Arc::default(), files: Mutex::default() }
    }

    pub fn open_files(&self) -> Vec<Url> {
        let mut uris: Vec<_> = lock(&self.files).keys().cloned().collect();
        uris.sort_unstable();
        uris
    }

    pub fn open(&self, item: TextDocumentItem) {
        let mut files = lock(&self.files);
        let slot = files.entry(item.uri.clone()).or_default();
        let (client, queue) = (Arc::clone(&self.client), Arc::downgrade(&slot.queue));
        slot.change(move |state, is_newest| {
            let file = state.insert(File::new(client, queue, item));
            if is_newest() {
                file.publish();
            }
        });
    }

    /// Under a backlog every change is applied, but only the newest is analysed.
    pub fn change(&self, uri: &Url, version: i32, changes: Vec<TextDocumentContentChangeEvent>) {
        let files = lock(&self.files);
        let Some(slot) = files.get(uri) else { return };
        slot.change(move |state, is_newest| {
            let Some(file) = state else { return };
            file.change(version, changes);
            if is_newest() {
                file.publish();
            }
        });
    }

    pub fn close(self: &Arc<Self>, uri: Url) {
        let (session, files) = (Arc::clone(self), lock(&self.files));
        let Some(slot) = files.get(&uri) else { return };
        slot.change(move |state, is_newest| {
            diagnostics::clear(&uri, None);
            let mut files = lock(&session.files);
            if is_newest() {
                files.remove(&uri);
            }
            drop(files);
            *state = None;
        });
    }

    /// Queues `job` at once. The result is `None` if the file is not open.
    pub fn with_file<T, J>(&self, uri: &Url, job: J) -> impl Future<Output = Result<Option<T>>> + use<T, J>
    where
        T: Send + 'static,
        J: FnOnce(&mut File) -> T + Send + 'static,
    {
        let (sender, receiver) = oneshot::channel();
        match lock(&self.files).get(uri) {
            Some(slot) => slot.queue.push(move |state| {
                let is_cancelled = sender.is_closed();
                _ = sender.send(state.as_mut().filter(|_| !is_cancelled).map(job));
            }),
            None => _ = sender.send(None),
        }
        async { receiver.await.map_err(|_panic| internal_error()) }
    }

    /// Answers a cheap request on the queue, in order with the edits.
    pub async fn read<T: Send + 'static>(
        &self,
        uri: &Url,
        question: impl FnOnce(&Context<'_>) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        Ok(self.with_file(uri, |file| question(&file.context())).await?.flatten())
    }

    /// Answers a request that visits the whole file. It sees the edits so far, and later ones do not wait for it.
    pub async fn read_replica<T: Send + 'static>(
        &self,
        uri: &Url,
        answer: impl FnOnce(&Context<'_>) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(receiver) = self.with_file(uri, |file| file.ask_replica(answer)).await? else {
            return Ok(None);
        };
        receiver.await.map(Some).map_err(|_panic| internal_error())
    }

    /// The text after all the edits received so far.
    pub async fn snapshot(&self, uri: &Url) -> Result<Option<Snapshot>> {
        self.with_file(uri, |file| file.snapshot()).await
    }

    /// Like [`Self::snapshot`], but a file that is not open is an error.
    pub async fn snapshot_of_open(&self, uri: &Url) -> Result<Snapshot> {
        self.snapshot(uri).await?.ok_or_else(|| not_open(uri))
    }

    pub fn pull_settings(self: &Arc<Self>) {
        let items = vec![ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) }];
        let reply = self.client.connection.request::<WorkspaceConfiguration>(ConfigurationParams { items });
        let session = Arc::clone(self);
        tokio::spawn(async move {
            if let Some(section) = reply.await.iter().flatten().find(|section| section.is_object()) {
                session.configure(section);
            }
        });
    }

    /// A setting that `given` omits returns to its value from `initialize`.
    pub fn configure(&self, given: &Value) {
        let settings = self.client.initialization().settings.with(given);
        if std::mem::replace(&mut *lock(&self.client.settings), settings) == settings {
            return;
        }
        for slot in lock(&self.files).values() {
            slot.queue.push(|state| _ = state.as_mut().map(File::publish));
        }
        if self.client.capabilities().hint_refresh {
            drop(self.client.connection.request::<InlayHintRefreshRequest>(()));
        }
        if self.client.capabilities().lens_refresh {
            drop(self.client.connection.request::<CodeLensRefresh>(()));
        }
    }
}

impl Slot {
    /// The job's second argument tells whether this is still the newest change.
    fn change(&self, job: impl FnOnce(&mut Option<File>, &dyn Fn() -> bool) + Send + 'static) {
        let changes = Arc::clone(&self.changes);
        let number = changes.fetch_add(1, Ordering::SeqCst) + 1;
        self.queue.push(move |state| job(state, &|| changes.load(Ordering::SeqCst) == number));
    }
}
