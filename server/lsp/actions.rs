//! Assists as code actions. A cheap one carries its edit. A dear one is worked out when it is chosen:
//! on `codeAction/resolve`, or else by a command, or else at once but off the file's queue.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{
    self as lsp, CodeAction, CodeActionContext, CodeActionDisabled, CodeActionKind, CodeActionOrCommand,
    CodeActionParams, Command, NumberOrString, ProgressToken, Url, WorkspaceEdit,
};

use super::context::Context;
use super::session::Session;
use super::{commands, progress, request_failed};
use crate::ide::{self, Assist, AssistKind, Outcome, Progress};

/// Enough to find an assist again.
#[derive(Clone, Serialize, Deserialize)]
pub struct Ticket {
    pub uri: Url,
    pub version: i32,
    range: lsp::Range,
    title: String,
}

/// What an assist came to: an edit with notes for the user, or the reason why there is none.
pub type Verdict = std::result::Result<(WorkspaceEdit, Vec<String>), String>;

pub async fn list(
    session: &Arc<Session>,
    params: CodeActionParams,
) -> Result<Option<Vec<CodeActionOrCommand>>> {
    let (range, wanted) = (params.range, params.context);
    let listed = session.with_file(&params.text_document.uri, move |file| {
        (offers(&file.context(), range, &wanted), file.snapshot())
    });
    let Some((mut offers, snapshot)) = listed.await? else { return Ok(None) };
    if offers.iter().any(|offer| offer.overdue.is_some()) {
        let completed = snapshot.work(move |context, cancellation| {
            let mut progress = Progress { cancellation: cancellation.clone(), report: &mut |_, _| {} };
            for Offer { action, overdue } in &mut offers {
                if let Some(ticket) = overdue {
                    complete(context, action, redeem_in(context, ticket, &mut progress));
                }
            }
            offers
        });
        offers = completed.await?;
    }
    let actions = offers.into_iter().map(|offer| offer.action);
    Ok(Some(if session.abilities().action_literals {
        actions.map(CodeActionOrCommand::CodeAction).collect()
    } else {
        actions.filter_map(|action| action.command).map(CodeActionOrCommand::Command).collect()
    }))
}

pub async fn resolve(session: &Arc<Session>, action: CodeAction) -> Result<CodeAction> {
    let Some(data) = action.data.clone().filter(|_| action.edit.is_none()) else { return Ok(action) };
    let ticket = serde_json::from_value(data).map_err(|error| Error::invalid_params(error.to_string()))?;
    let (edit, notes) = redeem(session, ticket, None).await?.map_err(request_failed)?;
    Ok(CodeAction { edit: Some(edit), command: commands::show_notes(&action.title, notes), ..action })
}

pub async fn redeem(session: &Arc<Session>, ticket: Ticket, token: Option<ProgressToken>) -> Result<Verdict> {
    let snapshot = session.snapshot(&ticket.uri).await?.filter(|snapshot| snapshot.version == ticket.version);
    let (snapshot, title) = (snapshot.ok_or_else(Error::content_modified)?, ticket.title.clone());
    let work =
        move |context: &Context<'_>, progress: &mut Progress<'_>| redeem_in(context, &ticket, progress);
    progress::watch(session, snapshot, title, token, work).await
}

pub fn verdict(context: &Context<'_>, outcome: std::result::Result<Outcome, String>) -> Verdict {
    match outcome? {
        Outcome { edits, notes } if edits.is_empty() && !notes.is_empty() => Err(notes.join("\n")),
        Outcome { edits, .. } if edits.is_empty() => Err("there is nothing to change".into()),
        Outcome { edits, notes } => Ok((context.workspace_edit(edits), notes)),
    }
}

struct Offer {
    action: CodeAction,
    /// Set if the edit is dear, but the client needs it in the list.
    overdue: Option<Ticket>,
}

fn offers(context: &Context<'_>, range: lsp::Range, wanted: &CodeActionContext) -> Vec<Offer> {
    let assists = ide::assists_at(context.document, context.positions.offsets(range));
    let is_wanted = |assist: &Assist<'_>| {
        let kind = kind(assist.kind);
        let covers = |only: &CodeActionKind| {
            kind.as_str()
                .strip_prefix(only.as_str())
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        wanted.only.as_ref().is_none_or(|only| only.is_empty() || only.iter().any(covers))
    };
    assists.into_iter().filter(is_wanted).map(|assist| offer(context, assist, range, wanted)).collect()
}

fn offer(context: &Context<'_>, assist: Assist<'_>, range: lsp::Range, wanted: &CodeActionContext) -> Offer {
    let ticket =
        Ticket { uri: context.uri.clone(), version: context.version, range, title: assist.title.clone() };
    let mut action = CodeAction {
        title: assist.title.clone(),
        kind: Some(kind(assist.kind)),
        diagnostics: mended(context, &assist, &wanted.diagnostics),
        is_preferred: assist.is_preferred.then_some(true),
        ..Default::default()
    };
    let abilities = context.abilities;
    // On saving, and for the best fix, clients look for an edit and nothing else.
    let needs_edit = assist.is_preferred || (assist.kind == AssistKind::FixAll && wanted.only.is_some());
    let mut overdue = None;
    if abilities.action_literals && !assist.is_expensive {
        complete(context, &mut action, verdict(context, assist.run()));
    } else if abilities.action_literals && abilities.action_resolve {
        action.data = Some(json!(ticket));
    } else if abilities.action_literals && (needs_edit || !abilities.apply_edit) {
        overdue = Some(ticket);
    } else {
        let arguments = Some(vec![json!(ticket)]);
        action.command = Some(Command::new(assist.title, commands::APPLY_ACTION.into(), arguments));
    }
    Offer { action, overdue }
}

fn complete(context: &Context<'_>, action: &mut CodeAction, verdict: Verdict) {
    match verdict {
        Ok((edit, notes)) => {
            (action.edit, action.command) = (Some(edit), commands::show_notes(&action.title, notes))
        }
        Err(reason) => {
            action.is_preferred = None;
            action.disabled =
                context.abilities.disabled_actions.then(|| CodeActionDisabled { reason: reason.clone() });
            action.command = commands::show_notes(&action.title, vec![reason]);
        }
    }
}

fn redeem_in(context: &Context<'_>, ticket: &Ticket, progress: &mut Progress<'_>) -> Verdict {
    let assists = ide::assists_at(context.document, context.positions.offsets(ticket.range));
    let assist = assists.into_iter().find(|assist| assist.title == ticket.title);
    verdict(context, (assist.ok_or("this action is no longer on offer")?.work)(progress))
}

fn mended(
    context: &Context<'_>,
    assist: &Assist<'_>,
    given: &[lsp::Diagnostic],
) -> Option<Vec<lsp::Diagnostic>> {
    let (code, range) = assist.fixes.as_ref()?;
    let (code, range) = (Some(NumberOrString::String(code.name().into())), context.positions.range(range));
    let is_mended = |given: &&lsp::Diagnostic| {
        given.code == code && given.range.start <= range.end && range.start <= given.range.end
    };
    Some(given.iter().filter(is_mended).cloned().collect::<Vec<_>>()).filter(|mended| !mended.is_empty())
}

fn kind(kind: AssistKind) -> CodeActionKind {
    match kind {
        AssistKind::QuickFix => CodeActionKind::QUICKFIX,
        AssistKind::Rewrite => CodeActionKind::REFACTOR_REWRITE,
        AssistKind::Inline => CodeActionKind::REFACTOR_INLINE,
        AssistKind::Extract => CodeActionKind::REFACTOR_EXTRACT,
        AssistKind::FixAll => CodeActionKind::SOURCE_FIX_ALL,
    }
}
