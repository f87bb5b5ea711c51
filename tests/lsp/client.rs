//! A small editor. It fails the test if the server writes anything but frames, or keeps it waiting.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

pub const URI: &str = "file:///grammars/open.ll";
pub const EXPRESSIONS: &str = "E -> E + T | T\nT -> int | int * T | ( E )\n";

/// Only a hang takes this long.
const TIMEOUT: Duration = Duration::from_secs(120);

pub struct Editor {
    pub server: Child,
    pub offer: Value,
    /// The text of `URI`, and where `‸` stood in it.
    pub text: String,
    pub cursor: usize,
    pub version: i64,
    /// What the server sent that no test has asked for yet.
    pub inbox: Vec<Value>,
    /// Whether the server's requests get a reply as they arrive.
    pub replies: bool,
    pub settings: Value,
    messages: Receiver<Value>,
    last_id: i64,
}

/// All that a modern editor can do.
pub fn rich() -> Value {
    json!({
        "textDocument": {
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1, 2] } },
            "codeAction": {
                "codeActionLiteralSupport": { "codeActionKind": { "valueSet": [] } },
                "resolveSupport": { "properties": ["edit"] },
                "disabledSupport": true,
            },
            "rename": { "prepareSupport": true },
            "definition": { "linkSupport": true },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
        },
        "workspace": { "applyEdit": true, "workspaceEdit": { "documentChanges": true } },
        "window": { "workDoneProgress": true },
        "experimental": { "llgramStatus": true, "llgramOutcome": true, "llgramExplicitCompletion": true },
    })
}

impl Editor {
    pub fn uninitialised() -> Self {
        let mut command = crate::support::command::command();
        command.args(["lsp", "--stdio"]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut server = command.spawn().unwrap();
        let (mut output, (sender, messages)) = (BufReader::new(server.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_frame(&mut output)).try_for_each(|frame| sender.send(frame))
        });
        Self {
            server,
            offer: Value::Null,
            text: String::new(),
            cursor: 0,
            version: 0,
            inbox: Vec::new(),
            replies: true,
            settings: Value::Null,
            messages,
            last_id: 0,
        }
    }

    pub fn start(params: Value) -> Self {
        let mut editor = Self::uninitialised();
        editor.offer = editor.request("initialize", params)["capabilities"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn with_capabilities(capabilities: Value, text: &str) -> Self {
        let mut editor = Self::start(json!({ "capabilities": capabilities }));
        editor.open(text);
        editor
    }

    pub fn with(text: &str) -> Self {
        Self::with_capabilities(rich(), text)
    }

    pub fn with_settings(settings: Value, text: &str) -> Self {
        let mut editor = Self::start(json!({ "capabilities": rich(), "initializationOptions": settings }));
        editor.open(text);
        editor
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.server.stdin.as_mut().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        self.write(frame(message.to_string()));
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    /// Sends a request without waiting, and returns its id.
    pub fn begin(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        self.send(json!({ "id": self.last_id, "method": method, "params": params }));
        self.last_id
    }

    pub fn response(&mut self, id: i64) -> Value {
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.begin(method, params);
        let mut response = self.response(id);
        assert!(response.get("error").is_none(), "{method}: {response}");
        response["result"].take()
    }

    pub fn refusal(&mut self, method: &str, params: Value) -> Value {
        let id = self.begin(method, params);
        let response = self.response(id);
        response.get("error").unwrap_or_else(|| panic!("{method} succeeded: {response}")).clone()
    }

    /// The parameters that name the open file and the cursor, with `more`.
    pub fn here(&self, mut more: Value) -> Value {
        more["textDocument"] = json!({ "uri": URI });
        more["position"] = self.position(self.cursor);
        more
    }

    /// A `textDocument/` request at the cursor.
    pub fn ask(&mut self, method: &str, more: Value) -> Value {
        self.request(&format!("textDocument/{method}"), self.here(more))
    }

    /// The code actions for the first diagnostic, as a user's key press asks for them.
    pub fn actions(&mut self, only: Value) -> Vec<Value> {
        let first = self.diagnostics().remove(0);
        let context = json!({ "diagnostics": [first], "only": only, "triggerKind": 1 });
        list(&self.ask("codeAction", json!({ "range": first["range"], "context": context })))
    }

    pub fn execute(&mut self, command: &Value) {
        let params = json!({ "command": command["command"], "arguments": command["arguments"] });
        self.request("workspace/executeCommand", params);
    }

    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.inbox.iter().position(&is_wanted) {
            return self.inbox.remove(index);
        }
        loop {
            let message = self.messages.recv_timeout(TIMEOUT).expect("no message from the server");
            if self.replies && message.get("id").is_some() && message.get("method").is_some() {
                self.reply(&message);
            }
            if is_wanted(&message) {
                return message;
            }
            self.inbox.push(message);
        }
    }

    pub fn reply(&mut self, request: &Value) {
        let result = match request["method"].as_str().unwrap() {
            "workspace/applyEdit" => json!({ "applied": true }),
            "workspace/configuration" => json!([self.settings]),
            _ => Value::Null,
        };
        self.send(json!({ "id": request["id"], "result": result }));
    }

    /// The parameters of the next call of `method` by the server.
    pub fn call(&mut self, method: &str) -> Value {
        self.wait_for(|message| message["method"] == method)["params"].take()
    }

    pub fn open(&mut self, text: &str) {
        (self.cursor, self.text) = (text.find('‸').unwrap_or(0), text.replace('‸', ""));
        self.version += 1;
        self.open_other(URI, &self.text.clone());
    }

    pub fn open_other(&mut self, uri: &str, text: &str) {
        let item = json!({ "uri": uri, "languageId": "llgram", "version": self.version, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub fn close(&mut self, uri: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
    }

    /// Leaves `text` alone.
    pub fn send_changes(&mut self, changes: Value) {
        self.version += 1;
        let file = json!({ "uri": URI, "version": self.version });
        self.notify("textDocument/didChange", json!({ "textDocument": file, "contentChanges": changes }));
    }

    pub fn edit(&mut self, range: std::ops::Range<usize>, text: &str) {
        self.send_changes(json!([{ "range": self.range(range.clone()), "text": text }]));
        self.text.replace_range(range, text);
    }

    pub fn replace(&mut self, old: &str, new: &str) {
        let start = self.text.find(old).unwrap();
        self.edit(start..start + old.len(), new);
    }

    pub fn set_text(&mut self, text: &str) {
        self.send_changes(json!([{ "text": text }]));
        self.text = text.into();
    }

    /// The next diagnostics of the newest version.
    pub fn diagnostics(&mut self) -> Vec<Value> {
        self.diagnostics_of(URI)
    }

    pub fn diagnostics_of(&mut self, uri: &str) -> Vec<Value> {
        let version = self.version;
        let published = self.wait_for(|message| {
            let params = &message["params"];
            params["diagnostics"].is_array() && params["uri"] == uri && params["version"] == version
        });
        list(&published["params"]["diagnostics"])
    }

    pub fn codes(&mut self) -> Vec<String> {
        strings(&json!(self.diagnostics()), "code")
    }

    pub fn position(&self, offset: usize) -> Value {
        let before = self.text[..offset].replace("\r\n", "\n");
        let last = before.rsplit(['\n', '\r']).next().unwrap();
        json!({ "line": before.matches(['\n', '\r']).count(), "character": self.width(last) })
    }

    pub fn range(&self, range: std::ops::Range<usize>) -> Value {
        json!({ "start": self.position(range.start), "end": self.position(range.end) })
    }

    pub fn offset(&self, position: &Value) -> usize {
        let mut offsets = (0..=self.text.len()).filter(|&offset| self.is_position(offset));
        offsets.find(|&offset| self.position(offset) == *position).unwrap_or_else(|| panic!("no {position}"))
    }

    /// Whether a cursor can stand at `offset`.
    pub fn is_position(&self, offset: usize) -> bool {
        self.text
            .split_at_checked(offset)
            .is_some_and(|(before, after)| !(before.ends_with('\r') && after.starts_with('\n')))
    }

    pub fn slice(&self, range: &Value) -> &str {
        &self.text[self.offset(&range["start"])..self.offset(&range["end"])]
    }

    /// The text with each range in `«»`.
    pub fn marked(&self, found: &Value, key: &str) -> String {
        let mark = |found: &Value| json!({ "range": found[key], "newText": format!("«{}»", self.slice(&found[key])) });
        self.edited(&list(found).iter().map(mark).collect())
    }

    /// The text after a list of edits, or after a workspace edit in either form.
    pub fn edited(&self, edit: &Value) -> String {
        let forms = [edit, &edit["changes"][URI], &edit["documentChanges"][0]["edits"]];
        let mut edits = list(forms.into_iter().find(|form| form.is_array()).expect("no edit"));
        edits.sort_by_key(|edit| self.offset(&edit["range"]["start"]));
        let mut text = self.text.clone();
        for edit in edits.iter().rev() {
            let range = self.offset(&edit["range"]["start"])..self.offset(&edit["range"]["end"]);
            text.replace_range(range, edit["newText"].as_str().unwrap());
        }
        text
    }

    pub fn exit_status(&mut self) -> Option<i32> {
        let started = Instant::now();
        while self.server.try_wait().unwrap().is_none() {
            assert!(started.elapsed() < TIMEOUT, "the server is still running");
            std::thread::sleep(Duration::from_millis(5));
        }
        self.server.wait().unwrap().code()
    }

    fn width(&self, text: &str) -> usize {
        if self.offer["positionEncoding"] == "utf-8" { text.len() } else { text.encode_utf16().count() }
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

pub fn frame(body: impl AsRef<[u8]>) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.as_ref().len()).as_bytes(), body.as_ref()].concat()
}

pub fn list(value: &Value) -> Vec<Value> {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list")).clone()
}

/// One field of each object in a list.
pub fn strings(value: &Value, key: &str) -> Vec<String> {
    list(value).iter().map(|item| item[key].as_str().unwrap().to_owned()).collect()
}

/// An LL(1) grammar of this many rules.
pub fn chain(rules: usize) -> String {
    (1..rules)
        .map(|rule| format!("r{rule} -> x r{}\n", rule + 1))
        .chain([format!("r{rules} -> y\n")])
        .collect()
}

fn read_frame(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        (output.read_line(&mut header).ok()? > 0).then_some(())?;
    }
    let length = header.strip_prefix("Content-Length: ").expect("not a frame").trim().parse().unwrap();
    let mut body = vec![0; length];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}
