//! The language server from outside, over standard input and output.

mod actions;
mod background;
mod client;
mod faults;
mod hover;
mod navigation;
mod presentation;
mod sync;
