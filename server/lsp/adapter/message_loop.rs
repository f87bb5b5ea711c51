//! The message loop, which replaces tower-lsp's `Server`.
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
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::lsp_types::MessageType;
use tower_lsp::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use super::errors::internal_error;
use super::framing::{Message, read_messages};
use super::{output, raw_results, sanitize};

/// After `exit` or the end of the input, open requests get this long to finish.
const GRACE_PERIOD: Duration = Duration::from_millis(500);

pub fn run<S: LanguageServer>(
    input: impl BufRead,
    (mut service, socket): (LspService<S>, ClientSocket),
) -> ExitCode {
    let (mut calls_to_client, mut replies) = socket.split();
    tokio::spawn(async move {
        while let Some(call) = calls_to_client.next().await {
            output::send(&call);
        }
    });

    let (mut is_initialized, mut is_shut_down) = (false, false);
    // Each open request holds a sender, so the channel closes when the last one is answered.
    let (unanswered, all_answered) = mpsc::channel::<Infallible>();
    for message in read_messages(input) {
        let mut is_raw = false;
        let answer = match message {
            Message::Call(call) if call.method() == "exit" => break,
            Message::Call(call) => {
                is_initialized |= call.method() == "initialize";
                is_shut_down |= is_initialized && call.method() == "shutdown";
                let redirected = raw_results::redirect(&call);
                is_raw = redirected.is_some();
                start(&mut service, redirected.unwrap_or(call))
            }
            Message::Invalid(error) => Some(ready(Some(error)).boxed()),
            Message::Reply(reply) => {
                replies.send(reply).now_or_never();
                None
            }
        };
        if let Some(answer) = answer {
            let unanswered = unanswered.clone();
            tokio::spawn(async move {
                answer.await.inspect(|response| match response.result() {
                    Some(Value::String(json)) if is_raw => output::send_result(response.id(), json),
                    _ => output::send(response),
                });
                drop(unanswered);
            });
        }
    }
    drop(unanswered);
    _ = all_answered.recv_timeout(GRACE_PERIOD);
    if is_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Runs the handler up to its first await. Returns the rest of it, unless it is done and has no response.
fn start<S: LanguageServer>(
    service: &mut LspService<S>,
    call: Request,
) -> Option<BoxFuture<'static, Option<Response>>> {
    let id = call.id().cloned();
    if let Some(error) = sanitize::unreadable_change(&call) {
        let warning = format!("llgram could not read `{}` ({error}), so reopen the file", call.method());
        return Some(async { output::show_message(MessageType::ERROR, warning) }.map(|()| None).boxed());
    }
    let mut answer = AssertUnwindSafe(service.call(call)).catch_unwind().map(|outcome| match outcome {
        Ok(Ok(Some(response))) => Some(response),
        // tower-lsp ignores an unknown `$/` request.
        Ok(_) => Some(Response::from_error(id?, Error::method_not_found())),
        Err(_panic) => Some(Response::from_error(id?, internal_error())),
    });
    match (&mut answer).now_or_never() {
        Some(response) => Some(ready(Some(response?)).boxed()),
        None => Some(answer.boxed()),
    }
}
