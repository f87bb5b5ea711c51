//! Algorithms and helpers that several layers share. Nothing here knows about grammars.

mod budget;
pub mod dfa;
pub mod english;
pub mod parallel;

pub use budget::{Budget, Cancellation, Exhausted};
