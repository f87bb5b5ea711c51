//! Imports any text as Bison.

#![no_main]

use llgram::import::Format;

libfuzzer_sys::fuzz_target!(|text: &str| llgram_fuzz::check_import(Format::Bison, text));
