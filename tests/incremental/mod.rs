//! An edited document is the same as a fresh one, and an edit costs what it changes.

mod equivalence;
mod locality;
