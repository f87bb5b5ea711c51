//! More than one token of lookahead.
