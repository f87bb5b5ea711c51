//! The inside of the `llgram` binary. It is no public API: see `docs/architecture.md` for the map.

pub mod analysis;
pub mod generate;
pub mod grammar;
pub mod import;
pub mod report;
pub mod rewrite;
pub mod run;
