//! Assists as code actions.
//!
//! An assist that has been tried carries its edit, or is disabled with the reason. One that was too
//! expensive to try is computed when it is chosen, on `codeAction/resolve` or by a command.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::{
    self as lsp, CodeAction, CodeActionContext, CodeActionDisabled, CodeActionKind, CodeActionOrCommand,
    CodeActionParams, CodeActionTriggerKind, Command, NumberOrString, ProgressToken, Url, WorkspaceEdit,
};

use super::deadline::{ORDINARY_FILE, with_effort};
use super::import;
use crate::ide::offers::{self, Effort, Offer};
use crate::ide::{AssistKind, AssistResult, Progress};
use crate::lsp::capabilities::Capabilities;
use crate::lsp::context::Context;
use crate::lsp::progress::run_with_progress;
use crate::lsp::reports::{Report, Reports};
use crate::lsp::revisions::is_revision;
use crate::lsp::session::Session;

pub const APPLY_ACTION: &str = "llgram.applyAction";

pub const KINDS: [(AssistKind, &str); 8] = [
    (AssistKind::QuickFix, "quickfix"),
    (AssistKind::MakeLl1, "quickfix.makeLl1"),
    (AssistKind::KeepRules, "quickfix.keepRules"),
    (AssistKind::Import, "quickfix.import"),
    (AssistKind::Rewrite, "refactor.rewrite"),
    (AssistKind::Inline, "refactor.inline"),
    (AssistKind::Extract, "refactor.extract"),
    (AssistKind::FixAll, "source.fixAll"),
];

pub const FILE_CHANGED: &str = "the file changed in the meantime, so choose the action again";

/// Enough to find an assist again.
#[derive(Clone, Serialize, Deserialize)]
pub struct ActionId {
    pub uri: Url,
    pub version: i32,
    range: lsp::Range,
    pub title: String,
    kind: AssistKind,
}

/// An assist that has been run, in the client's terms.
pub struct Computed {
    pub edit: Option<WorkspaceEdit>,
    pub report: Option<Report>,
}

pub async fn list(session: &Session, params: CodeActionParams) -> Result<Option<lsp::CodeActionResponse>> {
    let uri = params.text_document.uri;
    if is_revision(&uri) {
        return Ok(None);
    }
    let capabilities = session.client.capabilities().clone();
    let has_literals = capabilities.action_literals;
    if !has_literals && !capabilities.apply_edit {
        // Such a client has no way to receive an edit.
        return Ok(None);
    }
    let request = Arc::new(ListRequest {
        range: params.range,
        wanted: params.context,
        capabilities,
        reports: Arc::clone(&session.reports),
    });

    // The first pass runs only the cheap assists. Most lists need no other.
    let (snapshot, first) = (session.with_file(&uri, |file| file.snapshot()), Arc::clone(&request));
    let listed = session.read_replica(&uri, move |context| {
        let offers = first.offers(context, None);
        let is_ordinary = context.document.rope().len_bytes() <= ORDINARY_FILE;
        let is_to_try = |offer: &Offer| offer.attempt.is_none() && (is_ordinary || first.needs_edit(offer));
        (!offers.iter().any(is_to_try)).then(|| first.actions(context, offers))
    });
    let actions = match (listed.await?, snapshot.await?) {
        (Some(Some(actions)), _) => actions,
        (Some(None), Some(snapshot)) => {
            let second = Arc::clone(&request);
            let answer = move |context: &Context<'_>, effort: &Effort<'_>| {
                second.actions(context, second.offers(context, Some(effort)))
            };
            with_effort(snapshot, move |offer| request.needs_edit(offer), answer).await?
        }
        _ => return Ok(None),
    };
    Ok(Some(if has_literals {
        actions.into_iter().map(CodeActionOrCommand::CodeAction).collect()
    } else {
        actions.into_iter().filter_map(|action| action.command).map(CodeActionOrCommand::Command).collect()
    }))
}

/// Never fails, since editors show an error here as a fault of the server. Whatever goes wrong becomes
/// the message of the action's command.
pub async fn resolve(session: &Session, action: CodeAction) -> CodeAction {
    let data = action.data.as_ref().filter(|_| action.edit.is_none());
    let Some(Ok(id)) = data.map(ActionId::deserialize) else { return action };
    let Computed { edit, report } = match compute(session, id.clone(), None).await {
        Ok(computed) => computed,
        Err(error) if error.code == ErrorCode::RequestCancelled => return action,
        Err(error) => Computed::failure(&id, &error.message),
    };
    CodeAction { edit, command: report.map(|report| session.reports.command(report)), ..action }
}

pub async fn compute(session: &Session, id: ActionId, token: Option<ProgressToken>) -> Result<Computed> {
    let Some(snapshot) = session.snapshot(&id.uri).await?.filter(|snapshot| snapshot.version == id.version)
    else {
        return Ok(Computed::failure(&id, FILE_CHANGED));
    };
    let title = id.title.clone();
    let work = move |context: &Context<'_>, progress: &mut Progress<'_>| {
        let result = offers::run(context.document, context.positions.offsets(id.range), &id.title, progress);
        Computed::new(context, &id.title, id.kind, result)
    };
    run_with_progress(snapshot, title, token, work).await
}

impl ActionId {
    pub fn new(context: &Context<'_>, range: lsp::Range, title: &str, kind: AssistKind) -> Self {
        Self { uri: context.uri.clone(), version: context.version, range, title: title.into(), kind }
    }

    pub fn command(&self) -> Command {
        Command::new(self.title.clone(), APPLY_ACTION.into(), Some(vec![json!(self)]))
    }
}

impl Computed {
    pub fn new(context: &Context<'_>, title: &str, kind: AssistKind, result: AssistResult) -> Self {
        let edits = result.as_ref().ok().map(|outcome| &outcome.edits).filter(|edits| !edits.is_empty());
        let edit = edits.map(|edits| context.workspace_edit(edits.clone()));
        Self { edit, report: Report::of(context, title, kind, result) }
    }

    fn failure(id: &ActionId, reason: &str) -> Self {
        Self { edit: None, report: Some(Report::failure(&id.uri, &id.title, reason)) }
    }
}

struct ListRequest {
    range: lsp::Range,
    wanted: CodeActionContext,
    capabilities: Capabilities,
    reports: Arc<Reports>,
}

impl ListRequest {
    fn offers(&self, context: &Context<'_>, effort: Option<&Effort<'_>>) -> Vec<Offer> {
        offers::list(
            context.document,
            context.positions.offsets(self.range),
            &|kind| self.wants(kind),
            effort,
        )
    }

    fn wants(&self, kind: AssistKind) -> bool {
        let only = self.wanted.only.as_deref().unwrap_or_default();
        let name = format!("{}.", kind_name(kind));
        let is_named = only.iter().any(|only| name.starts_with(&format!("{}.", only.as_str())));
        match kind {
            // Editors ask for this kind on saving too, and the specification allows only safe fixes there.
            AssistKind::FixAll => {
                is_named && self.wanted.trigger_kind == Some(CodeActionTriggerKind::INVOKED)
            }
            _ => is_named || only.is_empty(),
        }
    }

    /// Whether the client could not get the edit later. For the best fix and for `source.fixAll`, clients
    /// look for an edit and ignore a command.
    fn needs_edit(&self, offer: &Offer) -> bool {
        let Capabilities { action_literals, action_resolve, apply_edit, .. } = self.capabilities;
        action_literals
            && !action_resolve
            && (offer.is_preferred || offer.kind == AssistKind::FixAll || !apply_edit)
    }

    fn actions(&self, context: &Context<'_>, mut offers: Vec<Offer>) -> Vec<CodeAction> {
        let shows_disabled = self.capabilities.action_literals && self.capabilities.disabled_actions;
        offers.retain(|offer| shows_disabled || offer.failure().is_none());
        offers.into_iter().map(|offer| self.action(context, offer)).collect()
    }

    fn action(&self, context: &Context<'_>, offer: Offer) -> CodeAction {
        let id = ActionId::new(context, self.range, &offer.title, offer.kind);
        let mut action = CodeAction {
            title: offer.label(),
            kind: Some(CodeActionKind::new(kind_name(offer.kind))),
            diagnostics: self.fixed_diagnostics(context, &offer),
            is_preferred: offer.is_preferred.then_some(true),
            ..Default::default()
        };
        let has_literals = self.capabilities.action_literals;
        match offer.attempt.map(|attempt| attempt.result) {
            Some(Err(reason)) => action.disabled = Some(CodeActionDisabled { reason }),
            _ if offer.kind == AssistKind::Import && import::needs_new_file(context.uri) => {
                action.command = Some(import::command(offer.title, context.uri));
            }
            Some(result) if has_literals => {
                let Computed { edit, report } = Computed::new(context, &offer.title, offer.kind, result);
                (action.edit, action.command) = (edit, report.map(|report| self.reports.command(report)));
            }
            None if has_literals && self.capabilities.action_resolve => action.data = Some(json!(id)),
            _ => action.command = Some(Command { title: action.title.clone(), ..id.command() }),
        }
        action
    }

    fn fixed_diagnostics(&self, context: &Context<'_>, offer: &Offer) -> Option<Vec<lsp::Diagnostic>> {
        let (code, range) = offer.fixes.as_ref()?;
        let (code, range) =
            (Some(NumberOrString::String(code.name().into())), context.positions.range(range));
        let is_fixed = |given: &&lsp::Diagnostic| {
            given.code == code && given.range.start <= range.end && range.start <= given.range.end
        };
        let fixed: Vec<_> = self.wanted.diagnostics.iter().filter(is_fixed).cloned().collect();
        (!fixed.is_empty()).then_some(fixed)
    }
}

fn kind_name(kind: AssistKind) -> &'static str {
    KINDS.iter().find(|(known, _)| *known == kind).map_or("", |(_, name)| name)
}
