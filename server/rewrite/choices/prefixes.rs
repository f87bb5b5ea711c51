//! Textbook left factoring of the prefixes that are written out (Aho, Lam, Sethi and Ullman, §4.3.4).

use rustc_hash::{FxHashMap, FxHashSet};

use crate::common::{Budget, Exhausted};
use crate::grammar::{RuleId, Sequence, Term};
use crate::rewrite::Form;
use crate::rewrite::draft::Draft;
use crate::rewrite::naming::Purpose;
use crate::rewrite::terms::{
    Alternatives, distinct, joined, reference, regrouped, sequence_of, size, with_common_suffix,
};

/// Whether two alternatives start with the same term.
pub fn shares_a_prefix(choice: &[Sequence]) -> bool {
    let mut heads = FxHashSet::default();
    choice.iter().filter_map(|sequence| sequence.first()).any(|head| !heads.insert(head))
}

/// Factors each longest common prefix, also inside groups. What would nest too deep to read goes
/// into a new rule, and is not factored yet.
pub fn factor(
    draft: &mut Draft,
    rule: RuleId,
    choice: &[Sequence],
    budget: &mut Budget,
) -> Result<Alternatives, Exhausted> {
    let factored = Factoring { draft, rule, budget }.choice(choice.iter().map(Vec::as_slice).collect(), 0)?;
    draft.analyse_added_rules(budget)?;
    Ok(factored)
}

struct Factoring<'f, 'a> {
    draft: &'f mut Draft<'a>,
    rule: RuleId,
    budget: &'f mut Budget,
}

impl Factoring<'_, '_> {
    fn choice(&mut self, choice: Vec<&[Term]>, depth: usize) -> Result<Alternatives, Exhausted> {
        const MAX_DEPTH: usize = 6;
        self.budget.spend(choice.len())?;
        let mut families: Vec<Vec<&[Term]>> = Vec::new();
        let mut family_of = FxHashMap::default();
        for sequence in choice {
            let index = *family_of.entry(sequence.first()).or_insert(families.len());
            families.resize_with(families.len().max(index + 1), Vec::new);
            families[index].push(sequence);
        }

        let mut factored = Alternatives::new();
        for family in families {
            let shared = |other: &&[Term]| family[0].iter().zip(*other).take_while(|(a, b)| a == b).count();
            let length = family.iter().map(shared).min().unwrap_or(0);
            let prefix = self.sequence(&family[0][..length], depth)?;
            let rests: Vec<_> = family.iter().map(|sequence| &sequence[length..]).collect();
            let rest = if rests.iter().all(|rest| rest.is_empty()) {
                Sequence::new()
            } else if depth < MAX_DEPTH {
                let rests = self.choice(rests, depth + 1)?;
                // A new plain rule takes the whole rest. An EBNF group can end where the common suffix starts.
                sequence_of(if self.draft.source.form == Form::Ebnf {
                    with_common_suffix(rests)
                } else {
                    rests
                })
            } else {
                let rests = distinct(rests.into_iter().map(<[Term]>::to_vec));
                self.budget.spend(size(&rests))?;
                let added = self.draft.add(self.rule, Purpose::Rest);
                self.draft.define(added, rests);
                vec![reference(added)]
            };
            factored.push(joined(&prefix, &rest));
        }
        Ok(factored)
    }

    fn sequence(&mut self, sequence: &[Term], depth: usize) -> Result<Sequence, Exhausted> {
        let mut result = Sequence::new();
        for term in sequence {
            match term {
                Term::Group(group) => {
                    let body = self.choice(group.alternatives.iter().map(Vec::as_slice).collect(), depth)?;
                    result.extend(regrouped(group, body));
                }
                Term::Symbol(_) => result.push(term.clone()),
            }
        }
        Ok(result)
    }
}
