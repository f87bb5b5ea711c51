//! Explains conflicts: a counterexample, whether more lookahead would help, and how to fix them.

mod advice;
mod ambiguity;
mod assignment;
mod brackets;
mod classification;
mod description;
mod enrichment;
mod fixes;
mod lookahead_needed;
mod provenance;
mod vocabulary;

pub use super::diagnostics::lookahead::USUAL_MAX_K;
pub use classification::{Class, ClassOfChoice, classify};
pub use enrichment::enrich;
pub use fixes::fixes;
pub use lookahead_needed::lookahead_needed;
pub use provenance::{Chain, Link, why, why_conflict};
