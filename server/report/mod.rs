//! A grammar as tables, diagrams and a page.
//!
//! [`Listing`] numbers the productions, and [`Sets`] and [`ParseTable`] hold what there is to show for
//! any lookahead. `export` writes those for a terminal, a program or a paper, and `page` for a browser.
//! A user's symbol travels as a [`listing::Piece`] until the writer of one format escapes it.

pub mod backticks;
pub mod export;
mod listing;
pub mod page;
mod sets;
mod table;

pub use listing::Listing;
pub use sets::Sets;
pub use table::ParseTable;
