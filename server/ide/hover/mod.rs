//! What to show for the rule, terminal, alternative, operator or directive under the cursor.

mod comments;
mod sets;

pub use super::rich_text::Block;

use std::ops::Range;

use super::explain::{self, Link};
use super::rich_text::{Piece, labelled, prose};
use super::{outline, wording};
use crate::document::{ChoiceSource, Document};
use crate::grammar::{Matcher, Role, RuleId, Symbol, TerminalId};
use crate::syntax::spelling::quote;
use crate::syntax::{AnnotationKind, DirectiveKind, ItemRef, Token, TokenKind};
use comments::comment_of;
use sets::{Sets, listing};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hover {
    pub range: Range<usize>,
    pub blocks: Vec<Block>,
}

pub fn hover(document: &Document, offset: usize) -> Option<Hover> {
    let item = document.tree().item_at(offset).filter(|_| document.other_format().is_none())?;
    // The mouse points at a character, so the token that contains it wins over one that ends there.
    let under = item.tokens.get(item.tokens.partition_point(|token| item.range(token.span).end <= offset));
    let token = under.copied().filter(|token| !token.kind.is_trivia()).or(item.token_at(offset))?;
    let occurrence = document.occurrences_in(item).into_iter().find(|found| found.token == token);
    let mut range = item.range(token.span);
    let mut sets = Sets::new(document);
    let mut blocks = match occurrence.map(|found| found.symbol) {
        Some(Symbol::Nonterminal(rule)) => about_rule(document, rule, &mut sets),
        Some(Symbol::Terminal(terminal)) => about_terminal(document, terminal),
        None if token.kind.is_comment() => return None,
        None => about_directive(item, token).into_iter().collect(),
    };

    if let Some(rule) = document.rule_of(item).filter(|_| token.kind != TokenKind::Head) {
        let source = document.source(rule);
        match part_at(token.kind, range.start, &source.choices) {
            Some(Part::Group(choice)) => {
                range = choice.range.clone();
                blocks.extend(about_group(document, choice, &mut sets));
                blocks.extend(about_lookahead(document, choice.rule));
            }
            Some(Part::Alternative(choice, index)) => {
                if blocks.is_empty() {
                    let written = &choice.productions[index].range;
                    range = range.start.min(written.start)..range.end.max(written.end);
                }
                blocks.push(about_alternative(document, choice, index, &mut sets));
                // On a use of a rule, the lookahead of that rule is shown already.
                if occurrence.is_none_or(|found| found.symbol.terminal().is_some()) {
                    blocks.extend(about_lookahead(document, choice.rule));
                }
            }
            None => {}
        }
        blocks.extend(about_conflict(document, item.range(token.span).start));
    }
    (!blocks.is_empty()).then_some(Hover { range, blocks })
}

/// Whether `offset` is in the text of an `%accept` or `%reject`. The hover there runs a parser, so it is
/// left to [`super::sentence_tests::hover`].
pub fn is_on_example(document: &Document, offset: usize) -> bool {
    let examples = |item: ItemRef<'_>| {
        let quoted = [DirectiveKind::Accept, DirectiveKind::Reject].map(|kind| item.item.arguments_of(kind));
        quoted.into_iter().flatten().any(|token| item.range(token.span).contains(&offset))
    };
    document.tree().item_at(offset).is_some_and(examples)
}

/// What a directive is for, in one sentence.
pub fn purpose(kind: DirectiveKind) -> &'static str {
    match kind {
        DirectiveKind::Start => "Names the start symbols, in the place of the first rule.",
        DirectiveKind::Token => "Declares terminals, with a pattern or a spelling or neither.",
        DirectiveKind::Skip => "Gives the pattern of the text between tokens.",
        DirectiveKind::More => "Gives the pattern of text that becomes the start of the next token.",
        DirectiveKind::Mode => "Names the lexer modes in which the lines below it apply.",
        DirectiveKind::Fragment => "Names a pattern, so that patterns can use it, or nest it.",
        DirectiveKind::Lookahead => {
            "Checks the grammar with this many tokens of lookahead, or with as many as needed for *."
        }
        DirectiveKind::Prefer => {
            "Resolves the conflict in a rule on a token: the alternative that reads it wins."
        }
        DirectiveKind::Precedence(_) => "Declares one level of operators. Later lines bind tighter.",
        DirectiveKind::Accept => "Gives an input that the grammar must accept.",
        DirectiveKind::Reject => "Gives an input that the grammar must reject.",
        DirectiveKind::Epsilon => "Adds a spelling of empty.",
        DirectiveKind::Notation => "Says whether the file is in textbook notation or in EBNF.",
    }
}

pub fn annotation_purpose(kind: AnnotationKind) -> &'static str {
    match kind {
        AnnotationKind::Precedence => "Gives this alternative the precedence level of a name or a token.",
        AnnotationKind::Name => "Names the nodes of this alternative.",
    }
}

enum Part<'a> {
    Group(&'a ChoiceSource),
    Alternative(&'a ChoiceSource, usize),
}

/// The group that a bracket or an operator belongs to, or else the innermost alternative. A bar or an
/// arrow stands for the alternative after it.
fn part_at<'a>(kind: TokenKind, start: usize, choices: &'a [ChoiceSource]) -> Option<Part<'a>> {
    let mut groups = choices[1..].iter().filter(|choice| choice.range.contains(&start));
    let mut written = choices.iter().flat_map(|choice| {
        let numbered = choice.productions.iter().enumerate().filter(|(_, source)| source.is_written);
        numbered.map(move |(index, source)| (&source.range, Part::Alternative(choice, index)))
    });
    let alternative = match kind {
        // A `+` loop has two choices with the same range: its body, and whether to repeat it.
        TokenKind::Operator => return groups.next_back().map(Part::Group),
        TokenKind::Open(_) | TokenKind::Close(_) => {
            return groups.min_by_key(|choice| choice.range.len()).map(Part::Group);
        }
        TokenKind::Bar | TokenKind::Arrow => {
            written.filter(|(range, _)| range.start >= start).min_by_key(|(range, _)| range.start)
        }
        _ => written.rfind(|(range, _)| range.contains(&start)),
    };
    alternative.map(|(_, part)| part)
}

fn about_rule(document: &Document, rule: RuleId, sets: &mut Sets<'_>) -> Vec<Block> {
    let is_nullable = document.analysis().is_nullable(rule);
    let comment = document.definitions(rule).next().map(comment_of).unwrap_or_default();
    let mut blocks = vec![Block::Grammar(definition(document, rule))];
    blocks.extend(comment.into_iter().map(|paragraph| Block::Paragraph(vec![Piece::Text(paragraph)])));
    blocks.push(labelled("nullable", vec![Piece::Text(if is_nullable { "yes" } else { "no" }.into())]));
    blocks.extend([sets.first(rule), sets.follow(rule)]);
    blocks.extend(about_lookahead(document, rule));
    blocks
}

/// The rule as it is written, without the comments around it.
fn definition(document: &Document, rule: RuleId) -> String {
    const MAX_LINES: usize = 12;
    const MAX_CHARACTERS: usize = 160;
    let texts = document.definitions(rule).map(|item| &item.item.text[item.span()]);
    let mut lines = texts.flat_map(|text| text.split(['\r', '\n'])).filter(|line| !line.is_empty());
    let mut shown: Vec<_> =
        lines.by_ref().take(MAX_LINES).map(|line| outline::truncate(line, MAX_CHARACTERS)).collect();
    let more = lines.count();
    if more > 0 {
        shown.push(format!("// and {}", wording::counted(more, "more line")));
    }
    shown.join("\n")
}

fn about_terminal(document: &Document, terminal: TerminalId) -> Vec<Block> {
    let (grammar, analysis) = (document.grammar(), document.analysis());
    let mut title =
        vec![Piece::Text("terminal ".into()), Piece::Code(grammar.terminal_label(terminal).into())];
    let declaration = grammar.directives.tokens.iter().find(|declared| declared.terminal == terminal);
    match declaration.and_then(|declared| declared.matcher.as_ref()) {
        Some(Matcher::Pattern(pattern)) => {
            title.extend([Piece::Text(", which matches ".into()), Piece::Code(format!("/{pattern}/"))]);
        }
        Some(Matcher::Spelling(spelling)) => {
            title.extend([Piece::Text(", spelled ".into()), Piece::Code(quote(spelling))]);
        }
        None if terminal == TerminalId::END => title.push(Piece::Text(", the end of input".into())),
        None => {}
    }
    let starters = grammar.named_rules().filter(|&rule| analysis.first(rule).contains(terminal));
    let mut names: Vec<_> = starters.map(|rule| grammar.name(rule)).collect();
    names.sort_unstable();
    vec![
        Block::Paragraph(title),
        labelled("FOLLOW", sets::tokens(grammar, &analysis.follow_of_terminal(grammar, terminal))),
        labelled("can start", listing(names.into_iter().map(String::from))),
    ]
}

fn about_directive(item: ItemRef<'_>, token: Token) -> Option<Block> {
    let text = if let Some(rule) = item.rule() {
        let mut annotations = rule.alternatives.iter().flat_map(|alternative| &alternative.annotations);
        annotation_purpose(annotations.find(|annotation| annotation.span() == token.span)?.kind)
    } else {
        purpose(item.directive().filter(|directive| directive.keyword == token.span)?.kind?)
    };
    Some(Block::Paragraph(vec![Piece::Text(text.into())]))
}

/// PREDICT for each branch of a group.
fn about_group(document: &Document, choice: &ChoiceSource, sets: &mut Sets<'_>) -> Vec<Block> {
    const MAX_BRANCHES: usize = 8;
    let count = choice.productions.len();
    let mut blocks = vec![Block::Grammar(outline::symbols(document, choice.range.clone()))];
    blocks.extend((0..count.min(MAX_BRANCHES)).map(|index| about_alternative(document, choice, index, sets)));
    if count > MAX_BRANCHES {
        let more = format!("and {} more", wording::number(count - MAX_BRANCHES));
        blocks.push(Block::Paragraph(vec![Piece::Text(more)]));
    }
    blocks
}

fn about_alternative(document: &Document, choice: &ChoiceSource, index: usize, sets: &mut Sets<'_>) -> Block {
    let (grammar, source) = (document.grammar(), &choice.productions[index]);
    let symbols = &grammar.productions(choice.rule)[index];
    let words = |words: &str| vec![Piece::Text(words.into())];
    let of_code = |code: String| vec![Piece::Text(" of ".into()), Piece::Code(code)];
    let subject = match grammar.role(choice.rule) {
        _ if source.is_written && symbols.is_empty() => of_code("ε".into()),
        _ if source.is_written => of_code(outline::symbols(document, source.range.clone())),
        Role::Optional => words(" of leaving it out"),
        _ if symbols.is_empty() => words(" of ending the loop"),
        _ => words(" of another round"),
    };
    sets.predict(choice.rule, symbols, subject)
}

/// Under `%lookahead *`, how many tokens decide a choice.
fn about_lookahead(document: &Document, choice: RuleId) -> Option<Block> {
    Some(labelled("lookahead", prose(&explain::lookahead_needed(document, choice)?)))
}

/// Why the token of a conflict predicts each of two alternatives.
fn about_conflict(document: &Document, offset: usize) -> Vec<Block> {
    let step =
        |link: &Link| prose(&format!("line {}: {}", document.line_and_column(link.range.start).0, link.text));
    let chains = explain::why_conflict(document, offset).into_iter().enumerate();
    let blocks = chains.flat_map(|(index, chain)| {
        let fact = labelled(if index == 0 { "conflict" } else { "and" }, prose(&chain.fact));
        [fact, Block::List(chain.links.iter().map(step).collect())]
    });
    blocks.filter(|block| *block != Block::List(Vec::new())).collect()
}
