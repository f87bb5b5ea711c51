//! Keeps each URI exactly as the client spelled it.
//!
//! lsp-types holds a URI as a `Url`, which normalises some (`file://wsl%24/`) and rejects others
//! (`file://server%40ssl/`). Such a URI is replaced by an alias that survives, and restored on output.

use std::borrow::Cow;
use std::fmt::Write;
use std::path::PathBuf;
use std::sync::OnceLock;

use serde_json::Value;
use tower_lsp::lsp_types::Url;

/// An alias is this prefix and the URI in hexadecimal. The prefix is random, so no user's text contains it.
static PREFIX: OnceLock<String> = OnceLock::new();

pub fn parse(uri: &str) -> Url {
    Url::parse(uri).ok().filter(|parsed| parsed.as_str() == uri).unwrap_or_else(|| {
        let mut alias = PREFIX.get_or_init(|| format!("alias-{:016x}:", fastrand::u64(..))).clone();
        for byte in uri.bytes() {
            _ = write!(alias, "{byte:02x}");
        }
        Url::parse(&alias).expect("a scheme and hexadecimal digits are a valid URL")
    })
}

/// The URI as the client spelled it.
pub fn original(uri: &Url) -> Cow<'_, str> {
    match PREFIX.get().and_then(|prefix| uri.as_str().strip_prefix(prefix)) {
        Some(digits) => from_hexadecimal(digits).into(),
        None => uri.as_str().into(),
    }
}

pub fn to_path(uri: &Url) -> Option<PathBuf> {
    Url::parse(&original(uri)).ok().filter(|uri| uri.scheme() == "file")?.to_file_path().ok()
}

/// Replaces each URI in the parameters of a message that would not survive as a `Url`.
pub fn protect(value: &mut Value) {
    match value {
        Value::Array(elements) => {
            for element in elements {
                protect(element);
            }
        }
        Value::Object(members) => {
            for (key, member) in members {
                match (key.as_str(), member) {
                    ("uri" | "href", Value::String(uri)) => *uri = parse(uri).into(),
                    // A workspace edit has URIs as keys.
                    ("changes", Value::Object(edits)) => {
                        let protected =
                            std::mem::take(edits).into_iter().map(|(uri, edits)| (parse(&uri).into(), edits));
                        *edits = protected.collect();
                    }
                    (_, member) => protect(member),
                }
            }
        }
        _ => {}
    }
}

/// Replaces each alias in JSON text by its URI.
pub fn restore(json: &str) -> Cow<'_, str> {
    let Some(prefix) = PREFIX.get() else { return json.into() };
    let mut parts = json.split(prefix);
    let mut restored = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let length = part.bytes().take_while(u8::is_ascii_hexdigit).count();
        let quoted = Value::from(from_hexadecimal(&part[..length])).to_string();
        restored += &quoted[1..quoted.len() - 1];
        restored += &part[length..];
    }
    restored.into()
}

fn from_hexadecimal(digits: &str) -> String {
    let byte = |index: usize| u8::from_str_radix(digits.get(2 * index..2 * index + 2)?, 16).ok();
    String::from_utf8_lossy(&(0..).map_while(byte).collect::<Vec<_>>()).into()
}
