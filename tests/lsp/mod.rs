//! The language server from outside, over standard input and output.

mod actions;
mod background;
mod client;
mod completion;
mod conventions;
mod faults;
mod hover;
mod import;
mod import_cycles;
mod names;
mod navigation;
mod offers;
mod presentation;
mod sync;
