//! The inside of the `llgram` binary. It is no public API.
//!
//! The default feature `internals` exports every layer to the tests, benchmarks and fuzzers. Without it
//! only `main` is exported, so the compiler reports dead code; `.ci/run` checks the crate that way too.

// The attribute makes the modules of `layers.rs` resolve beside it, not in a folder of that name.
#[path = "layers.rs"]
mod layers;

pub use layers::cli::main;
#[cfg(feature = "internals")]
pub use layers::*;
#[cfg(not(feature = "internals"))]
use layers::*;
