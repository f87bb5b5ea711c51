//! The language server from outside, over standard input and output.

#[path = "../support/mod.rs"]
mod support;

mod actions;
mod background;
mod client;
mod faults;
mod hover;
mod navigation;
mod presentation;
mod sync;
