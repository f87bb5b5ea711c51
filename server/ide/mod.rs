//! What a user asks of a document, answered as plain data with byte offsets. Both front ends call this.

mod assist;
pub mod assists;
pub mod completion;
pub mod diagnostics;
pub mod explain;
pub mod highlighting;
pub mod hints;
pub mod hover;
pub mod import_offer;
pub mod lexer_errors;
mod names;
pub mod navigation;
pub mod offers;
pub mod outline;
mod prerequisites;
pub mod queries;
pub mod rename;
pub mod rich_text;
pub mod sentence_tests;
pub mod starter;
pub mod view;
pub mod wording;

pub use assist::{Assist, AssistKind, AssistResult, Outcome, Progress};
pub use queries::full_diagnostics;
