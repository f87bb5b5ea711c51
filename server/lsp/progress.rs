//! Long work that the user can watch and cancel.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::{
    ProgressParams, ProgressParamsValue, ProgressToken, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport, notification,
};

use super::context::Context;
use super::output;
use super::queue::lock;
use super::session::Session;
use super::snapshot::Snapshot;
use crate::common::Cancellation;
use crate::ide::Progress;

/// A client that takes longer than this to agree to a progress bar gets none.
const PATIENCE: Duration = Duration::from_secs(1);

/// Runs `work` on the snapshot. `token` is the one that came with the request, if one did.
pub async fn watch<T: Send + 'static>(
    session: &Arc<Session>,
    snapshot: Snapshot,
    title: String,
    token: Option<ProgressToken>,
    work: impl FnOnce(&Context<'_>, &mut Progress<'_>) -> T + Send + 'static,
) -> Result<T> {
    let token = match token {
        None if session.abilities().progress => create_token(session).await,
        given => given,
    };
    let session = Arc::clone(session);
    let done = snapshot.work(move |context, cancellation| {
        let mut bar = token.map(|token| Bar::begin(session, token, title, cancellation));
        let mut report =
            |percentage: u8, words: &str| _ = bar.as_mut().map(|bar| bar.report(percentage, words));
        let result = work(context, &mut Progress { cancellation: cancellation.clone(), report: &mut report });
        if cancellation.is_cancelled() { Err(Error::request_cancelled()) } else { Ok(result) }
    });
    done.await?
}

async fn create_token(session: &Session) -> Option<ProgressToken> {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let token = ProgressToken::String(format!("llgram/{}", COUNT.fetch_add(1, Ordering::Relaxed)));
    let created =
        session.ask::<WorkDoneProgressCreate>(WorkDoneProgressCreateParams { token: token.clone() });
    tokio::time::timeout(PATIENCE, created).await.ok()?.ok().map(|()| token)
}

/// Ends when it is dropped, so also after a panic.
struct Bar {
    session: Arc<Session>,
    token: ProgressToken,
    percentage: Option<u8>,
}

impl Bar {
    fn begin(
        session: Arc<Session>,
        token: ProgressToken,
        title: String,
        cancellation: &Cancellation,
    ) -> Self {
        lock(&session.running).insert(token.clone(), cancellation.clone());
        let bar = Self { session, token, percentage: None };
        let begin =
            WorkDoneProgressBegin { title, cancellable: Some(true), message: None, percentage: Some(0) };
        bar.send(WorkDoneProgress::Begin(begin));
        bar
    }

    /// The protocol wants a percentage that only rises, which also bounds the number of messages.
    fn report(&mut self, percentage: u8, words: &str) {
        if Some(percentage) > self.percentage {
            self.percentage = Some(percentage);
            self.send(WorkDoneProgress::Report(WorkDoneProgressReport {
                cancellable: Some(true),
                message: Some(words.into()),
                percentage: Some(percentage.into()),
            }));
        }
    }

    fn send(&self, value: WorkDoneProgress) {
        let value = ProgressParamsValue::WorkDone(value);
        output::notify::<notification::Progress>(ProgressParams { token: self.token.clone(), value });
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        lock(&self.session.running).remove(&self.token);
        self.send(WorkDoneProgress::End(WorkDoneProgressEnd::default()));
    }
}
