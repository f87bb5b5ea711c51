//! Assists as code actions. A cheap one carries its edit. An expensive one is computed when it is chosen,
//! on `codeAction/resolve` or by a command. For a client that can do neither, it is computed in the background.

use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{
    self as lsp, CodeAction, CodeActionContext, CodeActionDisabled, CodeActionKind, CodeActionOrCommand,
    CodeActionParams, Command, NumberOrString, ProgressToken, Url, WorkspaceEdit,
};

use crate::ide::{self, Assist, AssistKind, Outcome, Progress, wording};
use crate::lsp::adapter::errors::request_failed;
use crate::lsp::context::Context;
use crate::lsp::progress::run_with_progress;
use crate::lsp::session::Session;

pub const APPLY_ACTION: &str = "llgram.applyAction";
pub const SHOW_NOTES: &str = "llgram.showNotes";

/// Enough to find an assist again.
#[derive(Clone, Serialize, Deserialize)]
pub struct ActionId {
    pub uri: Url,
    pub version: i32,
    range: lsp::Range,
    title: String,
}

/// An edit with notes for the user, or the reason why there is none.
pub type ActionResult = std::result::Result<(WorkspaceEdit, Vec<String>), String>;

pub async fn list(session: &Session, params: CodeActionParams) -> Result<Option<lsp::CodeActionResponse>> {
    let (range, wanted) = (params.range, params.context);
    let listed = session.with_file(&params.text_document.uri, move |file| {
        (offers(&file.context(), range, &wanted), file.snapshot())
    });
    let Some((mut offers, snapshot)) = listed.await? else { return Ok(None) };
    if offers.iter().any(|offer| offer.needed_now.is_some()) {
        let completed = snapshot.work(move |context, cancellation| {
            let mut progress = Progress { cancellation: cancellation.clone(), report: &mut |_, _| {} };
            for Offer { action, needed_now } in &mut offers {
                if let Some(id) = needed_now {
                    complete(context, action, compute(context, id, &mut progress));
                }
            }
            offers
        });
        offers = completed.await?;
    }
    let actions = offers.into_iter().map(|offer| offer.action);
    Ok(Some(if session.client.capabilities().action_literals {
        actions.map(CodeActionOrCommand::CodeAction).collect()
    } else {
        actions.filter_map(|action| action.command).map(CodeActionOrCommand::Command).collect()
    }))
}

pub async fn resolve(session: &Session, action: CodeAction) -> Result<CodeAction> {
    let Some(data) = action.data.clone().filter(|_| action.edit.is_none()) else { return Ok(action) };
    let id = serde_json::from_value(data).map_err(|error| Error::invalid_params(error.to_string()))?;
    let (edit, notes) = compute_with_progress(session, id, None).await?.map_err(request_failed)?;
    Ok(CodeAction { edit: Some(edit), command: show_notes(&action.title, notes), ..action })
}

pub async fn compute_with_progress(
    session: &Session,
    id: ActionId,
    token: Option<ProgressToken>,
) -> Result<ActionResult> {
    let snapshot = session.snapshot(&id.uri).await?.filter(|snapshot| snapshot.version == id.version);
    let (snapshot, title) = (snapshot.ok_or_else(Error::content_modified)?, id.title.clone());
    let work = move |context: &Context<'_>, progress: &mut Progress<'_>| compute(context, &id, progress);
    run_with_progress(snapshot, title, token, work).await
}

pub fn to_result(context: &Context<'_>, outcome: std::result::Result<Outcome, String>) -> ActionResult {
    match outcome? {
        Outcome { edits, notes } if edits.is_empty() && !notes.is_empty() => Err(notes.join("\n")),
        Outcome { edits, .. } if edits.is_empty() => Err("there is nothing to change".into()),
        Outcome { edits, notes } => Ok((context.workspace_edit(edits), notes)),
    }
}

struct Offer {
    action: CodeAction,
    /// Set if the edit is expensive, but the client needs it in the list.
    needed_now: Option<ActionId>,
}

fn offers(context: &Context<'_>, range: lsp::Range, wanted: &CodeActionContext) -> Vec<Offer> {
    let assists = ide::assists_at(context.document, context.positions.offsets(range));
    let is_wanted = |assist: &Assist<'_>| {
        let kind = kind(assist.kind);
        let covers =
            |only: &CodeActionKind| format!("{}.", kind.as_str()).starts_with(&format!("{}.", only.as_str()));
        wanted.only.as_ref().is_none_or(|only| only.is_empty() || only.iter().any(covers))
    };
    assists.into_iter().filter(is_wanted).map(|assist| offer(context, assist, range, wanted)).collect()
}

fn offer(context: &Context<'_>, assist: Assist<'_>, range: lsp::Range, wanted: &CodeActionContext) -> Offer {
    let id =
        ActionId { uri: context.uri.clone(), version: context.version, range, title: assist.title.clone() };
    let mut action = CodeAction {
        title: assist.title.clone(),
        kind: Some(kind(assist.kind)),
        diagnostics: fixed_diagnostics(context, &assist, &wanted.diagnostics),
        is_preferred: assist.is_preferred.then_some(true),
        ..Default::default()
    };
    let capabilities = context.capabilities;
    // On saving, and for the best fix, clients look for an edit and nothing else.
    let needs_edit = assist.is_preferred || (assist.kind == AssistKind::FixAll && wanted.only.is_some());
    let mut needed_now = None;
    if capabilities.action_literals && !assist.is_expensive {
        complete(context, &mut action, to_result(context, assist.run()));
    } else if capabilities.action_literals && capabilities.action_resolve {
        action.data = Some(json!(id));
    } else if capabilities.action_literals && (needs_edit || !capabilities.apply_edit) {
        needed_now = Some(id);
    } else {
        let arguments = Some(vec![json!(id)]);
        action.command = Some(Command::new(assist.title, APPLY_ACTION.into(), arguments));
    }
    Offer { action, needed_now }
}

fn complete(context: &Context<'_>, action: &mut CodeAction, result: ActionResult) {
    match result {
        Ok((edit, notes)) => (action.edit, action.command) = (Some(edit), show_notes(&action.title, notes)),
        Err(reason) => {
            action.is_preferred = None;
            action.disabled =
                context.capabilities.disabled_actions.then(|| CodeActionDisabled { reason: reason.clone() });
            action.command = show_notes(&action.title, vec![reason]);
        }
    }
}

fn compute(context: &Context<'_>, id: &ActionId, progress: &mut Progress<'_>) -> ActionResult {
    let assists = ide::assists_at(context.document, context.positions.offsets(id.range));
    let assist = assists.into_iter().find(|assist| assist.title == id.title);
    to_result(context, (assist.ok_or("this action is no longer on offer")?.work)(progress))
}

fn fixed_diagnostics(
    context: &Context<'_>,
    assist: &Assist<'_>,
    given: &[lsp::Diagnostic],
) -> Option<Vec<lsp::Diagnostic>> {
    let (code, range) = assist.fixes.as_ref()?;
    let (code, range) = (Some(NumberOrString::String(code.name().into())), context.positions.range(range));
    let is_fixed = |given: &&lsp::Diagnostic| {
        given.code == code && given.range.start <= range.end && range.start <= given.range.end
    };
    Some(given.iter().filter(is_fixed).cloned().collect::<Vec<_>>()).filter(|fixed| !fixed.is_empty())
}

fn kind(kind: AssistKind) -> CodeActionKind {
    match kind {
        AssistKind::QuickFix => CodeActionKind::QUICKFIX,
        AssistKind::Rewrite => CodeActionKind::REFACTOR_REWRITE,
        AssistKind::Inline => CodeActionKind::REFACTOR_INLINE,
        AssistKind::Extract => CodeActionKind::REFACTOR_EXTRACT,
        AssistKind::MakeLl1 => CodeActionKind::new("quickfix.makeLl1"),
        AssistKind::KeepRules => CodeActionKind::new("quickfix.keepRules"),
        AssistKind::FixAll => CodeActionKind::SOURCE_FIX_ALL,
    }
}

/// A client runs the command of an action after its edit, and only if the user chose it.
fn show_notes(title: &str, notes: Vec<String>) -> Option<Command> {
    let arguments = vec![json!(summary(notes)?)];
    Some(Command::new(title.into(), SHOW_NOTES.into(), Some(arguments)))
}

/// The last notes say what remains, so the cut is in the middle.
pub fn summary(mut notes: Vec<String>) -> Option<String> {
    const KEPT_AT_EACH_END: usize = 6;
    if notes.len() > 2 * KEPT_AT_EACH_END + 1 {
        let cut = KEPT_AT_EACH_END..notes.len() - KEPT_AT_EACH_END;
        let count = format!("… {} more …", wording::number(cut.len()));
        notes.splice(cut, [count]);
    }
    (!notes.is_empty()).then(|| notes.join("\n"))
}
