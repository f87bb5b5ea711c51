//! Sets, conflicts and diagnostics, held against the oracle and against worked examples.

mod diagnostics;
mod extremes;
mod sets;
