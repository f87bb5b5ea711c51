//! What a repair did to one rule, and the step that says so.

use super::automaton::Expanded;
use crate::grammar::{RuleId, Sequence};
use crate::rewrite::Form;
use crate::rewrite::draft::Draft;

#[derive(Clone, Default)]
pub struct Work {
    pub expanded: Expanded,
    /// Each dropped alternative, and the one that derives it.
    pub dropped: Vec<[Sequence; 2]>,
    /// The token lists that gave their other tokens to a new rule.
    pub split_lists: Vec<RuleId>,
    pub dropped_options: bool,
    pub factored: bool,
    pub determinised: bool,
    /// Whether a loop has become recursion.
    pub nests: bool,
}

impl Work {
    pub fn list_inlined(&self, draft: &Draft, rule: RuleId) -> String {
        let is_other = |&inlined: &RuleId| draft.origin(inlined) != draft.origin(rule);
        draft.list(self.expanded.rules.iter().copied().filter(is_other))
    }

    /// What was done to `rule`, and how that changes its trees.
    pub fn describe(&self, draft: &Draft, rule: RuleId) -> String {
        let Self { expanded, dropped, split_lists, dropped_options, factored, determinised, nests } = self;
        let name = draft.name(rule);
        let inlined = self.list_inlined(draft, rule);
        let in_plain_form =
            if draft.source.form == Form::Plain { "; what follows a prefix gets a node" } else { "" };
        let mut sentences = Vec::new();
        if *dropped_options {
            sentences
                .push(format!("Made a part of `{name}` no longer optional, since it can be empty anyway"));
        }
        if let Some([special, general]) = dropped.first() {
            let (special, general) = (draft.spell(special), draft.spell(general));
            let others = if dropped.len() > 1 {
                format!(", and {} more like it", dropped.len() - 1)
            } else {
                String::new()
            };
            sentences.push(format!(
                "Dropped `{special}` from `{name}`, since `{general}` derives it{others}; such input now has that tree"
            ));
        }
        sentences.extend(match (inlined.is_empty(), expanded.for_what_follows) {
            (false, false) => {
                Some(format!("Inlined {inlined} into `{name}` and factored it; trees lose those nodes"))
            }
            (false, true) => {
                Some(format!("Joined {inlined} with what follows in `{name}`; trees lose those nodes"))
            }
            _ if *nests => {
                Some(format!("Rewrote a repetition in `{name}` as recursion; its trees nest to the right"))
            }
            _ if !expanded.rules.is_empty() => {
                Some(format!("Unrolled `{name}` and factored it; its trees nest differently"))
            }
            _ if *determinised => {
                Some(format!("Multiplied out the groups of `{name}` and factored them{in_plain_form}"))
            }
            _ if *factored => Some(format!("Factored the common prefixes of `{name}`{in_plain_form}")),
            _ if sentences.is_empty() => Some(format!("Removed the duplicate alternatives of `{name}`")),
            _ => None,
        });
        if !split_lists.is_empty() {
            sentences
                .push(format!("The other tokens of {} keep a rule", draft.list(split_lists.iter().copied())));
        }
        sentences.join(". ")
    }
}
