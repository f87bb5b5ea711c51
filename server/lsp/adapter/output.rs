//! Writes frames to standard output. A write can block, so the thread that reads the input must not call this.

use std::io::Write;

use serde::Serialize;
use serde_json::json;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Id, Result};
use tower_lsp::lsp_types::MessageType;
use tower_lsp::lsp_types::request::Request;

use super::errors::internal_error;
use super::uris;

pub fn send(message: &impl Serialize) {
    if let Ok(body) = serde_json::to_string(message) {
        send_frame(&body);
    }
}

/// `result` is JSON already.
pub fn send_result(id: &Id, result: &str) {
    send_frame(&format!(r#"{{"jsonrpc":"2.0","id":{},"result":{result}}}"#, json!(id)));
}

pub fn notify(method: &str, params: impl Serialize) {
    if let Ok(params) = serde_json::to_string(&params) {
        send_frame(&format!(r#"{{"jsonrpc":"2.0","method":"{method}","params":{params}}}"#));
    }
}

pub fn show_message(kind: MessageType, message: String) {
    notify("window/showMessage", json!({ "type": kind, "message": message }));
}

pub struct Connection(pub Client);

impl Connection {
    /// Sends a request to the client from a task of its own, which takes the reply even if the caller has gone.
    pub fn request<R>(&self, params: R::Params) -> impl Future<Output = Result<R::Result>> + use<R>
    where
        R: Request<Params: Send + 'static, Result: Send + 'static> + 'static,
    {
        let client = self.0.clone();
        let reply = tokio::spawn(async move { client.send_request::<R>(params).await });
        async { reply.await.map_err(|_panic| internal_error())? }
    }
}

/// Blocks while the client does not read. If the output is closed, the server exits.
fn send_frame(body: &str) {
    let body = uris::restore(body);
    let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
    let mut output = std::io::stdout().lock();
    if output.write_all(frame.as_bytes()).and_then(|()| output.flush()).is_err() {
        std::process::exit(1);
    }
}
