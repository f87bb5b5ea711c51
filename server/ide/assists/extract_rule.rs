//! Assist: make a rule of the selected symbols or alternatives.
//!
//!     call -> id ( «exp , exp» )      becomes      call  -> id ( call' )
//!                                                  call' -> exp , exp

use std::ops::Range;

use super::context::AssistContext;
use crate::ide::assist::{Assist, AssistKind};
use crate::rewrite::{Request, Selection};
use crate::syntax::{Span, TermNode};

pub(super) fn offer<'a>(context: &AssistContext<'a>, assists: &mut Vec<Assist<'a>>) {
    if let Some(selection) = selection(context) {
        let assist = context
            .refactoring("Extract the selection as a rule".into(), Request::Extract(context.rule, selection));
        assists.push(Assist { kind: AssistKind::Extract, ..assist });
    }
}

/// Nothing, unless whole terms or whole alternatives are selected, and less than the whole rule.
fn selection(context: &AssistContext) -> Option<Selection> {
    let (document, item) = (context.document, context.item);
    let node = item
        .item
        .rule()
        .filter(|node| !context.range.is_empty() && context.range.start >= item.range(node.arrow).end)?;
    let earlier = document.definitions(context.rule).take_while(|other| other.id != item.id);
    let mut skipped: usize = earlier.filter_map(|other| Some(other.rule()?.alternatives.len())).sum();
    let (mut alternatives, mut path) = (&node.alternatives, Vec::new());
    let is_selected = |span: Span| {
        context.range.start <= item.range(span).start && item.range(span).end <= context.range.end
    };
    loop {
        let touched = touched(context, alternatives.iter().map(|alternative| alternative.span))?;
        let (first, last) = (&alternatives[touched.start], &alternatives[touched.end - 1]);
        let numbers = skipped + touched.start..skipped + touched.end;
        let is_whole_rule = path.is_empty() && numbers.len() == context.definition.len();
        if touched.len() > 1 {
            return (is_selected(first.span.to(last.span)) && !is_whole_rule).then_some(Selection {
                path,
                alternatives: numbers,
                terms: None,
            });
        }
        let terms = document.meaningful_terms(item, first);
        let touched = self::touched(context, terms.iter().map(|term| term.span()))?;
        if is_selected(terms[touched.start].span().to(terms[touched.end - 1].span())) {
            let is_all = is_whole_rule && touched.len() == terms.len();
            return (!is_all).then_some(Selection { path, alternatives: numbers, terms: Some(touched) });
        }
        let [TermNode::Group(group)] = terms[touched.clone()] else { return None };
        path.push((numbers.start, touched.start));
        (alternatives, skipped) = (&group.alternatives, 0);
    }
}

/// The run of `spans` that the selection overlaps.
fn touched(context: &AssistContext, spans: impl Iterator<Item = Span>) -> Option<Range<usize>> {
    let overlaps = |(_, span): &(usize, Span)| {
        let range = context.item.range(*span);
        range.start < context.range.end && context.range.start < range.end
    };
    let mut indices = spans.enumerate().filter(overlaps).map(|(index, _)| index);
    let first = indices.next()?;
    Some(first..indices.last().unwrap_or(first) + 1)
}
