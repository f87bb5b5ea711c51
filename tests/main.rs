//! All tests, in one binary so that they link once. `cargo test rewrites::` runs one area.

mod analysis;
mod cli;
mod compare;
mod conflicts;
mod format;
mod generate;
mod import;
mod incremental;
mod lsp;
mod notation;
mod parsing;
mod report;
mod rewrites;
mod support;
