//! The message loop, in the place of tower-lsp's `Server`, which ends or hangs on bad input.
//!
//! Each handler runs here up to its first await, so edits and requests reach a file's queue in the
//! order in which they were sent. The rest of it, and all writing, happens on the runtime's thread.

use std::convert::Infallible;
use std::io::BufRead;
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::sync::mpsc;
use std::time::Duration;

use futures::future::{BoxFuture, ready};
use futures::{FutureExt, SinkExt, StreamExt};
use serde::Deserialize;
use serde_json::Value;
use tower_lsp::LspService;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::lsp_types::notification::{DidChangeTextDocument, DidOpenTextDocument, Notification};
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, DidOpenTextDocumentParams, MessageType};
use tower_service::Service;

use super::framing::{Message, read_messages};
use super::router::{self, Router};
use super::{bulk, internal_error, output};

/// How long the requests before `exit`, or before the end of the input, have to be answered.
const GRACE: Duration = Duration::from_millis(500);

pub fn run(input: impl BufRead) -> ExitCode {
    let (mut service, socket) = router::service();
    let (mut calls_to_client, mut replies) = socket.split();
    tokio::spawn(async move {
        while let Some(call) = calls_to_client.next().await {
            output::send(&call);
        }
    });

    let (unanswered, all_answered) = mpsc::channel::<Infallible>();
    for message in read_messages(input) {
        let mut is_bulk = false;
        let answer = match message {
            Message::Call(call) if call.method() == "exit" => break,
            Message::Call(call) => {
                let redirected = bulk::redirected(&call);
                is_bulk = redirected.is_some();
                start(&mut service, redirected.unwrap_or(call))
            }
            Message::Fault(error) => Some(ready(Some(error)).boxed()),
            Message::Reply(reply) => {
                replies.send(reply).now_or_never();
                None
            }
        };
        if let Some(answer) = answer {
            let unanswered = unanswered.clone();
            tokio::spawn(async move {
                answer.await.inspect(|response| match response.result() {
                    Some(Value::String(json)) if is_bulk => output::send_result(response.id(), json),
                    _ => output::send(response),
                });
                drop(unanswered);
            });
        }
    }
    drop(unanswered);
    _ = all_answered.recv_timeout(GRACE);
    if service.inner().is_shut_down() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Returns what is left to do, if anything is.
fn start(service: &mut LspService<Router>, call: Request) -> Option<BoxFuture<'static, Option<Response>>> {
    let id = call.id().cloned();
    if let Some(error) = unreadable_change(&call) {
        let warning = format!("llgram could not read `{}` ({error}), so reopen the file", call.method());
        return Some(async { output::show_message(MessageType::ERROR, warning) }.map(|()| None).boxed());
    }
    let mut answer = AssertUnwindSafe(service.call(call)).catch_unwind().map(|outcome| match outcome {
        Ok(Ok(Some(response))) => Some(response),
        // tower-lsp passes over an unknown `$/` request.
        Ok(_) => Some(Response::from_error(id?, Error::method_not_found())),
        Err(_panic) => Some(Response::from_error(id?, internal_error())),
    });
    match (&mut answer).now_or_never() {
        Some(response) => Some(ready(Some(response?)).boxed()),
        None => Some(answer.boxed()),
    }
}

/// tower-lsp drops a notification that it cannot read, and the text would be wrong with no sign of it.
fn unreadable_change(call: &Request) -> Option<serde_json::Error> {
    let params = call.params().unwrap_or(&Value::Null);
    match (call.id(), call.method()) {
        (None, DidOpenTextDocument::METHOD) => DidOpenTextDocumentParams::deserialize(params).err(),
        (None, DidChangeTextDocument::METHOD) => DidChangeTextDocumentParams::deserialize(params).err(),
        _ => None,
    }
}
