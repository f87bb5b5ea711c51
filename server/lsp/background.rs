//! Expensive work. It runs on a snapshot of the file, outside the file's queue, so that typing never waits for it.

use std::sync::Arc;

use ropey::Rope;
use tokio::sync::Semaphore;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;

use super::adapter::errors::internal_error;
use super::client::Client;
use super::context::Context;
use crate::common::Cancellation;
use crate::document::Document;
use crate::ide::offers;

/// Threads start when all others are busy, and end when they have been idle.
pub const MAX_THREADS: usize = 16;

pub struct Snapshot {
    pub client: Arc<Client>,
    pub uri: Url,
    pub version: i32,
    pub rope: Rope,
    pub attempts: Arc<offers::Cache>,
}

impl Snapshot {
    /// Runs `work` on a fresh document, so the result equals that of the command line.
    pub async fn work<T: Send + 'static>(
        self,
        work: impl FnOnce(&Context<'_>, &Cancellation) -> T + Send + 'static,
    ) -> Result<T> {
        run_in_background(move |cancellation| {
            let document = Document::from_rope(self.rope);
            work(&Context::new(&self.client, &self.uri, self.version, &document), cancellation)
        })
        .await
    }
}

/// Runs `work` on another thread, and cancels it if the future is dropped. Most threads are kept for the queues.
pub async fn run_in_background<T: Send + 'static>(
    work: impl FnOnce(&Cancellation) -> T + Send + 'static,
) -> Result<T> {
    static PERMITS: Semaphore = Semaphore::const_new(MAX_THREADS / 4);
    let (permit, guard) = (PERMITS.acquire().await, CancelOnDrop::default());
    let cancellation = guard.0.clone();
    let done = tokio::task::spawn_blocking(move || {
        let _permit = permit;
        work(&cancellation)
    });
    done.await.map_err(|_panic| internal_error())
}

#[derive(Default)]
struct CancelOnDrop(Cancellation);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
