//! A grammar as tables, diagrams and a page.
//!
//! [`Listing`] numbers the productions, and [`Sets`] and [`ParseTable`] hold the sets and the table
//! for any lookahead. `export` writes them as text, JSON, Markdown, CSV or LaTeX, and `page` as HTML.
//! A symbol of the grammar stays a [`listing::Piece`] until the writer of a format escapes it.

pub mod backticks;
pub mod export;
mod listing;
pub mod page;
mod sets;
mod table;

pub use listing::Listing;
pub use sets::Sets;
pub use table::ParseTable;
