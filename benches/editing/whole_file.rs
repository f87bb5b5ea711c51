//! The requests about a whole file, which an editor sends as it opens one and after a pause in typing.

use std::process::Command;
use std::time::Instant;

use serde_json::json;

use crate::client::Client;
use crate::workload::Workload;
use crate::{LLGRAM, median, megabytes, milliseconds};

const METHODS: [&str; 5] =
    ["semanticTokens/full", "documentSymbol", "codeLens", "foldingRange", "formatting"];

pub fn measure(size: usize) {
    let mut client = Client::start(Command::new(LLGRAM).arg("lsp"));
    let uri = "file:///whole.ll";
    client.open(uri, &Workload::new(size).ebnf());
    let params = json!({"textDocument": {"uri": uri}, "options": {"tabSize": 4, "insertSpaces": true}});
    let times = METHODS.map(|method| {
        let once = |_| {
            let start = Instant::now();
            assert!(!client.request(&format!("textDocument/{method}"), &params).is_null());
            client.last_arrival - start
        };
        milliseconds(median((0..5).map(once).collect()))
    });
    println!("\n| Rules | {} | Peak memory |\n|{}", METHODS.join(" | "), "--:|".repeat(METHODS.len() + 2));
    println!("| {size} | {} | {} |", times.join(" | "), megabytes(client.peak_megabytes()));
}
