//! The language server. Only this folder knows LSP types, tokio and UTF-16.
//!
//! ```text
//! stdin -framing-> transport -> router -> the file's queue -> ide/ -> output
//!                                                  \-> a snapshot, for dear work
//! ```
//!
//! The thread that reads never waits: it neither writes nor analyses.

mod abilities;
mod actions;
mod bulk;
mod commands;
mod context;
mod diagnostics;
mod enrichment;
mod file;
pub mod framing;
mod markup;
mod mending;
mod navigation;
mod output;
mod positions;
mod presentation;
mod progress;
mod queue;
mod router;
mod session;
mod settings;
mod snapshot;
mod symbols;
mod text;
mod transport;
mod view;

use std::process::ExitCode;
use std::time::Duration;

use tower_lsp::jsonrpc::{Error, ErrorCode};
use tower_lsp::lsp_types::Url;

/// Walks over groups recurse as deep as the nesting limit, with room to spare in a debug build.
pub const STACK_SIZE: usize = 64 << 20;

/// Threads start when all others are busy, and end when they have been idle.
const MOST_WORKERS: usize = 16;

/// Serves standard input and output until `exit`, or until the input closes.
pub fn serve() -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(MOST_WORKERS)
        .thread_stack_size(STACK_SIZE)
        .thread_keep_alive(Duration::from_secs(60))
        .build();
    let started = runtime.and_then(|runtime| {
        let handle = runtime.handle().clone();
        std::thread::Builder::new().spawn(move || runtime.block_on(std::future::pending::<()>()))?;
        Ok(handle)
    });
    match started {
        Ok(runtime) => {
            let _entered = runtime.enter();
            transport::run(std::io::stdin().lock())
        }
        Err(error) => {
            output::log(format_args!("could not start: {error}"));
            ExitCode::from(2)
        }
    }
}

/// The request was well formed, but cannot be done. Editors show the reason.
fn request_failed(reason: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: reason.into().into(), data: None }
}

fn not_open(uri: &Url) -> Error {
    request_failed(format!("{uri} is not open"))
}

fn internal_error() -> Error {
    Error {
        message: "llgram failed on this request; its log has the cause".into(),
        ..Error::internal_error()
    }
}
