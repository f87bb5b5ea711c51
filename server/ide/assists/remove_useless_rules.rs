//! Assist: remove every rule that takes part in no sentence, with the alternatives that need one.
//!
//!     S -> a | b Loop      becomes      S -> a
//!     Loop -> c Loop
//!     Spare -> d

use super::{Assist, Code, Place};
use crate::rewrite::Request;

pub(super) fn offer<'a>(place: &Place<'a>, assists: &mut Vec<Assist<'a>>) {
    let analysis = place.document.analysis();
    let code = match (analysis.is_productive(place.rule), analysis.is_reachable(place.rule)) {
        (false, _) => Code::Unproductive,
        (true, false) => Code::Unreachable,
        (true, true) => return,
    };
    // Never preferred: a rule that is not finished yet looks just the same.
    if place.document.grammar().starts().iter().all(|&start| analysis.is_productive(start)) {
        let title = "Remove all unreachable and unproductive rules".into();
        assists.push(place.fix(title, code, Request::RemoveUselessRules));
    }
}
