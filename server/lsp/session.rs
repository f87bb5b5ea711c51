//! What the server knows of its client, and the way to each open file.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;
use serde_json::Value;
use tokio::sync::{Semaphore, oneshot};
use tower_lsp::Client;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::request::{
    CodeLensRefresh, InlayHintRefreshRequest, Request, WorkspaceConfiguration,
};
use tower_lsp::lsp_types::{
    ConfigurationItem, ConfigurationParams, ProgressToken, TextDocumentContentChangeEvent, TextDocumentItem,
    Url,
};

use super::abilities::Abilities;
use super::context::Context;
use super::file::File;
use super::queue::{Queue, Recover, lock};
use super::settings::{SECTION, Settings};
use super::snapshot::Snapshot;
use super::{diagnostics, internal_error};
use crate::common::Cancellation;

pub struct Session {
    client: Client,
    start: OnceLock<Start>,
    settings: Mutex<Settings>,
    files: Mutex<FxHashMap<Url, Slot>>,
    /// The long work that the user can cancel.
    pub running: Mutex<FxHashMap<ProgressToken, Cancellation>>,
    /// One file at a time is searched for examples, so that a core is left for typing.
    pub background: Semaphore,
}

/// What `initialize` said.
#[derive(Default)]
pub struct Start {
    pub abilities: Abilities,
    pub settings: Settings,
    pub folders: Vec<PathBuf>,
}

/// One address. It outlives a close until the queue has got that far, so that reopening stays in order.
struct Slot {
    queue: Arc<Queue<Option<File>>>,
    /// Counts the changes of text that have been queued.
    changes: Arc<AtomicU64>,
}

impl Session {
    pub fn new(client: Client) -> Self {
        Self {
            client,
            start: OnceLock::new(),
            settings: Mutex::default(),
            files: Mutex::default(),
            running: Mutex::default(),
            background: Semaphore::new(1),
        }
    }

    pub fn begin(&self, start: Start) {
        *lock(&self.settings) = start.settings;
        _ = self.start.set(start);
    }

    pub fn start(&self) -> &Start {
        self.start.get_or_init(Start::default)
    }

    pub fn abilities(&self) -> &Abilities {
        &self.start().abilities
    }

    pub fn settings(&self) -> Settings {
        *lock(&self.settings)
    }

    pub fn open_files(&self) -> Vec<Url> {
        let mut uris: Vec<_> = lock(&self.files).keys().cloned().collect();
        uris.sort_unstable();
        uris
    }

    pub fn open(self: &Arc<Self>, item: TextDocumentItem) {
        let (session, uri) = (Arc::clone(self), item.uri.clone());
        let mut files = lock(&self.files);
        let new_slot = || Slot { queue: Arc::new(Queue::new(None)), changes: Arc::default() };
        files.entry(uri).or_insert_with(new_slot).change(move |state, is_newest| {
            let file = state.insert(File::new(session, item));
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
            diagnostics::clear(&uri);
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

    /// Answers a cheap question in its turn among the edits.
    pub async fn read<T: Send + 'static>(
        &self,
        uri: &Url,
        question: impl FnOnce(&Context<'_>) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        Ok(self.with_file(uri, |file| question(&file.context())).await?.flatten())
    }

    /// The text as it is after the edits so far, for dear work that typing must not wait for.
    pub async fn snapshot(&self, uri: &Url) -> Result<Option<Snapshot>> {
        self.with_file(uri, |file| file.snapshot()).await
    }

    /// Asks from a task of its own, since tower-lsp panics on a reply that nobody waits for any more.
    pub fn ask<R>(&self, params: R::Params) -> impl Future<Output = Result<R::Result>> + use<R>
    where
        R: Request<Params: Send + 'static, Result: Send + 'static> + 'static,
    {
        let client = self.client.clone();
        let reply = tokio::spawn(async move { client.send_request::<R>(params).await });
        async { reply.await.map_err(|_panic| internal_error())? }
    }

    pub fn pull_settings(self: &Arc<Self>) {
        let items = vec![ConfigurationItem { scope_uri: None, section: Some(SECTION.into()) }];
        let (session, reply) =
            (Arc::clone(self), self.ask::<WorkspaceConfiguration>(ConfigurationParams { items }));
        tokio::spawn(async move {
            if let Some(section) = reply.await.iter().flatten().find(|section| section.is_object()) {
                session.configure(section);
            }
        });
    }

    /// What `given` leaves out goes back to how it was at the start.
    pub fn configure(&self, given: &Value) {
        let settings = self.start().settings.with(given);
        if std::mem::replace(&mut *lock(&self.settings), settings) == settings {
            return;
        }
        for uri in self.open_files() {
            self.tell(&uri, File::publish);
        }
        if self.abilities().hint_refresh {
            drop(self.ask::<InlayHintRefreshRequest>(()));
        }
        if self.abilities().lens_refresh {
            drop(self.ask::<CodeLensRefresh>(()));
        }
    }

    /// Queues a job that has no result.
    pub fn tell(&self, uri: &Url, job: impl FnOnce(&mut File) + Send + 'static) {
        if let Some(slot) = lock(&self.files).get(uri) {
            slot.queue.push(|state| _ = state.as_mut().map(job));
        }
    }
}

impl Slot {
    /// The job can ask whether no other change has been queued since.
    fn change(&self, job: impl FnOnce(&mut Option<File>, &dyn Fn() -> bool) + Send + 'static) {
        let changes = Arc::clone(&self.changes);
        let number = changes.fetch_add(1, Ordering::SeqCst) + 1;
        self.queue.push(move |state| job(state, &|| changes.load(Ordering::SeqCst) == number));
    }
}

impl Recover for Option<File> {
    fn recover(&mut self) {
        if let Some(file) = self {
            file.recover();
        }
    }
}
