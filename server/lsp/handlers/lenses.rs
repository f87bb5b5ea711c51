//! Code lenses. By default a file has them on one line at most, and they are things to do.

use serde::{Deserialize, Serialize};
use serde_json::json;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{self as lsp, CodeLens, Command, Url};

use super::actions::ActionId;
use super::deadline::{SMALL_FILE, with_effort};
use super::{import, navigation};
use crate::ide::diagnostics::{self, Severity, Summary};
use crate::ide::offers::{self, Effort, Offer};
use crate::ide::{hints, import_offer, starter};
use crate::lsp::context::Context;
use crate::lsp::repairs::{KEEP_RULES, MAKE_LL1, REPAIRS, Repair};
use crate::lsp::reports::SHOW_NOTES;
use crate::lsp::revisions::is_revision;
use crate::lsp::session::Session;
use crate::syntax::TextEdit;

/// In a longer file, the uses of a rule are looked up when its lens is resolved.
const MAX_BYTES_FOR_EAGER_USES: usize = 64 << 10;

/// The `data` of a lens that is still to be resolved.
#[derive(Serialize, Deserialize)]
struct LensData {
    uri: Url,
}

pub async fn list(session: &Session, uri: &Url) -> Result<Option<Vec<CodeLens>>> {
    let snapshot = session.with_file(uri, |file| file.snapshot());
    let untried = session.read_replica(uri, |context| lenses(context, None)).await?;
    let is_repair = |lens: &CodeLens| {
        lens.command
            .as_ref()
            .is_some_and(|command| REPAIRS.iter().any(|repair| repair.command == command.command))
    };
    // Lenses are requested after each edit, so the repairs are tried only in a small file.
    match snapshot.await?.filter(|snapshot| snapshot.rope.len_bytes() <= SMALL_FILE) {
        Some(snapshot) if untried.iter().flatten().any(is_repair) => {
            with_effort(snapshot, |_| false, |context, effort| Some(lenses(context, Some(effort)))).await
        }
        _ => Ok(untried),
    }
}

pub async fn resolve(session: &Session, lens: CodeLens) -> Result<CodeLens> {
    let Some(Ok(LensData { uri })) = lens.data.as_ref().map(LensData::deserialize) else { return Ok(lens) };
    let resolved = session.read(&uri, move |context| {
        Some(uses_lens(context, lens.range, navigation::references(context, lens.range.start, false)?))
    });
    resolved.await?.ok_or_else(Error::content_modified)
}

fn lenses(context: &Context<'_>, effort: Option<&Effort<'_>>) -> Vec<CodeLens> {
    let mut lenses = Vec::new();
    if context.settings.code_lenses && !is_revision(context.uri) {
        if context.capabilities.apply_edit {
            lenses = action_lenses(context, effort);
        }
        if lenses.is_empty() && !context.capabilities.status && !context.settings.lenses_of_uses {
            lenses.extend(verdict_lens(context));
        }
        if context.settings.lenses_of_uses {
            lenses.extend(uses_lenses(context));
        }
    }
    lenses
}

fn action_lenses(context: &Context<'_>, effort: Option<&Effort<'_>>) -> Vec<CodeLens> {
    let (document, top) = (context.document, lsp::Range::default());
    if let Some(assist) = starter::insert_example(document) {
        return vec![lens(top, ActionId::new(context, top, &assist.title, assist.kind).command())];
    }
    if let Some(assist) = import_offer::offer(document) {
        return vec![lens(top, import::command(assist.title, context.uri))];
    }
    let Some(name) = hints::first_rule_in_conflict(document) else { return Vec::new() };
    let working = |repair: &Repair| {
        let offers = offers::list(document, name.clone(), &|kind| kind == repair.kind, effort);
        offers.into_iter().find(|offer| offer.failure().is_none())
    };
    let is_enough = |offer: &Offer| {
        let outcome = offer.attempt.as_ref().and_then(|attempt| attempt.result.as_ref().ok());
        outcome.is_some_and(|outcome| {
            hints::is_good_repair(document, &TextEdit::apply_all(&outcome.edits, &document.text()))
        })
    };
    let (make_ll1, range) = (working(&MAKE_LL1), context.positions.range(&name));
    let mut lenses = Vec::new();
    if make_ll1.is_some() {
        lenses.push(lens(range, MAKE_LL1.on(context.uri)));
    }
    if !make_ll1.as_ref().is_some_and(is_enough) && working(&KEEP_RULES).is_some() {
        lenses.push(lens(range, KEEP_RULES.on(context.uri)));
    }
    lenses
}

/// Stands in for the status bar in a client that has none: silence would not tell that the check passed.
fn verdict_lens(context: &Context<'_>) -> Option<CodeLens> {
    let (document, grammar) = (context.document, context.document.grammar());
    let errors = diagnostics::plain(document, 0).count(|code| code.severity() == Severity::Error);
    let first = document.rule_of(document.tree().first_rule()?).filter(|_| errors == 0)?;
    let summary = Summary::of(document)?;
    let doubt = if summary.is_in_doubt { "?" } else { "" };
    let title = format!("LL({}){doubt}: show what was read", grammar.directives.lookahead_label());
    let command = Command::new(title, SHOW_NOTES.into(), Some(vec![json!(summary.to_string())]));
    Some(lens(context.positions.range(&document.name_range(first)), command))
}

fn uses_lenses(context: &Context<'_>) -> Vec<CodeLens> {
    let document = context.document;
    if document.rope().len_bytes() > MAX_BYTES_FOR_EAGER_USES {
        let unresolved = document.rules_in_order().into_iter().map(|rule| CodeLens {
            range: context.positions.range(&document.name_range(rule)),
            command: None,
            data: Some(json!(LensData { uri: context.uri.clone() })),
        });
        return unresolved.collect();
    }
    let resolved = hints::uses_of_rules(document).into_iter().map(|(name, uses)| {
        let locations = uses.iter().map(|range| context.location(range)).collect();
        uses_lens(context, context.positions.range(&name), locations)
    });
    resolved.collect()
}

fn uses_lens(context: &Context<'_>, range: lsp::Range, uses: Vec<lsp::Location>) -> CodeLens {
    let arguments = vec![json!(context.uri), json!(range.start), json!(uses)];
    let title = hints::title_of_uses(context.document, context.positions.offset(range.start), uses.len());
    lens(range, Command::new(title, "llgram.showReferences".into(), Some(arguments)))
}

fn lens(range: lsp::Range, command: Command) -> CodeLens {
    CodeLens { range, command: Some(command), data: None }
}
