//! A grammar as tables, diagrams and a page.
//!
//! [`Listing`] numbers the productions, and [`Sets`] and [`ParseTable`] hold the sets and the table
//! for any lookahead. `export` writes them as text, JSON, Markdown, CSV or LaTeX, and `page` as HTML.
//! A symbol of the grammar stays a [`listing::Piece`] until the writer of a format escapes it.

pub mod backticks;
pub mod export;
mod listing;
pub mod page;
mod rounds;
mod sets;
mod table;
mod tree_layout;

pub use listing::Listing;
pub use rounds::Rounds;
pub use sets::Sets;
pub use table::ParseTable;

use crate::common::{Budget, Cancellation};
use crate::document::Document;
use crate::document::splice::StepText;
use crate::rewrite::Request;

/// The budget for the sets when k > 1. The table gets the same again.
const LOOKAHEAD_STEPS: u64 = 10_000_000;

/// The steps of Make LL(1). There are none if it is refused, or if a rule has a syntax error.
pub fn rewrite_steps(document: &Document, cancellation: &Cancellation) -> Vec<StepText> {
    if document.grammar().named_rules().any(|rule| document.is_broken(rule)) {
        return Vec::new();
    }
    document.rewrite_steps(&Request::MakeLl1, cancellation).map(|(_, steps)| steps).unwrap_or_default()
}

/// For the file's own lookahead if the budget allows, and otherwise for one token.
fn sets_and_table<'a>(listing: &'a Listing<'a>, cancellation: &Cancellation) -> (Sets<'a>, ParseTable<'a>) {
    let (k, budget) = (listing.grammar.directives.lookahead, || Budget::new(LOOKAHEAD_STEPS, cancellation));
    match ParseTable::new(listing, k, &mut budget()) {
        Ok(table) => (Sets::new(listing, k, &mut budget()), table),
        Err(_) => (Sets::new(listing, 1, &mut budget()), ParseTable::for_one_token(listing)),
    }
}
