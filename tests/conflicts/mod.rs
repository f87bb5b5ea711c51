//! Counterexamples, LL(k), `%lookahead`, `%prefer`, and the page about them.

mod adaptive;
mod classify;
mod directives;
mod docs;
mod examples;
mod large;
mod lookahead;
mod messages;
mod theory;
mod why;
