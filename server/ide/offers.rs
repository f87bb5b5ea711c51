//! The assists as an editor offers them. Each is tried first, so that the user is offered only what works.
//!
//! A new assist is covered with no change here.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::assist::{Assist, AssistKind, AssistResult, Progress};
use super::diagnostics::Code;
use super::queries::assists_at;
use super::{import_offer, prerequisites, starter, wording};
use crate::common::Cancellation;
use crate::document::Document;

pub struct Offer {
    /// The title of the assist, by which [`run`] finds it again.
    pub title: String,
    pub kind: AssistKind,
    pub is_preferred: bool,
    pub fixes: Option<(Code, Range<usize>)>,
    /// `None` if it was too expensive to try.
    pub attempt: Option<Attempt>,
}

#[derive(Clone)]
pub struct Attempt {
    /// A success always changes the text.
    pub result: AssistResult,
    /// The rules whose left recursion had to be removed first.
    pub prepared: Vec<String>,
}

/// How far the expensive assists are tried. The cheap ones always are.
pub struct Effort<'a> {
    /// Nobody waits for the list any more.
    pub cancellation: &'a Cancellation,
    /// Once this is cancelled, the remaining expensive assists are offered untried.
    pub deadline: &'a Cancellation,
    /// The assists that are tried even past the deadline.
    pub is_required: &'a dyn Fn(&Offer) -> bool,
    pub cache: &'a Cache,
}

/// The attempts on one version of a text, since an editor asks again after each move of the cursor.
#[derive(Default)]
pub struct Cache(Mutex<FxHashMap<CacheKey, Option<Attempt>>>);

/// The title, and the range on which the result depends.
type CacheKey = (String, Option<Range<usize>>);

/// The offers at `range` whose kind is wanted: the best first, and the impossible ones last.
/// Without an `effort`, no expensive assist is tried.
pub fn list(
    document: &Document,
    range: Range<usize>,
    is_wanted: &dyn Fn(AssistKind) -> bool,
    effort: Option<&Effort<'_>>,
) -> Vec<Offer> {
    let mut assists = all_assists(document, range.clone());
    assists.retain(|assist| is_wanted(assist.kind));
    if assists.iter().any(|assist| assist.kind == AssistKind::MakeLl1) {
        assists.retain(|assist| assist.kind != AssistKind::FixAll);
    }

    let had_preferred = assists.iter().any(|assist| assist.is_preferred);
    let mut offers = Vec::new();
    for assist in assists {
        let Assist { kind, is_preferred, is_expensive, .. } = assist;
        let mut offer = Offer {
            title: assist.title.clone(),
            kind,
            is_preferred,
            fixes: assist.fixes.clone(),
            attempt: None,
        };
        offer.attempt = match effort {
            _ if !is_expensive => Some(attempt_until(document, assist, &Cancellation::default())),
            Some(effort) => effort.attempt(document, assist, &range, (effort.is_required)(&offer)),
            None => None,
        };
        offer.is_preferred &= offer.failure().is_none();
        offers.push(offer);
    }
    // Where the best fix has failed, the repair that keeps the rules takes its place.
    if !offers.iter().any(|offer| offer.is_preferred)
        && had_preferred
        && let Some(fallback) = offers.iter_mut().find(|offer| offer.kind == AssistKind::KeepRules)
    {
        fallback.is_preferred = fallback.failure().is_none();
    }
    offers.sort_by_key(|offer| (offer.failure().is_some(), !offer.is_preferred));
    point_to_working_fixes(&mut offers);
    offers
}

/// Runs the offer called `title` to its end.
pub fn run(
    document: &Document,
    range: Range<usize>,
    title: &str,
    progress: &mut Progress<'_>,
) -> AssistResult {
    let assist = all_assists(document, range).into_iter().find(|assist| assist.title == title);
    attempt(document, assist.ok_or("this action no longer applies here")?, progress).result
}

impl Offer {
    /// Why it cannot be done, if that is known.
    pub fn failure(&self) -> Option<&String> {
        self.attempt.as_ref()?.result.as_ref().err()
    }

    /// The title, with the steps that the assist needs first.
    pub fn label(&self) -> String {
        match self.attempt.as_ref().map(|attempt| &attempt.prepared[..]) {
            None | Some([]) => self.title.clone(),
            Some(rules) => {
                let names = wording::listed(rules.iter().map(|rule| wording::code(rule)), 3, "and");
                format!("{}, after removing the left recursion of {names}", self.title)
            }
        }
    }
}

impl Effort<'_> {
    fn attempt(
        &self,
        document: &Document,
        assist: Assist<'_>,
        range: &Range<usize>,
        is_required: bool,
    ) -> Option<Attempt> {
        let key = (assist.title.clone(), (!assist.kind.is_whole_grammar()).then(|| range.clone()));
        let cached = self.cache.entries().get(&key).cloned();
        if let Some(cached) = cached.filter(|cached| cached.is_some() || !is_required) {
            return cached;
        }
        let limit = if is_required { self.cancellation } else { self.deadline };
        if limit.is_cancelled() || self.cancellation.is_cancelled() {
            return None;
        }
        // An assist that was interrupted has neither failed nor succeeded.
        let attempt = Some(attempt_until(document, assist, limit)).filter(|_| !limit.is_cancelled());
        if attempt.is_some() || !self.cancellation.is_cancelled() {
            self.cache.entries().insert(key, attempt.clone());
        }
        attempt
    }
}

impl Cache {
    fn entries(&self) -> MutexGuard<'_, FxHashMap<CacheKey, Option<Attempt>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn all_assists(document: &Document, range: Range<usize>) -> Vec<Assist<'_>> {
    if let Some(import) = import_offer::offer(document) {
        return vec![import];
    }
    let mut assists = assists_at(document, range);
    assists.extend(starter::insert_example(document));
    assists
}

fn attempt_until(document: &Document, assist: Assist<'_>, cancellation: &Cancellation) -> Attempt {
    attempt(document, assist, &mut Progress { cancellation: cancellation.clone(), report: &mut |_, _| {} })
}

fn attempt(document: &Document, assist: Assist<'_>, progress: &mut Progress<'_>) -> Attempt {
    let Assist { title, kind, fixes, work, .. } = assist;
    let result = work(progress).and_then(|mut outcome| {
        outcome.edits.retain(|edit| document.rope().byte_slice(edit.range.clone()) != edit.text);
        match outcome.edits.is_empty() {
            true => Err(outcome.notes.pop().unwrap_or_else(|| "there is nothing to change".into())),
            false => Ok(outcome),
        }
    });
    if result.is_err()
        && kind == AssistKind::QuickFix
        && let Some((Code::FirstFirst | Code::FirstFollow, range)) = fixes
        && let Some((outcome, prepared)) = prerequisites::retry(document, range.start, &title, progress)
    {
        return Attempt { result: Ok(outcome), prepared };
    }
    Attempt { result, prepared: Vec::new() }
}

/// Adds the way out to the reason of each impossible fix: a fix for the same diagnostic that works. Only
/// preferred fixes and whole-grammar repairs are named, since the others may change the language.
fn point_to_working_fixes(offers: &mut [Offer]) {
    let (working, failed) = offers.split_at_mut(offers.partition_point(|offer| offer.failure().is_none()));
    for offer in failed {
        let (Some((code, _)), Some(Attempt { result: Err(reason), .. })) = (&offer.fixes, &mut offer.attempt)
        else {
            continue;
        };
        let is_substitute = |other: &&Offer| {
            let has_same_code = other.fixes.as_ref().is_some_and(|fixes| fixes.0 == *code);
            other.attempt.is_some() && has_same_code && (other.is_preferred || other.kind.is_whole_grammar())
        };
        if let Some(substitute) = working.iter().find(is_substitute)
            && !reason.contains(&substitute.title)
        {
            *reason = format!("{}. This works here: {}", reason.trim_end_matches('.'), substitute.label());
        }
    }
}
