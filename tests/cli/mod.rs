//! What all subcommands share, and `check`, from outside.

mod check;
mod conventions;
mod layers;
mod readme;
mod writing;
