//! What all subcommands share, and `check`, from outside.

mod check;
mod conventions;
mod layers;
#[path = "../support/mod.rs"]
mod support;
mod writing;
