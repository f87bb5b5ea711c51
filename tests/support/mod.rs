//! What the tests share: the binary from outside, and grammar theory done the slow, obvious way.

pub mod command;
pub mod docs;
pub mod oracle;
pub mod random;
