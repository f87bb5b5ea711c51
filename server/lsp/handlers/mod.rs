//! The requests, by topic. Each handler converts positions, calls `ide/`, and converts the answer to LSP types.

pub mod actions;
pub mod commands;
mod markup;
pub mod navigation;
pub mod presentation;
pub mod symbols;
pub mod view;
pub mod whole_file;
