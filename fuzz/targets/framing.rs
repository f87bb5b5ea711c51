//! Reads any bytes as the input of the language server.

#![no_main]

use std::io::{BufRead, BufReader};

use llgram::lsp::framing::read_messages;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let in_drops = BufReader::with_capacity(1 + bytes.len() % 7, bytes);
    assert_eq!(messages(in_drops), messages(bytes), "the messages depend on how the bytes arrive");

    // Lengths are rarely right by chance, so the bytes also go in as one body, before a sound message.
    let body: Vec<_> = bytes.iter().copied().filter(|&byte| byte != b'\n').chain([b'}']).collect();
    let read = messages(&[frame(&body), frame(br#"{"method":"exit"}"#)].concat()[..]);
    assert!(read.len() == 2 && read[1].contains("exit"), "a bad body costs more than its frame: {read:?}");
});

fn messages(input: impl BufRead) -> Vec<String> {
    read_messages(input).map(|message| format!("{message:?}")).collect()
}

fn frame(body: &[u8]) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}
