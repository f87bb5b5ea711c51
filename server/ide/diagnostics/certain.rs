//! Holds back the conflicts that may only be the effect of another error.
//!
//! Text that was recovered from a syntax error may not be what the user means, and an unproductive
//! alternative is in no sentence. A conflict is reported only if its choice also has one in the grammar
//! without those, where each is replaced by a terminal of its own.

use rustc_hash::FxHashSet;

use crate::document::Document;
use crate::grammar::{Production, RuleId, Symbol};

/// Above this, copying the grammar is too slow for a keystroke. Only the broken rules themselves wait then.
const MAX_RULES: usize = 5_000;

/// Keeps the items whose choice is in conflict whatever becomes of the broken and unproductive rules.
pub fn retain_certain<Item>(document: &Document, items: &mut Vec<Item>, choice: impl Fn(&Item) -> RuleId) {
    let (grammar, analysis) = (document.grammar(), document.analysis());
    if items.is_empty() {
        return;
    }
    let with_errors = document.tree().remarkable_items().filter(|item| !item.errors.is_empty());
    let broken: FxHashSet<_> = with_errors.filter_map(|item| document.rule_of(item)).collect();
    items.retain(|item| !broken.contains(&grammar.owner(choice(item))));
    let has_unproductive = analysis.unproductive_rules().next().is_some();
    if items.is_empty() || (broken.is_empty() && !has_unproductive) || grammar.rule_capacity() > MAX_RULES {
        return;
    }

    let is_unproductive =
        |symbol: &Symbol| symbol.nonterminal().is_some_and(|rule| !analysis.is_productive(rule));
    let mut reduced = grammar.clone();
    let mut edit = reduced.edit();
    for rule in grammar.rules() {
        let is_doubtful =
            |symbols: &Production| broken.contains(&rule) || symbols.iter().any(is_unproductive);
        if grammar.productions(rule).iter().any(is_doubtful) {
            let replace = |symbols: &Production| {
                if is_doubtful(symbols) { [edit.fresh_terminal().into()].into() } else { symbols.clone() }
            };
            let productions = grammar.productions(rule).iter().map(replace).collect();
            edit.set_productions(rule, productions);
        }
    }
    let (changes, mut analysis) = (edit.finish(), analysis.clone());
    analysis.update(&reduced, &changes);
    items.retain(|item| analysis.contested_tokens(choice(item)).is_some());
}
