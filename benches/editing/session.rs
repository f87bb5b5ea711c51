//! One server, one file: open it, then make and take back each kind of edit.

use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::client::Client;
use crate::workload::Workload;
use crate::{LLGRAM, median};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Peer {
    Llgram,
    Lelwel,
}

/// Types `text` right after the first `after` in the file.
pub struct Scenario {
    pub name: &'static str,
    after: &'static str,
    text: &'static str,
    /// How many diagnostics llgram must then report, so that a wrong answer is never timed.
    diagnostics: usize,
}

pub const SCENARIOS: [Scenario; 6] = [
    Scenario { name: "Comment", after: "| 't305';", text: " // note", diagnostics: 0 },
    Scenario { name: "Leaf rule", after: "leaf: ", text: "'t306' | ", diagnostics: 0 },
    Scenario { name: "Inner rule", after: "\nr50: ", text: "'t307' r11 't250' r23 | ", diagnostics: 0 },
    Scenario { name: "New rule", after: "| 't305';\n", text: "fresh: 't306' r30;\n", diagnostics: 1 },
    Scenario { name: "Half-typed rule", after: "| 't305';\n", text: "fresh: ('t306' | \n", diagnostics: 2 },
    Scenario { name: "Rule that all depend on", after: "atom: ", text: "'t303' | ", diagnostics: 0 },
];

pub struct Figures {
    pub open: Duration,
    pub edits: [Duration; SCENARIOS.len()],
    pub hover: Duration,
    pub peak_megabytes: Option<usize>,
}

pub fn measure(peer: Peer, workload: &Workload) -> Figures {
    let (text, rounds) = match peer {
        Peer::Llgram => (workload.ebnf(), 20),
        Peer::Lelwel => (workload.lelwel(), 2),
    };
    // lelwel-ls writes a parser beside the file, so that is in a folder of its own.
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("grammar.llw");
    std::fs::write(&path, &text).unwrap();
    let document = json!({"uri": format!("file://{}", path.display()), "languageId": "llgram", "version": 1, "text": text});

    let began = Instant::now();
    let client = match peer {
        Peer::Llgram => Client::start(Command::new(LLGRAM).arg("lsp")),
        Peer::Lelwel => Client::start(Command::new("lelwel-ls").current_dir(&folder)),
    };
    let mut session = Session { peer, client, uri: document["uri"].clone(), text: &text, version: 1 };
    session.client.notify("textDocument/didOpen", &json!({"textDocument": document}));
    let found = session.client.diagnostics(1);
    let open = began.elapsed();
    assert!(found.iter().all(|diagnostic| diagnostic["severity"] != 1), "{:?}", found.first());

    let edits = SCENARIOS
        .map(|scenario| median((0..rounds).flat_map(|_| session.make_and_take_back(&scenario)).collect()));
    let hover = json!({"textDocument": {"uri": session.uri}, "position": position(&text, text.find("leaf: ").unwrap())});
    let hover = median(
        (0..2 * rounds).map(|_| timed(|| session.client.request("textDocument/hover", &hover)).0).collect(),
    );
    Figures { open, edits, hover, peak_megabytes: session.client.peak_megabytes() }
}

struct Session<'a> {
    peer: Peer,
    client: Client,
    uri: Value,
    text: &'a str,
    version: usize,
}

impl Session<'_> {
    fn make_and_take_back(&mut self, scenario: &Scenario) -> [Duration; 2] {
        let start = self.text.find(scenario.after).unwrap() + scenario.after.len();
        let edited = [&self.text[..start], scenario.text, &self.text[start..]].concat();
        let (from, to) = (position(&edited, start), position(&edited, start + scenario.text.len()));
        let changes = match self.peer {
            Peer::Llgram => [
                json!({"range": {"start": from, "end": from}, "text": scenario.text}),
                json!({"range": {"start": from, "end": to}, "text": ""}),
            ],
            // It takes only whole texts.
            Peer::Lelwel => [json!({"text": edited}), json!({"text": self.text})],
        };
        [(&changes[0], scenario.diagnostics), (&changes[1], 0)].map(|(change, expected)| {
            self.version += 1;
            let params = json!({"textDocument": {"uri": self.uri, "version": self.version}, "contentChanges": [change]});
            let (time, found) = timed(|| {
                self.client.notify("textDocument/didChange", &params);
                self.client.diagnostics(self.version)
            });
            assert!(self.peer != Peer::Llgram || found.len() == expected, "{}: {:?}", scenario.name, found.first());
            time
        })
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (Duration, T) {
    let began = Instant::now();
    let result = work();
    (began.elapsed(), result)
}

/// The workload is ASCII.
fn position(text: &str, offset: usize) -> Value {
    let line_start = text[..offset].rfind('\n').map_or(0, |end| end + 1);
    json!({"line": text[..offset].matches('\n').count(), "character": offset - line_start})
}
