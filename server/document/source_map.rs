//! Where each choice, production and symbol of a rule stands in the text.
//!
//! Nothing is stored: the map of one rule is read off its items when asked for, by the same walk that
//! gave it its helpers. What expansion added, such as the exit of a loop, maps to the operator.

use std::ops::Range;

use super::Document;
use crate::grammar::{Repetition, RuleId};
use crate::syntax::{AlternativeNode, GroupNode, ItemRef, TermNode};

/// A named rule and its helpers.
#[derive(Clone, Debug)]
pub struct RuleSource {
    /// The named rule, then [`crate::grammar::Grammar::helpers`] in their order.
    pub choices: Vec<ChoiceSource>,
}

#[derive(Clone, Debug)]
pub struct ChoiceSource {
    pub rule: RuleId,
    /// The name in the rule's first head, or the whole group.
    pub range: Range<usize>,
    /// One for each of the rule's productions.
    pub productions: Vec<ProductionSource>,
}

#[derive(Clone, Debug)]
pub struct ProductionSource {
    /// The alternative. Where nothing is written, the bar or the arrow before it.
    pub range: Range<usize>,
    /// One for each of the production's symbols.
    pub symbols: Vec<Range<usize>>,
    /// False for what expansion added: the empty production of an option or a loop, and the repeat of a `+`.
    pub is_written: bool,
}

impl Document {
    /// The map of a named rule, or of the owner of a helper. It costs the length of that rule.
    pub fn source(&self, rule: RuleId) -> RuleSource {
        let owner = self.grammar().owner(rule);
        let named = ChoiceSource { rule: owner, range: self.name_range(owner), productions: Vec::new() };
        let mut mapper =
            Mapper { document: self, helpers: self.grammar().helpers(owner), choices: vec![named] };
        for item in self.definitions(owner) {
            let alternatives = item.item.rule().map_or(&[][..], |node| &node.alternatives);
            let productions = mapper.productions(item, alternatives, None);
            mapper.choices[0].productions.extend(productions);
        }
        RuleSource { choices: mapper.choices }
    }

    /// The name in the first head of a rule, or of the owner of a helper.
    pub fn name_range(&self, rule: RuleId) -> Range<usize> {
        let head = self.definitions(rule).next().and_then(|item| Some(item.range(item.rule()?.head.span)));
        head.unwrap_or_default()
    }

    /// The named rules, in the order of their first heads.
    pub fn rules_in_order(&self) -> Vec<RuleId> {
        let mut rules: Vec<_> = self.grammar().named_rules().collect();
        rules.sort_by_key(|&rule| self.definitions(rule).next().map(|item| item.start));
        rules
    }

    /// Every production as (rule, index), in file order. Those of a rule's helpers follow its last item.
    pub fn productions_in_order(&self) -> Vec<(RuleId, usize)> {
        let grammar = self.grammar();
        let mut counted = crate::grammar::PerRule::<usize>::new(grammar.rule_capacity());
        let mut productions = Vec::new();
        for item in self.tree.items() {
            let Some((rule, node)) = self.rule_of(item).zip(item.item.rule()) else { continue };
            let first = counted[rule];
            counted[rule] += node.alternatives.len();
            productions.extend((first..counted[rule]).map(|index| (rule, index)));
            if counted[rule] == grammar.productions(rule).len() {
                for &helper in grammar.helpers(rule) {
                    productions.extend((0..grammar.productions(helper).len()).map(|index| (helper, index)));
                }
            }
        }
        productions
    }
}

impl RuleSource {
    /// `rule` must be the named rule of this map, or one of its helpers.
    pub fn choice(&self, document: &Document, rule: RuleId) -> &ChoiceSource {
        &self.choices[document.grammar().helper_index(rule).map_or(0, |index| index + 1)]
    }
}

struct Mapper<'a> {
    document: &'a Document,
    helpers: &'a [RuleId],
    choices: Vec<ChoiceSource>,
}

impl<'a> Mapper<'a> {
    fn productions(
        &mut self,
        item: ItemRef<'a>,
        alternatives: &'a [AlternativeNode],
        added: Option<&Range<usize>>,
    ) -> Vec<ProductionSource> {
        let production = |alternative: &'a AlternativeNode| {
            let terms = self.document.meaningful_terms(item, alternative);
            for term in &terms {
                if let TermNode::Group(group) = term {
                    self.group(item, group);
                }
            }
            let symbols = terms.iter().map(|term| item.range(term.span())).chain(added.cloned()).collect();
            ProductionSource { range: item.range(alternative.visible_span()), symbols, is_written: true }
        };
        alternatives.iter().map(production).collect()
    }

    fn group(&mut self, item: ItemRef<'a>, group: &'a GroupNode) {
        let whole = item.range(group.span);
        let closing = group.brackets.map(|(_, closing)| closing).filter(|closing| !closing.is_empty());
        let operator = item.range(group.operator.or(closing).unwrap_or(group.span));
        let exit = ProductionSource { range: operator.clone(), symbols: Vec::new(), is_written: false };

        let index = self.open(&whole, Vec::new());
        if group.repetition == Repetition::OneOrMore {
            let again =
                ProductionSource { range: whole.clone(), symbols: vec![whole.clone()], is_written: false };
            self.open(&whole, vec![again, exit.clone()]);
        }
        let loops = matches!(group.repetition, Repetition::ZeroOrMore | Repetition::OneOrMore);
        let mut productions = self.productions(item, &group.alternatives, loops.then_some(&operator));
        if matches!(group.repetition, Repetition::Optional | Repetition::ZeroOrMore) {
            productions.push(exit);
        }
        self.choices[index].productions = productions;
    }

    fn open(&mut self, range: &Range<usize>, productions: Vec<ProductionSource>) -> usize {
        let index = self.choices.len();
        self.choices.push(ChoiceSource { rule: self.helpers[index - 1], range: range.clone(), productions });
        index
    }
}
