//! Bison, ANTLR and W3C EBNF as `.ll` text.
