//! Writes frames to standard output, from any thread but the one that reads, and the log to standard error.

use std::fmt::Arguments;
use std::io::Write;

use serde::Serialize;
use serde_json::json;
use tower_lsp::jsonrpc::Id;
use tower_lsp::lsp_types::notification::{Notification, ShowMessage};
use tower_lsp::lsp_types::{MessageType, ShowMessageParams};

pub fn send(message: &impl Serialize) {
    if let Ok(body) = serde_json::to_string(message) {
        send_frame(&body);
    }
}

/// `result` is JSON already.
pub fn send_result(id: &Id, result: &str) {
    send_frame(&format!(r#"{{"jsonrpc":"2.0","id":{},"result":{result}}}"#, json!(id)));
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

/// Waits for as long as the client does not read. If it never can again, the server ends.
fn send_frame(body: &str) {
    let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
    let mut output = std::io::stdout().lock();
    if output.write_all(frame.as_bytes()).and_then(|()| output.flush()).is_err() {
        std::process::exit(1);
    }
}
