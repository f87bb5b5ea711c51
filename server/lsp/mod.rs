//! The language server. Only this folder knows LSP types, tokio and UTF-16.
//!
//! ```text
//! stdin -> adapter/ -> router -> handlers/ -> the file's queue -> ide/ -> stdout
//!                                         |-> its replica, for a pass over the whole file
//!                                         \-> a snapshot, for expensive work
//! ```
//!
//! The thread that reads the input never blocks on anything else: it neither writes nor analyses.

mod adapter;
mod background;
mod capabilities;
mod client;
mod context;
mod diagnostics;
mod enrichment;
mod file;
mod handlers;
mod positions;
mod progress;
mod queue;
mod repairs;
mod replica;
mod reports;
mod revisions;
mod router;
mod session;
mod settings;
mod status;
mod text;

#[cfg(feature = "internals")]
pub use adapter::framing;

use std::process::ExitCode;
use std::time::Duration;

/// Walks over groups recurse as deep as the nesting limit. This leaves a margin even in a debug build.
pub const STACK_SIZE: usize = 64 << 20;

/// Serves standard input and output until `exit`, or until the input closes.
pub fn serve() -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .max_blocking_threads(background::MAX_THREADS)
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
            adapter::message_loop::run(std::io::stdin().lock(), router::service())
        }
        Err(error) => {
            eprintln!("llgram: could not start: {error}");
            ExitCode::from(2)
        }
    }
}
