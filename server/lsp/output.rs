//! Writes frames to standard output, from any thread but the one that reads, and the log to standard error.

use std::fmt::Arguments;
use std::io::Write;

use serde::Serialize;
use tower_lsp::lsp_types::notification::{Notification, ShowMessage};
use tower_lsp::lsp_types::{MessageType, ShowMessageParams};

/// Waits for as long as the client does not read. If it never can again, the server ends.
pub fn send(message: &impl Serialize) {
    let Ok(body) = serde_json::to_vec(message) else { return };
    let mut frame = format!("Content-Length: {}\r\n\r\n", body.len()).into_bytes();
    frame.extend(body);
    let mut output = std::io::stdout().lock();
    if output.write_all(&frame).and_then(|()| output.flush()).is_err() {
        std::process::exit(1);
    }
}

pub fn notify<N: Notification>(params: N::Params) {
    #[derive(Serialize)]
    struct Envelope<P> {
        jsonrpc: &'static str,
        method: &'static str,
        params: P,
    }
    send(&Envelope { jsonrpc: "2.0", method: N::METHOD, params });
}

pub fn show_message(typ: MessageType, message: impl Into<String>) {
    notify::<ShowMessage>(ShowMessageParams { typ, message: message.into() });
}

pub fn log(message: Arguments<'_>) {
    _ = writeln!(std::io::stderr(), "llgram: {message}");
}
