//! What the tests share: the binary from outside, and grammar theory done the slow, obvious way.

// Each test crate uses its own part of this.
#![allow(dead_code)]

pub mod command;
pub mod docs;
pub mod oracle;
pub mod random;
