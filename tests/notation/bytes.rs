use llgram::syntax::encoding::{decode, encode};

use crate::support::command::{codes, llgram};

const CLEAN: &str = "Début -> mot Suite\nSuite -> + Début |\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn encodings() -> [Vec<u8>; 6] {
    let marked = format!("\u{feff}{CLEAN}");
    [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        CLEAN.chars().map(|character| character as u8).collect(),
        marked.into_bytes(),
    ]
}

#[test]
fn every_way_to_save_a_file_gives_the_table_of_the_clean_one() {
    let table = |bytes: &[u8]| llgram(&["table", "-", "--format", "json"], bytes).json();
    let retyped = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        (" ", "\t"),
        (" ", "\u{a0}"),
        (" ", "\u{200b}"),
        ("+ Dé", "+ De\u{301}"),
        ("mot", "m\u{ad}ot"),
    ];
    let retyped = retyped.map(|(old, new)| CLEAN.replace(old, new).into_bytes());
    for bytes in encodings().iter().chain(&retyped) {
        assert_eq!(table(bytes), table(CLEAN.as_bytes()), "{bytes:?}");
    }
}

#[test]
fn each_encoding_is_written_back_as_it_was() {
    for bytes in encodings() {
        let (text, encoding) = decode(&bytes).unwrap();
        assert_eq!((text.as_str(), encode(&text, encoding)), (CLEAN, Ok(bytes)));
    }
}

#[test]
fn a_legacy_encoding_is_named_and_written_back() {
    for (legacy, text) in [
        (encoding_rs::GBK, "<表达式> -> <表达式> + <项目> | <项目>\n<项目> -> 标识符"),
        (encoding_rs::WINDOWS_1251, "выражение -> выражение + слагаемое | слагаемое"),
        (encoding_rs::WINDOWS_1252, "début -> café | fenêtre"),
    ] {
        let bytes = legacy.encode(text).0.into_owned();
        let (decoded, encoding) = decode(&bytes).unwrap();
        assert_eq!((decoded.as_str(), encode(text, encoding)), (text, Ok(bytes.clone())));
        assert!(llgram(&["check", "-"], &bytes).stdout.contains(&format!("is read as {}", legacy.name())));
    }
}

#[test]
fn bytes_that_are_no_text_get_one_plain_line() {
    let message = |bytes: &[u8]| {
        let run = llgram(&["check", "-"], bytes);
        assert_eq!((run.status, run.stdout.as_str()), (2, ""));
        run.stderr
    };
    assert_eq!(
        message(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0"),
        "llgram: <stdin>: this is a binary file, not a grammar\n"
    );
    assert_eq!(
        message(b"\xff\xfea\0b"),
        "llgram: <stdin>: this file is marked as UTF-16, but is cut short or damaged\n"
    );
}

#[test]
fn one_stray_byte_is_pointed_at_and_does_not_change_how_the_rest_is_read() {
    let run = llgram(&["check", "-"], ["top → a\r\n// caf".as_bytes(), b"\xe9"].concat());
    assert_eq!(run.stderr, "llgram: <stdin>: this file is in UTF-8, but line 2 holds a byte that is not\n");
    assert_eq!(codes("top -> a rest\nrest -> one | two | \0 three"), ["syntax"]);
}

#[test]
fn llvm_and_flex_get_one_note() {
    for text in [
        "; ModuleID = 'm.c'\nsource_filename = \"m.c\"\n",
        "; no header\ndefine i32 @main() {\nentry:\n  ret i32 0\n}\n",
        "@text = private constant [3 x i8] c\"hi\\00\"\n",
        "%pair = type { i32, i32 }\n",
        "/* scanner */\n%{\nint depth = 0;\n%}\n%%\n[0-9]+ return NUM;\n",
        "DIGIT [0-9]\n%%\n{DIGIT}+ return NUM;\n",
    ] {
        assert_eq!(codes(text), ["not-a-grammar"], "{text}");
    }
}

#[test]
fn a_grammar_about_llvm_is_a_grammar() {
    assert!(
        codes("/*\ndefine i32 @main() {\n*/\ndefine -> type @name ( ) |\n  declare @name ( )").is_empty()
    );
}
