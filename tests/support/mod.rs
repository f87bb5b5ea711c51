//! What the tests share: the binary from outside, and grammar theory done the slow, obvious way.

pub mod assists;
pub mod command;
pub mod docs;
mod long_sentences;
pub mod oracle;
pub mod random;
mod reader;
