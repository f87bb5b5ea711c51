//! Bytes to text, and text back to bytes in the same encoding.

use std::borrow::Cow;
use std::fmt;
use std::str::Utf8Chunk;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::spelling::{ARROWS, is_empty_sign};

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
    /// A guess by chardetng, made when the bytes are not UTF-8.
    Legacy(&'static encoding_rs::Encoding),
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
        Charset::Legacy(legacy) => legacy,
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
        Charset::Legacy(legacy) => {
            let missing = text.chars().find(|&character| !encoding.charset.has(character));
            missing.map_or_else(|| Ok(legacy.encode(text).0.into_owned()), Err)
        }
    }
}

impl Charset {
    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16LittleEndian | Self::Utf16BigEndian => "UTF-16",
            Self::Legacy(legacy) => legacy.name(),
        }
    }

    pub fn has(self, character: char) -> bool {
        match self {
            Self::Legacy(legacy) if !character.is_ascii() => {
                !legacy.encode(character.encode_utf8(&mut [0; 4])).2
            }
            _ => true,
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
        _ => Charset::Legacy(legacy_encoding(bytes)),
    }
}

fn legacy_encoding(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    const MAX_SAMPLE_LENGTH: usize = 1 << 20;
    let start = encoding_rs::Encoding::ascii_valid_up_to(bytes).saturating_sub(2);
    let end = bytes.len().min(start + MAX_SAMPLE_LENGTH);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[start..end], end == bytes.len());
    let guess = detector.guess(None, Utf8Detection::Deny);
    // The detector goes by words, and many a grammar has none beyond ASCII, but only arrows and signs for empty.
    let count_signs = |text: &str| {
        let is_sign = |sign: &&str| ARROWS.contains(sign) || is_empty_sign(sign);
        text.matches(|character: char| !character.is_ascii()).filter(is_sign).count()
    };
    let guessed = decode_losslessly(guess, bytes);
    if guessed.as_deref().is_none_or(|text| count_signs(text) == 0) {
        for encoding in [GBK, BIG5, SHIFT_JIS, EUC_KR] {
            let Some(text) = decode_losslessly(encoding, bytes) else { continue };
            if 4 * count_signs(&text) >= text.chars().filter(|character| !character.is_ascii()).count() {
                return encoding;
            }
        }
    }
    // Windows-1252 takes any bytes, and gives them back unchanged.
    if guessed.is_none() || has_only_western_signs(bytes) { WINDOWS_1252 } else { guess }
}

fn decode_losslessly<'a>(encoding: &'static encoding_rs::Encoding, bytes: &'a [u8]) -> Option<Cow<'a, str>> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
    (*encoding.encode(&text).0 == *bytes).then_some(text)
}

/// Whether all that is beyond ASCII is signs such as `£` and `€`, outside any word.
fn has_only_western_signs(bytes: &[u8]) -> bool {
    let words = bytes.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
    words.filter(|word| !word.is_ascii()).all(|word| matches!(word, [0x80..=0xbf]))
}

/// Bytes of a legacy encoding seldom form a character of UTF-8 by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    std::str::from_utf8(bytes).is_ok() || {
        let long_characters =
            |chunk: Utf8Chunk<'_>| chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        let faults = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
        bytes.utf8_chunks().map(long_characters).sum::<usize>()
            >= if faults > 2 { 2 * faults } else { faults }
    }
}

fn line_of_first_fault(bytes: &[u8]) -> usize {
    let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    1 + valid.matches(['\n', '\r']).count() - valid.matches("\r\n").count()
}
