//! Definition, references, highlights, the call hierarchy, and rename.

use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    CallHierarchyIncomingCall, CallHierarchyItem, CallHierarchyOutgoingCall, DocumentHighlight,
    DocumentHighlightKind, GotoDefinitionResponse, Location, LocationLink, Position, PrepareRenameResponse,
    Range, SymbolKind, WorkspaceEdit,
};

use crate::grammar::RuleId;
use crate::ide::navigation::{self, Call, Mention};
use crate::ide::rename;
use crate::lsp::adapter::errors::request_failed;
use crate::lsp::context::Context;

pub fn definition(context: &Context<'_>, position: Position) -> Option<GotoDefinitionResponse> {
    let (origin, targets) = navigation::definitions_at(context.document, context.positions.offset(position))?;
    let targets = targets.into_iter();
    if !context.capabilities.definition_links {
        return Some(targets.map(|target| context.location(&target.name)).collect::<Vec<_>>().into());
    }
    let links = targets.map(|target| LocationLink {
        origin_selection_range: Some(context.positions.range(&origin)),
        target_uri: context.uri.clone(),
        target_range: context.positions.range(&target.whole),
        target_selection_range: context.positions.range(&target.name),
    });
    Some(links.collect::<Vec<_>>().into())
}

pub fn references(context: &Context<'_>, position: Position, with_heads: bool) -> Option<Vec<Location>> {
    let wanted = mentions(context, position)?.filter(|found| with_heads || !found.is_definition);
    Some(wanted.map(|found| context.location(&found.range)).collect())
}

pub fn highlights(context: &Context<'_>, position: Position) -> Option<Vec<DocumentHighlight>> {
    let highlight = |found: Mention| {
        let kind =
            if found.is_definition { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
        DocumentHighlight { range: context.positions.range(&found.range), kind: Some(kind) }
    };
    Some(mentions(context, position)?.map(highlight).collect())
}

pub fn prepare_rename(context: &Context<'_>, position: Position) -> Option<Result<PrepareRenameResponse>> {
    let name = rename::prepare(context.document, context.positions.offset(position))?;
    let response = name.map(|range| PrepareRenameResponse::Range(context.positions.range(&range)));
    Some(response.map_err(request_failed))
}

pub fn rename(context: &Context<'_>, position: Position, name: &str) -> Result<WorkspaceEdit> {
    let edits = rename::rename(context.document, context.positions.offset(position), name);
    Ok(context.workspace_edit(edits.map_err(request_failed)?))
}

pub fn prepare_calls(context: &Context<'_>, position: Position) -> Option<Vec<CallHierarchyItem>> {
    let rule = context.document.occurrence_at(context.positions.offset(position))?.symbol.nonterminal()?;
    Some(vec![hierarchy_item(context, rule)?])
}

pub fn incoming_calls(context: &Context<'_>, name: &str) -> Option<Vec<CallHierarchyIncomingCall>> {
    let callers = navigation::callers(context.document, context.document.grammar().rule_named(name)?);
    Some(calls(context, callers, |from, from_ranges| CallHierarchyIncomingCall { from, from_ranges }))
}

pub fn outgoing_calls(context: &Context<'_>, name: &str) -> Option<Vec<CallHierarchyOutgoingCall>> {
    let callees = navigation::callees(context.document, context.document.grammar().rule_named(name)?);
    Some(calls(context, callees, |to, from_ranges| CallHierarchyOutgoingCall { to, from_ranges }))
}

fn mentions(context: &Context<'_>, position: Position) -> Option<std::vec::IntoIter<Mention>> {
    navigation::mentions_at(context.document, context.positions.offset(position)).map(Vec::into_iter)
}

fn calls<T>(context: &Context<'_>, calls: Vec<Call>, make: fn(CallHierarchyItem, Vec<Range>) -> T) -> Vec<T> {
    let convert = |call: Call| {
        let ranges = call.ranges.iter().map(|range| context.positions.range(range)).collect();
        Some(make(hierarchy_item(context, call.rule)?, ranges))
    };
    calls.into_iter().filter_map(convert).collect()
}

fn hierarchy_item(context: &Context<'_>, rule: RuleId) -> Option<CallHierarchyItem> {
    let target = navigation::definitions(context.document, rule.into()).into_iter().next()?;
    Some(CallHierarchyItem {
        name: context.document.grammar().name(rule).into(),
        kind: SymbolKind::FUNCTION,
        tags: None,
        detail: None,
        uri: context.uri.clone(),
        range: context.positions.range(&target.whole),
        selection_range: context.positions.range(&target.name),
        data: None,
    })
}
