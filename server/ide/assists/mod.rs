//! The rewrites as code actions. Each file decides when its rewrite is offered.

mod context;
mod extract_rule;
mod inline_rule;
mod left_factor;
mod make_ll1;
mod merge_rules;
mod precedence_levels;
mod remove_duplicates;
mod remove_empty_alternatives;
mod remove_left_recursion;
mod remove_unit_alternatives;
mod remove_useless_rules;
pub mod summary;
mod to_loop;
mod to_plain_rules;

pub use make_ll1::{keep_rules, make_ll1};

use std::ops::Range;

use super::assist::Assist;
use crate::document::Document;
use context::AssistContext;

/// Must stay instant on a huge file: an assist does its work only when it is run.
pub fn list(document: &Document, range: Range<usize>) -> Vec<Assist<'_>> {
    let offers = [
        precedence_levels::offer,
        remove_left_recursion::offer,
        left_factor::offer,
        remove_duplicates::offer,
        remove_useless_rules::offer,
        make_ll1::offer,
        extract_rule::offer,
        inline_rule::offer,
        to_loop::offer,
        to_plain_rules::offer,
        merge_rules::offer,
        remove_unit_alternatives::offer,
        remove_empty_alternatives::offer,
    ];
    let mut assists = Vec::new();
    if let Some(context) = AssistContext::at(document, range) {
        for offer in offers {
            offer(&context, &mut assists);
        }
    }
    assists.extend(make_ll1::fix_all(document));
    assists
}
