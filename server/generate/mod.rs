//! A grammar as parser source.
