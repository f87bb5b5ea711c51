//! Caches the source map of each rule, which many diagnostics may need.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::document::{ChoiceSource, Document};
use crate::grammar::RuleId;

pub struct Sources<'a> {
    pub document: &'a Document,
    choices: RefCell<FxHashMap<RuleId, Rc<ChoiceSource>>>,
}

impl<'a> Sources<'a> {
    pub fn new(document: &'a Document) -> Self {
        Self { document, choices: RefCell::default() }
    }

    /// The source map of a named rule or a helper.
    pub fn choice(&self, rule: RuleId) -> Rc<ChoiceSource> {
        let mut choices = self.choices.borrow_mut();
        if !choices.contains_key(&rule) {
            choices.extend(
                self.document.source(rule).choices.into_iter().map(|choice| (choice.rule, Rc::new(choice))),
            );
        }
        Rc::clone(&choices[&rule])
    }
}

/// A sort key: an offset, and a number that orders findings at the same offset.
pub(super) type Order = (usize, usize);

/// Orders choices without a source map: by their rule, then as their groups open.
pub(super) fn place_of(document: &Document, rule: RuleId) -> Order {
    (document.name_range(rule).start, document.grammar().helper_index(rule).map_or(0, |index| index + 1))
}

/// Whether a cursor or a selection touches `target`.
pub fn touches(selection: &Range<usize>, target: &Range<usize>) -> bool {
    selection.start <= target.end && target.start <= selection.end
}
