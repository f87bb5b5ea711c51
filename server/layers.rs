//! The layers of llgram. `docs/architecture.md` has the map.

pub mod analysis;
pub mod cli;
pub mod common;
pub mod compare;
pub mod document;
pub mod generate;
pub mod grammar;
pub mod ide;
pub mod import;
pub mod lsp;
pub mod report;
pub mod rewrite;
pub mod run;
pub mod syntax;
