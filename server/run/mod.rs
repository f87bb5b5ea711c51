//! Runs a grammar on an input.
