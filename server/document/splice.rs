//! A rewritten grammar as edits of the text.
