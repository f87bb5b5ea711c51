//! The deadline for computing expensive assists while they are listed. Those that miss it are computed when chosen.

use std::sync::Arc;
use std::time::Duration;

use tower_lsp::jsonrpc::Result;

use crate::common::Cancellation;
use crate::ide::offers::{Effort, Offer};
use crate::lsp::background::Snapshot;
use crate::lsp::context::Context;

/// Up to this size, only their step budgets bound the assists, so the offers are the same on any machine.
pub const SMALL_FILE: usize = 4 << 10;

/// Up to this size, they share [`TIME_LIMIT`]. In a longer file they are offered untried.
pub const ORDINARY_FILE: usize = 64 << 10;

/// A user who opens the menu of fixes waits this long at most, and only once for each version.
const TIME_LIMIT: Duration = Duration::from_secs(1);

pub async fn with_effort<T: Send + 'static>(
    snapshot: Snapshot,
    is_required: impl Fn(&Offer) -> bool + Send + 'static,
    answer: impl FnOnce(&Context<'_>, &Effort<'_>) -> T + Send + 'static,
) -> Result<T> {
    let (size, cache) = (snapshot.rope.len_bytes(), Arc::clone(&snapshot.attempts));
    let answered = snapshot.work(move |context, cancellation| {
        let deadline = if size <= SMALL_FILE { cancellation.clone() } else { Cancellation::default() };
        if size > ORDINARY_FILE {
            deadline.cancel();
        } else if size > SMALL_FILE {
            let deadline = deadline.clone();
            tokio::spawn(async move {
                tokio::time::sleep(TIME_LIMIT).await;
                deadline.cancel();
            });
        }
        answer(
            context,
            &Effort { cancellation, deadline: &deadline, is_required: &is_required, cache: &cache },
        )
    });
    answered.await
}
