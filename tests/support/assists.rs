//! Runs an assist outside an editor.

use llgram::common::Cancellation;
use llgram::ide::{Assist, AssistResult, Progress};

pub fn run_assist(assist: Assist<'_>) -> AssistResult {
    (assist.work)(&mut Progress { cancellation: Cancellation::default(), report: &mut |_, _| {} })
}
