//! Just enough of an editor to time a language server.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Instant;

use serde_json::{Value, json};

pub struct Client {
    server: Child,
    output: BufReader<ChildStdout>,
    /// When the last message had been read, but not yet parsed.
    pub last_arrival: Instant,
}

impl Client {
    pub fn start(command: &mut Command) -> Self {
        let mut server =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let mut client = Self { server, output, last_arrival: Instant::now() };
        client.request("initialize", &json!({"processId": null, "rootUri": null, "capabilities": {}}));
        client.notify("initialized", &json!({}));
        client
    }

    /// Waits for the first diagnostics.
    pub fn open(&mut self, uri: &str, text: &str) {
        let document = json!({"uri": uri, "languageId": "llgram", "version": 1, "text": text});
        self.notify("textDocument/didOpen", &json!({"textDocument": document}));
        self.diagnostics(1);
    }

    pub fn notify(&mut self, method: &str, params: &Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    pub fn request(&mut self, method: &str, params: &Value) -> Value {
        self.send(&json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}));
        self.receive(|message| message["id"] == 1 && message["method"].is_null())["result"].take()
    }

    /// The first diagnostics for `version`, or the next ones from a server that names no version.
    pub fn diagnostics(&mut self, version: usize) -> Vec<Value> {
        let is_wanted = |message: &Value| {
            let named = &message["params"]["version"];
            message["method"] == "textDocument/publishDiagnostics" && (named.is_null() || *named == version)
        };
        serde_json::from_value(self.receive(is_wanted)["params"]["diagnostics"].take()).unwrap()
    }

    /// The most memory that the server has held, where Linux tells.
    pub fn peak_megabytes(&self) -> Option<usize> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.server.id())).ok()?;
        let kilobytes =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
        Some(kilobytes.parse::<usize>().ok()? / 1024)
    }

    fn send(&mut self, message: &Value) {
        let body = message.to_string();
        let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.server.stdin.as_mut().unwrap().write_all(frame.as_bytes()).unwrap();
    }

    fn receive(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let headers = (&mut self.output).lines().map(Result::unwrap).take_while(|line| !line.is_empty());
            let length =
                headers.filter_map(|line| line.strip_prefix("Content-Length: ")?.parse().ok()).last();
            let mut body = vec![0; length.expect("the server closed its output")];
            self.output.read_exact(&mut body).unwrap();
            self.last_arrival = Instant::now();
            let message = serde_json::from_slice(&body).unwrap();
            if is_wanted(&message) {
                return message;
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
