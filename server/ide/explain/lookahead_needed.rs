//! How much lookahead one choice needs under `%lookahead *`, for a hover.

use crate::analysis::lookahead::{Depth, Lookahead, Strength};
use crate::document::Document;
use crate::grammar::RuleId;
use crate::ide::diagnostics::lookahead::{USUAL_MAX_K, keystroke_budget};

/// A sentence, with symbols in backticks. `None` without `%lookahead *`, and for a rule that has no choice.
pub fn lookahead_needed(document: &Document, choice: RuleId) -> Option<String> {
    let (grammar, analysis) = (document.grammar(), document.analysis());
    if !grammar.directives.is_adaptive
        || grammar.productions(choice).len() < 2
        || analysis.left_recursive_group(choice).is_some()
    {
        return None;
    }
    let Some(conflict) = analysis.conflicts_among(grammar, [choice].into_iter()).pop() else {
        return analysis.contested_tokens(choice).is_none().then(|| "One token decides this choice.".into());
    };
    let depth = Lookahead::new(grammar, analysis).depth(
        &conflict,
        Strength::Full,
        USUAL_MAX_K,
        &mut keystroke_budget(),
    );
    Some(match depth {
        Ok(Depth::Exactly(k)) => format!("Up to {k} tokens decide this choice."),
        Ok(Depth::Beyond(_)) => format!("This choice can need more than {USUAL_MAX_K} tokens."),
        Err(_) => "This choice needs more than one token.".into(),
    })
}
