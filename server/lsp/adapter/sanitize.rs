//! Repairs a malformed message where that is possible, because one lost edit leaves a file out of sync.

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Request;
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, DidOpenTextDocumentParams};

use super::uris;

/// The parameters of a call, in a form that tower-lsp accepts.
pub fn params(method: &str, mut params: Value) -> Option<Value> {
    clamp_positions(&mut params);
    uris::protect(&mut params);
    match method {
        // One unknown enumeration value would fail the request. So all of it travels as JSON, in the one
        // field that has no type.
        "initialize" => Some(json!({ "capabilities": {}, "initializationOptions": params })),
        "initialized" => Some(json!({})),
        "shutdown" => None,
        _ => Some(params).filter(|params| !params.is_null()),
    }
}

/// Some clients write -1, or the largest number that they have, for a position outside the text.
fn clamp_positions(value: &mut Value) {
    match value {
        Value::Array(elements) => {
            for element in elements {
                clamp_positions(element);
            }
        }
        Value::Object(members) => {
            for (key, member) in members {
                match (key.as_str(), member.as_f64()) {
                    ("line" | "character" | "rangeLength", Some(number)) => *member = (number as u32).into(),
                    _ => clamp_positions(member),
                }
            }
        }
        _ => {}
    }
}

/// U+FFFD takes as many UTF-16 units as the lone surrogate that it replaces, so positions stay right.
pub fn without_lone_surrogates(mut json: String) -> String {
    const ESCAPE_LENGTH: usize = r"\u0000".len();
    let unit_at = |json: &str, offset: usize| {
        u16::from_str_radix(json.get(offset..offset + ESCAPE_LENGTH)?.strip_prefix(r"\u")?, 16).ok()
    };
    let mut from = 0;
    while let Some(offset) = (from..json.len()).find(|&offset| json.as_bytes()[offset] == b'\\') {
        from = offset + 2;
        match (unit_at(&json, offset), unit_at(&json, offset + ESCAPE_LENGTH)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => from = offset + 2 * ESCAPE_LENGTH,
            (Some(0xD800..0xE000), _) => json.replace_range(offset..offset + ESCAPE_LENGTH, r"\ufffd"),
            _ => {}
        }
    }
    json
}

/// Why tower-lsp would drop this change of a text, if it would. The user must be told.
pub fn unreadable_change(call: &Request) -> Option<serde_json::Error> {
    let params = call.params().unwrap_or(&Value::Null);
    match (call.id(), call.method()) {
        (None, "textDocument/didOpen") => DidOpenTextDocumentParams::deserialize(params).err(),
        (None, "textDocument/didChange") => DidChangeTextDocumentParams::deserialize(params).err(),
        _ => None,
    }
}
