//! What the expensive analyses added to the plain diagnostics of one version, kept as a patch.
//!
//! The patch is applied to later versions until a new one is ready, so that examples do not flicker.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::common::Cancellation;
use crate::document::Document;
use crate::ide::diagnostics::{Code, Diagnostic, Diagnostics, plain};
use crate::ide::full_diagnostics;
use crate::syntax::{DirectiveKind, TextEdit};

#[derive(Default)]
pub struct Enrichment {
    patches: FxHashMap<Identity, Patch>,
    added: Vec<Diagnostic>,
    /// The counts of diagnostics past the limit, before and after the expensive analyses.
    omitted: [BTreeMap<Code, usize>; 2],
}

/// Identifies a plain diagnostic wherever it moves: its code, its message, and how many equal ones precede it.
type Identity = (Code, String, usize);

enum Patch {
    Removed,
    Changed { diagnostic: Box<Diagnostic>, has_other_related: bool },
}

impl Enrichment {
    pub fn is_worthwhile(document: &Document, found: &Diagnostics) -> bool {
        use DirectiveKind::{Accept, Fragment, Lookahead, More, Prefer, Reject, Skip, Token};
        let mut kinds = document.tree().directives().into_iter().filter_map(|item| item.directive()?.kind);
        found.count(Code::is_conflict) > 0
            || kinds.any(|kind| {
                matches!(kind, Accept | Reject | Token | Skip | More | Fragment | Lookahead | Prefer)
            })
    }

    pub fn compute(document: &Document, limit: usize, cancellation: &Cancellation) -> Self {
        let (before, after) = (plain(document, limit), full_diagnostics(document, limit, cancellation));
        let mut by_position = BTreeMap::<_, Vec<_>>::new();
        let position =
            |diagnostic: &Diagnostic| (diagnostic.range.start, diagnostic.code, diagnostic.range.end);
        for diagnostic in after.shown.into_iter().rev() {
            by_position.entry(position(&diagnostic)).or_default().push(diagnostic);
        }
        let patch = |old: &Diagnostic| match by_position.get_mut(&position(old)).and_then(Vec::pop) {
            Some(new) => {
                Patch::Changed { has_other_related: new.related != old.related, diagnostic: new.into() }
            }
            None => Patch::Removed,
        };
        let patches = identities(&before.shown).into_iter().zip(before.shown.iter().map(patch)).collect();
        let added = by_position.into_values().flatten().collect();
        Self { patches, added, omitted: [before.omitted, after.omitted] }
    }

    /// Moves every range with the text. False if the edit changed text that one of them points at.
    pub fn follow(&mut self, edit: &TextEdit) -> bool {
        let count = self.added.len();
        self.added.retain_mut(|diagnostic| shift(&mut diagnostic.range, edit));
        let mut is_intact = self.added.len() == count;
        let changed = self.patches.values_mut().filter_map(|patch| match patch {
            Patch::Changed { diagnostic, has_other_related: true } => Some(&mut **diagnostic),
            _ => None,
        });
        for diagnostic in changed.chain(&mut self.added) {
            let count = diagnostic.related.len();
            diagnostic.related.retain_mut(|related| shift(&mut related.range, edit));
            is_intact &= diagnostic.related.len() == count;
        }
        is_intact
    }

    /// False if `found` holds a conflict for which there is no patch.
    pub fn apply(&self, found: &mut Diagnostics, limit: usize) -> bool {
        let (mut is_covered, mut identities) = (true, identities(&found.shown).into_iter());
        found.shown.retain_mut(|shown| {
            match identities.next().and_then(|identity| self.patches.get(&identity)) {
                Some(Patch::Removed) => return false,
                Some(Patch::Changed { diagnostic, has_other_related }) => {
                    shown.message.clone_from(&diagnostic.message);
                    shown.notes.clone_from(&diagnostic.notes);
                    if *has_other_related {
                        shown.related.clone_from(&diagnostic.related);
                    }
                }
                None => is_covered &= !shown.code.is_conflict(),
            }
            true
        });
        let [omitted_before, omitted_after] = &self.omitted;
        if found.omitted == *omitted_before {
            found.omitted.clone_from(omitted_after);
        }
        found.merge(self.added.clone(), limit);
        is_covered
    }
}

fn identities(diagnostics: &[Diagnostic]) -> Vec<Identity> {
    let mut seen = FxHashMap::<_, usize>::default();
    let mut identities = Vec::new();
    for Diagnostic { code, message, .. } in diagnostics {
        let count = seen.entry((code, message)).or_default();
        identities.push((*code, message.clone(), *count));
        *count += 1;
    }
    identities
}

/// False if the edit falls within the range.
fn shift(range: &mut Range<usize>, edit: &TextEdit) -> bool {
    if edit.range.end <= range.start {
        let moved = |offset: usize| offset - edit.range.len() + edit.text.len();
        *range = moved(range.start)..moved(range.end);
        return true;
    }
    range.end <= edit.range.start
}
