//! Whether the server's memory stays flat over many edits, and over many files.

use std::process::Command;

use serde_json::json;

use crate::LLGRAM;
use crate::client::Client;
use crate::workload::Workload;

pub fn measure(workload: &Workload) {
    let text = workload.ebnf();
    println!("\n| Peak memory | After a tenth | At the end |\n|---|--:|--:|");

    let (uri, last_line) = ("file:///edited.ll", text.lines().count());
    print_growth("10,000 edits, each with new names", 10_000, |client, round| {
        if round == 0 {
            client.open(uri, &text);
        }
        let range = json!({"start": {"line": last_line, "character": 0}, "end": {"line": last_line + 1, "character": 0}});
        let change = json!({"range": range, "text": format!("rule{round}: 'token{round}' r1*;\n")});
        let document = json!({"uri": uri, "version": round + 2});
        client
            .notify("textDocument/didChange", &json!({"textDocument": document, "contentChanges": [change]}));
        client.diagnostics(round + 2);
    });

    print_growth("1,000 files, opened and closed", 1_000, |client, round| {
        let uri = format!("file:///{round}.ll");
        client.open(&uri, &text);
        client.notify("textDocument/didClose", &json!({"textDocument": {"uri": uri}}));
        // Closing clears the diagnostics.
        client.diagnostics(1);
    });
}

fn print_growth(name: &str, rounds: usize, mut step: impl FnMut(&mut Client, usize)) {
    let mut client = Client::start(Command::new(LLGRAM).arg("lsp"));
    let [early, late] = [0..rounds / 10, rounds / 10..rounds].map(|part| {
        part.for_each(|round| step(&mut client, round));
        crate::megabytes(client.peak_megabytes())
    });
    println!("| {name} | {early} | {late} |");
}
