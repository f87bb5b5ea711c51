//! What an editor shows in or over the text: hovers, folds, selections, colours and hints.

use std::ops::Range;

use futures::future::Either;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    self as lsp, FoldingRange, FoldingRangeKind, Hover, HoverContents, InlayHint, Position, SelectionRange,
    SemanticToken, SemanticTokens, Url,
};

use super::markup;
use crate::ide::highlighting::{self, TokenClass};
use crate::ide::{hints, hover, outline, sentence_tests};
use crate::lsp::context::Context;
use crate::lsp::session::Session;
use crate::syntax::spelling::is_line_end;

pub const TOKEN_TYPES: [(TokenClass, &str); 10] = [
    (TokenClass::Rule, "function"),
    (TokenClass::Literal, "string"),
    (TokenClass::NamedTerminal, "enumMember"),
    (TokenClass::Keyword, "keyword"),
    (TokenClass::Operator, "operator"),
    (TokenClass::Comment, "comment"),
    (TokenClass::Pattern, "regexp"),
    (TokenClass::Label, "property"),
    (TokenClass::NodeName, "type"),
    (TokenClass::Mode, "namespace"),
];

pub const TOKEN_MODIFIERS: [&str; 3] = ["definition", "nullable", "unused"];

pub async fn hover(session: &Session, uri: &Url, position: Position) -> Result<Option<Hover>> {
    let found = session.with_file(uri, move |file| {
        let context = file.context();
        let offset = context.positions.offset(position);
        match hover::is_on_example(context.document, offset) {
            true => Either::Right((file.snapshot(), offset)),
            false => {
                Either::Left(hover::hover(context.document, offset).map(|found| rendered(&context, &found)))
            }
        }
    });
    let (snapshot, offset) = match found.await?.unwrap_or(Either::Left(None)) {
        Either::Left(shown) => return Ok(shown),
        Either::Right(example) => example,
    };
    let shown = snapshot.work(move |context, cancellation| {
        Some(rendered(context, &sentence_tests::hover(context.document, offset, cancellation)?))
    });
    shown.await
}

pub fn folds(context: &Context<'_>) -> Vec<FoldingRange> {
    let line = |offset: usize| context.document.rope().byte_to_line(offset) as u32;
    let folds = outline::folds(context.document).into_iter().map(|fold| FoldingRange {
        start_line: line(fold.range.start),
        end_line: line(fold.range.end),
        kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
        ..Default::default()
    });
    let mut folds: Vec<_> = folds.filter(|fold| fold.start_line < fold.end_line).collect();
    folds.dedup_by_key(|fold| fold.start_line);
    folds.truncate(context.capabilities.max_folds.unwrap_or(usize::MAX));
    folds
}

pub fn selection(context: &Context<'_>, position: Position) -> SelectionRange {
    // Common JSON readers refuse to nest much deeper.
    const MAX_STEPS: usize = 64;
    let mut ranges = outline::selections(context.document, context.positions.offset(position));
    ranges.drain(..ranges.len().saturating_sub(MAX_STEPS));
    let within = |parent: Option<SelectionRange>, range| {
        Some(SelectionRange { range: context.positions.range(range), parent: parent.map(Box::new) })
    };
    let nothing = SelectionRange { range: lsp::Range::new(position, position), parent: None };
    ranges.iter().fold(None, within).unwrap_or(nothing)
}

/// Sweeps over the text once, which is far quicker than asking the rope for each token.
pub fn semantic_tokens(context: &Context<'_>, range: Range<usize>) -> SemanticTokens {
    let highlights = highlighting::highlights(context.document, range);
    let Some((first, last)) = highlights.first().zip(highlights.last()) else { return Default::default() };
    let (base, encoding) = (first.range.start, context.positions.encoding);
    let text = context.document.slice(base..last.range.end);
    let (mut previous, mut position, mut done) = (Position::default(), context.positions.position(base), 0);
    let mut data = Vec::with_capacity(highlights.len());
    for highlight in highlights {
        let (start, end) = (highlight.range.start - base, highlight.range.end - base);
        let mut passed = &text[done..start];
        if let Some(last_end) = passed.rfind(is_line_end) {
            let lines = passed.matches(is_line_end).count() - passed.matches("\r\n").count();
            (position, passed) = (Position::new(position.line + lines as u32, 0), &passed[last_end + 1..]);
        }
        position.character += encoding.width(passed);
        let modifiers = [highlight.is_definition, highlight.is_nullable, highlight.is_unused];
        let origin = if position.line == previous.line { previous.character } else { 0 };
        let token_type = TOKEN_TYPES.iter().take_while(|(class, _)| *class != highlight.class).count();
        data.push(SemanticToken {
            delta_line: position.line - previous.line,
            delta_start: position.character - origin,
            length: encoding.width(&text[start..end]),
            token_type: token_type as u32,
            token_modifiers_bitset: modifiers.iter().rfold(0, |bits, &is_set| bits << 1 | u32::from(is_set)),
        });
        (previous, done) = (position, start);
    }
    SemanticTokens { result_id: None, data }
}

pub fn inlay_hints(context: &Context<'_>, range: lsp::Range) -> Vec<InlayHint> {
    if !context.settings.inlay_hints {
        return Vec::new();
    }
    let convert = |hint: hints::Hint| InlayHint {
        position: context.positions.position(hint.offset),
        label: hint.text.into(),
        kind: None,
        text_edits: None,
        tooltip: Some("PREDICT: the lookahead on which this alternative is chosen".to_owned().into()),
        padding_left: Some(true),
        padding_right: None,
        data: None,
    };
    let found =
        hints::predictions(context.document, context.positions.offsets(range), context.settings.hint_filter);
    found.into_iter().map(convert).collect()
}

fn rendered(context: &Context<'_>, found: &hover::Hover) -> Hover {
    let contents = HoverContents::Markup(markup::render(&found.blocks, context.capabilities.markdown_hover));
    Hover { contents, range: Some(context.positions.range(&found.range)) }
}
