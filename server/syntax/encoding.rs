//! Bytes to text, and text back to bytes in the same encoding.

use std::fmt;
use std::str::Utf8Chunk;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding {
    pub charset: Charset,
    pub has_byte_order_mark: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Charset {
    #[default]
    Utf8,
    Utf16LittleEndian,
    Utf16BigEndian,
    /// A guess, made when the bytes are not UTF-8.
    Windows1252,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undecodable {
    Binary,
    Utf32,
    /// UTF-8, but for some bytes, of which the first is on this line.
    BrokenUtf8 {
        line: usize,
    },
    BrokenUtf16,
}

/// The text, without its byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), Undecodable> {
    let (marked, body) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => return Err(Undecodable::Utf32),
        [0xef, 0xbb, 0xbf, body @ ..] => (Some(Charset::Utf8), body),
        [0xff, 0xfe, body @ ..] => (Some(Charset::Utf16LittleEndian), body),
        [0xfe, 0xff, body @ ..] => (Some(Charset::Utf16BigEndian), body),
        body => (None, body),
    };
    let charset = marked.unwrap_or_else(|| unmarked_charset(body));
    let decoder = match charset {
        Charset::Utf8 => encoding_rs::UTF_8,
        Charset::Utf16LittleEndian => UTF_16LE,
        Charset::Utf16BigEndian => UTF_16BE,
        Charset::Windows1252 => WINDOWS_1252,
    };
    match decoder.decode_without_bom_handling_and_without_replacement(body) {
        Some(text) if !is_binary(&text) => {
            Ok((text.into_owned(), Encoding { charset, has_byte_order_mark: marked.is_some() }))
        }
        None if charset == Charset::Utf8 && !is_binary(&String::from_utf8_lossy(body)) => {
            Err(Undecodable::BrokenUtf8 { line: line_of_first_fault(body) })
        }
        None if marked.is_some() => Err(Undecodable::BrokenUtf16),
        _ => Err(Undecodable::Binary),
    }
}

/// Fails with the first character that the charset lacks.
pub fn encode(text: &str, encoding: Encoding) -> Result<Vec<u8>, char> {
    let mark = if encoding.has_byte_order_mark { "\u{feff}" } else { "" };
    let units = || mark.encode_utf16().chain(text.encode_utf16());
    match encoding.charset {
        Charset::Utf8 => Ok([mark, text].concat().into_bytes()),
        Charset::Utf16LittleEndian => Ok(units().flat_map(u16::to_le_bytes).collect()),
        Charset::Utf16BigEndian => Ok(units().flat_map(u16::to_be_bytes).collect()),
        Charset::Windows1252 => {
            let is_missing = |character: &char| WINDOWS_1252.encode(character.encode_utf8(&mut [0; 4])).2;
            let missing = text.chars().filter(|character| !character.is_ascii()).find(is_missing);
            missing.map_or_else(|| Ok(WINDOWS_1252.encode(text).0.into_owned()), Err)
        }
    }
}

/// Text holds hardly any control character. A stray one is left for the parser to point at.
pub fn is_binary(text: &str) -> bool {
    let sample = || text.chars().take(4096);
    let controls = sample().filter(|character| character.is_control() && !character.is_whitespace()).count();
    controls * 20 > sample().count() && (controls > 2 || text.contains('\0'))
}

impl fmt::Display for Undecodable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Binary => write!(formatter, "this is a binary file, not a grammar"),
            Self::Utf32 => write!(formatter, "this file is in UTF-32; save it as UTF-8"),
            Self::BrokenUtf8 { line } => {
                write!(formatter, "this file is in UTF-8, but line {line} holds a byte that is not")
            }
            Self::BrokenUtf16 => {
                write!(formatter, "this file is marked as UTF-16, but is cut short or damaged")
            }
        }
    }
}

/// A grammar is largely ASCII, so in UTF-16 every second byte is mostly zero.
fn unmarked_charset(bytes: &[u8]) -> Charset {
    let pairs = || bytes.chunks_exact(2).take(2048);
    let is_often_zero = |side: usize| {
        pairs().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() * 3 > pairs().count()
    };
    match (is_often_zero(1), is_often_zero(0)) {
        (true, false) => Charset::Utf16LittleEndian,
        (false, true) => Charset::Utf16BigEndian,
        _ if is_mostly_utf8(bytes) => Charset::Utf8,
        _ => Charset::Windows1252,
    }
}

/// Bytes of Windows-1252 hardly ever form a character of UTF-8 by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    std::str::from_utf8(bytes).is_ok() || {
        let long_characters =
            |chunk: Utf8Chunk<'_>| chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        let faults = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
        bytes.utf8_chunks().map(long_characters).sum::<usize>() >= faults
    }
}

fn line_of_first_fault(bytes: &[u8]) -> usize {
    let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    1 + valid.matches(['\n', '\r']).count() - valid.matches("\r\n").count()
}
