//! Assist: remove every rule that takes part in no sentence, with the alternatives that need one.
//!
//!     S -> a | b Loop      becomes      S -> a
//!     Loop -> c Loop
//!     Spare -> d

use super::context::AssistContext;
use crate::ide::assist::Assist;
use crate::ide::diagnostics::Code;
use crate::rewrite::Request;

pub(super) fn offer<'a>(context: &AssistContext<'a>, assists: &mut Vec<Assist<'a>>) {
    let analysis = context.document.analysis();
    let code = match (analysis.is_productive(context.rule), analysis.is_reachable(context.rule)) {
        (false, _) => Code::Unproductive,
        (true, false) => Code::Unreachable,
        (true, true) => return,
    };
    // Never preferred: a rule that is not finished yet looks just the same.
    if context.document.grammar().starts().iter().all(|&start| analysis.is_productive(start)) {
        let title = "Remove all unreachable and unproductive rules".into();
        assists.push(context.fix(title, code, Request::RemoveUselessRules));
    }
}
