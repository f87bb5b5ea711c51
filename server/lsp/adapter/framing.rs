//! Splits the input into messages. A bad frame loses only itself, and reading goes on to the end of the input.
//!
//! A `Content-Length` line cannot occur in JSON, where a string holds no raw line end. So such a line
//! within a body shows that the length was wrong, and it starts the next frame.

use std::io::{BufRead, Read};

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};

use super::sanitize::{self, without_lone_surrogates};

/// Far above the limit on a file, so that a longer file can still be edited back to within it.
const MAX_BODY_LENGTH: u64 = 512 << 20;

/// Of a line outside a body, only this many bytes at its end are kept.
const MAX_HEADER_LENGTH: usize = 256;

#[derive(Debug)]
pub enum Message {
    /// A request or a notification.
    Call(Request),
    Reply(Response),
    /// Not a message. This is the error to answer with.
    Invalid(Response),
}

pub fn read_messages(input: impl BufRead) -> impl Iterator<Item = Message> {
    let mut frames = Frames { input, line: Vec::new() };
    std::iter::from_fn(move || {
        Some(match frames.next_body()? {
            Ok(body) => decode(body),
            Err(reason) => invalid_message(Id::Null, Error::parse_error(), reason),
        })
    })
}

struct Frames<R> {
    input: R,
    /// What has been read of the next header line.
    line: Vec<u8>,
}

impl<R: BufRead> Frames<R> {
    /// `None` at the end of the input.
    fn next_body(&mut self) -> Option<Result<Vec<u8>, String>> {
        Some(match self.read_headers()? {
            Some(length) if length <= MAX_BODY_LENGTH => Ok(self.read_body(length)?),
            Some(_) => Err(format!("a message may have {} MiB at most", MAX_BODY_LENGTH >> 20)),
            None => Err("a frame needs a Content-Length header with a number".into()),
        })
    }

    fn read_headers(&mut self) -> Option<Option<u64>> {
        let (mut length, mut has_header) = (None, false);
        loop {
            let line = self.read_line()?;
            if !line.trim_ascii().is_empty() {
                length = content_length(&line).or(length);
                has_header = true;
            } else if has_header {
                return Some(length);
            }
        }
    }

    fn read_line(&mut self) -> Option<Vec<u8>> {
        while !self.line.ends_with(b"\n") {
            self.line.drain(..self.line.len().saturating_sub(MAX_HEADER_LENGTH));
            let read = self.input.by_ref().take(1 << 16).read_until(b'\n', &mut self.line).ok()?;
            (read > 0).then_some(())?;
        }
        Some(std::mem::take(&mut self.line))
    }

    fn read_body(&mut self, length: u64) -> Option<Vec<u8>> {
        let (mut body, mut rest) = (Vec::new(), self.input.by_ref().take(length));
        while rest.limit() > 0 {
            let line_start = body.len();
            (rest.read_until(b'\n', &mut body).ok()? > 0).then_some(())?;
            if body.ends_with(b"\n") && content_length(&body[line_start..]).is_some() {
                break;
            }
        }
        // A length that was too large has consumed the start of the next header.
        let is_in_header = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-: \r\n".contains(byte);
        let excess = body.iter().rev().take(MAX_HEADER_LENGTH).take_while(is_in_header).count();
        self.line = body[body.len() - excess..].trim_ascii_start().to_vec();
        if content_length(&self.line).is_none() && !is_start_of_header(&self.line) {
            self.line.clear();
        }
        body.truncate(body.len() - self.line.len());
        Some(body)
    }
}

const HEADER: &[u8] = b"content-length:";

/// The header may follow the remains of a broken frame on its line.
fn content_length(line: &[u8]) -> Option<u64> {
    let line = line.trim_ascii_end();
    let digit_count = line.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    let (name, digits) = line.split_at(line.len() - digit_count);
    let name = name.trim_ascii_end();
    let is_header = name[name.len().saturating_sub(HEADER.len())..].eq_ignore_ascii_case(HEADER);
    (is_header && digit_count > 0).then(|| String::from_utf8_lossy(digits).parse().unwrap_or(u64::MAX))
}

fn is_start_of_header(text: &[u8]) -> bool {
    let text = text.trim_ascii_end();
    HEADER.get(..text.len()).is_some_and(|start| start.eq_ignore_ascii_case(text))
}

fn decode(body: Vec<u8>) -> Message {
    let text = String::from_utf8(body).unwrap_or_else(|bad| String::from_utf8_lossy(bad.as_bytes()).into());
    match serde_json::from_str(&text).or_else(|_| serde_json::from_str(&without_lone_surrogates(text))) {
        Ok(value) => classify(value),
        Err(error) => {
            invalid_message(Id::Null, Error::parse_error(), format!("the message is not JSON: {error}"))
        }
    }
}

fn classify(mut value: Value) -> Message {
    let id = value.get("id").map(|id| serde_json::from_value::<Id>(id.clone()));
    let invalid = |id, reason: &str| invalid_message(id, Error::invalid_request(), reason.into());
    let Ok(id) = id.transpose() else { return invalid(Id::Null, "an id is an integer or a string") };
    if let Some(method) = value["method"].as_str().map(String::from) {
        let params = sanitize::params(&method, value.get_mut("params").map(Value::take).unwrap_or_default());
        let mut call = Request::build(method);
        if let Some(params) = params {
            call = call.params(params);
        }
        if let Some(id) = id {
            call = call.id(id);
        }
        return Message::Call(call.finish());
    }
    match (id, value.get("error").filter(|error| !error.is_null()), value.get("result")) {
        (Some(id), Some(error), _) => {
            let error = serde_json::from_value(error.clone()).unwrap_or_else(|_| Error::internal_error());
            Message::Reply(Response::from_error(id, error))
        }
        (Some(id), None, Some(result)) => Message::Reply(Response::from_ok(id, result.clone())),
        (id, ..) => invalid(id.unwrap_or_default(), "a message needs a method, a result or an error"),
    }
}

fn invalid_message(id: Id, kind: Error, reason: String) -> Message {
    Message::Invalid(Response::from_error(id, Error { message: reason.into(), ..kind }))
}
