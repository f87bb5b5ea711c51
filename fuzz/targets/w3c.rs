//! Imports any text as W3C EBNF.

#![no_main]

use llgram::import::Format;

libfuzzer_sys::fuzz_target!(|text: &str| llgram_fuzz::check_import(Format::W3c, text));
