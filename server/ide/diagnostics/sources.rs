//! The source maps of rules, each made once however many diagnostics lie in that rule.

use std::cell::RefCell;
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

    /// Where a named rule or a helper stands.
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

/// Orders choices without a source map: by their rule, then as their groups open.
pub(super) fn place_of(document: &Document, rule: RuleId) -> (usize, usize) {
    (document.name_range(rule).start, document.grammar().helper_index(rule).map_or(0, |index| index + 1))
}
