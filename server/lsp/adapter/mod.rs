//! Everything that stands between tower-lsp and the wire. Nothing here knows grammars or the rest of `lsp/`.
//!
//! | tower-lsp | Work-around |
//! |---|---|
//! | Its `Server` ends or hangs on a bad frame, dies with a panicking handler, and ignores `exit` | [`message_loop`], [`framing`] |
//! | It refuses or drops a message for one value that it does not know | [`sanitize`] |
//! | Its URIs are normalised or rejected | [`uris`] |
//! | It turns each result into a `Value`, which takes 30 times the memory of the JSON | [`raw_results`] |
//! | Its `Client` is async only, and panics on a reply that nobody waits for | [`output`] |

pub mod errors;
pub mod framing;
pub mod message_loop;
pub mod output;
pub mod raw_results;
mod sanitize;
pub mod uris;
