//! The requests, by topic. Each handler converts positions, calls `ide/`, and converts the answer to LSP types.

pub mod actions;
pub mod commands;
pub mod completion;
mod deadline;
mod import;
pub mod initialize;
pub mod lenses;
mod markup;
pub mod navigation;
pub mod presentation;
pub mod symbols;
pub mod view;
pub mod whole_file;
