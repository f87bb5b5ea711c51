//! One version of a file apart from its queue, for dear work that typing must not wait for.

use std::sync::Arc;

use ropey::Rope;
use tokio::sync::Semaphore;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;

use super::context::Context;
use super::session::Session;
use super::{MOST_WORKERS, internal_error};
use crate::common::Cancellation;
use crate::document::Document;

pub struct Snapshot {
    pub session: Arc<Session>,
    pub uri: Url,
    pub version: i32,
    pub rope: Rope,
}

impl Snapshot {
    /// Runs `work` on a fresh document, so it gives what the command line would.
    pub async fn work<T: Send + 'static>(
        self,
        work: impl FnOnce(&Context<'_>, &Cancellation) -> T + Send + 'static,
    ) -> Result<T> {
        dear_work(move |cancellation| {
            let document = Document::from_rope(self.rope);
            work(&Context::new(&self.session, &self.uri, self.version, &document), cancellation)
        })
        .await
    }
}

/// Runs `work` on another thread, and cancels it if the future is dropped. Most threads are kept for the queues.
pub async fn dear_work<T: Send + 'static>(
    work: impl FnOnce(&Cancellation) -> T + Send + 'static,
) -> Result<T> {
    static TURNS: Semaphore = Semaphore::const_new(MOST_WORKERS / 4);
    let (turn, interest) = (TURNS.acquire().await, Interest::default());
    let cancellation = interest.0.clone();
    let done = tokio::task::spawn_blocking(move || {
        let _turn = turn;
        work(&cancellation)
    });
    done.await.map_err(|_panic| internal_error())
}

#[derive(Default)]
struct Interest(Cancellation);

impl Drop for Interest {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
