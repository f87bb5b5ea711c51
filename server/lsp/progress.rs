//! Long work that the user can watch and cancel.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::{ProgressToken, WorkDoneProgressCreateParams};

use super::adapter::output;
use super::background::Snapshot;
use super::client::Client;
use super::context::Context;
use super::queue::lock;
use crate::common::Cancellation;
use crate::ide::Progress;

/// Quicker work gets no progress bar. It would only flicker, and a client that blocks while it waits for
/// the result cannot answer the request for a token.
const DELAY: Duration = Duration::from_millis(400);

/// Runs `work` on the snapshot. `token` is the one that came with the request, if one did.
pub async fn run_with_progress<T: Send + 'static>(
    snapshot: Snapshot,
    title: String,
    token: Option<ProgressToken>,
    work: impl FnOnce(&Context<'_>, &mut Progress<'_>) -> T + Send + 'static,
) -> Result<T> {
    let client = Arc::clone(&snapshot.client);
    let done = snapshot.work(move |context, cancellation| {
        // This thread owns the bar, so the bar ends with the work and before the response.
        let bar = BarSlot::open(client, token, title, cancellation.clone());
        let mut report = |percentage: u8, words: &str| {
            if let BarState::Shown(bar) = &mut *lock(&bar.0) {
                bar.report(percentage, words);
            }
        };
        let result = work(context, &mut Progress { cancellation: cancellation.clone(), report: &mut report });
        if cancellation.is_cancelled() { Err(Error::request_cancelled()) } else { Ok(result) }
    });
    done.await?
}

/// The progress bar of one piece of work. The work never waits for it.
struct BarSlot(Arc<Mutex<BarState>>);

enum BarState {
    NotYetShown,
    Shown(Bar),
    Finished,
}

impl BarSlot {
    fn open(
        client: Arc<Client>,
        token: Option<ProgressToken>,
        title: String,
        cancellation: Cancellation,
    ) -> Self {
        let state = Arc::new(Mutex::new(BarState::NotYetShown));
        if let Some(token) = token {
            *lock(&state) = BarState::Shown(Bar::begin(client, token, title, &cancellation));
        } else if client.capabilities().progress {
            let state = Arc::clone(&state);
            tokio::spawn(async move {
                tokio::time::sleep(DELAY).await;
                let is_running = matches!(*lock(&state), BarState::NotYetShown);
                if is_running && let Some(token) = create_token(&client).await {
                    let mut state = lock(&state);
                    if matches!(*state, BarState::NotYetShown) {
                        *state = BarState::Shown(Bar::begin(client, token, title, &cancellation));
                    }
                }
            });
        }
        Self(state)
    }
}

impl Drop for BarSlot {
    fn drop(&mut self) {
        *lock(&self.0) = BarState::Finished;
    }
}

async fn create_token(client: &Client) -> Option<ProgressToken> {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let token = ProgressToken::String(format!("llgram/{}", COUNT.fetch_add(1, Ordering::Relaxed)));
    let created = client
        .connection
        .request::<WorkDoneProgressCreate>(WorkDoneProgressCreateParams { token: token.clone() });
    created.await.ok().map(|()| token)
}

/// Ends when it is dropped, so also after a panic.
struct Bar {
    client: Arc<Client>,
    token: ProgressToken,
    percentage: Option<u8>,
}

impl Bar {
    fn begin(client: Arc<Client>, token: ProgressToken, title: String, cancellation: &Cancellation) -> Self {
        lock(&client.running).insert(token.clone(), cancellation.clone());
        let bar = Self { client, token, percentage: None };
        bar.send(json!({ "kind": "begin", "title": title, "cancellable": true, "percentage": 0 }));
        bar
    }

    /// The protocol wants a percentage that only rises, which also bounds the number of messages.
    fn report(&mut self, percentage: u8, words: &str) {
        if Some(percentage) > self.percentage {
            self.percentage = Some(percentage);
            self.send(json!({ "kind": "report", "message": words, "percentage": percentage }));
        }
    }

    fn send(&self, value: Value) {
        output::notify("$/progress", json!({ "token": self.token, "value": value }));
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        lock(&self.client.running).remove(&self.token);
        self.send(json!({ "kind": "end" }));
    }
}
