//! Grammar to grammar, with the language kept.
