//! The notes on what inference has found: one for the dialect, and one each for empty, the start and exceptions.

use std::ops::Range;

use super::note::{Note, Scope};
use crate::document::Document;
use crate::grammar::Symbol;
use crate::ide::diagnostics::diagnostic::Related;
use crate::ide::diagnostics::directives::add_directive;
use crate::ide::wording;
use crate::syntax::infer::{Convention, Finding};
use crate::syntax::spelling::quote;
use crate::syntax::{TextEdit, TokenKind, plain_name, respell};

pub fn notes(document: &Document) -> Vec<Note<'_>> {
    let Some(inferred) = document.tree().inferred() else { return Vec::new() };
    let (mut notes, mut dialect) = (Vec::new(), Vec::new());
    for findings in inferred.findings.chunk_by(|one, other| one.convention == other.convention) {
        match findings[0].convention {
            Convention::Empty => notes.push(empty(document, findings)),
            Convention::Start => notes.push(start(document, findings[0].range.clone())),
            Convention::Exception => notes.push(exceptions(document, findings)),
            _ => dialect.push(findings),
        }
    }
    notes.extend(whole_dialect(document, &dialect));
    notes
}

/// `groups` holds the findings of each convention.
fn whole_dialect<'a>(document: &'a Document, groups: &[&[Finding]]) -> Option<Note<'a>> {
    let (first, others) = groups.split_first()?;
    let mut message = describe(document, first);
    if !others.is_empty() {
        message +=
            &format!("; and {} inferred from the file", wording::counted(others.len(), "more convention"));
    }
    let related = others
        .iter()
        .map(|findings| Related { range: findings[0].range.clone(), message: describe(document, findings) });
    let mut note = Note::new(first[0].range.clone(), message)
        .doubt_if(groups.iter().any(|findings| is_doubt(document, findings)));
    note.diagnostic = note.diagnostic.with_related(related);
    let note =
        note.help("if that is right, `llgram fix --only reading` writes the file in llgram's notation");
    let note = respelling(note, document, "Write the file in llgram's notation");
    let Some(notation) = document.tree().inferred()?.plain_notation else { return Some(note) };
    let line = format!("%notation {}{}", notation.name(), document.line_ending());
    Some(note.fix_with_scope(Scope::EveryDoubt, "Infer nothing: add `%notation`", || {
        vec![TextEdit::insert(0, line)]
    }))
}

fn describe(document: &Document, findings: &[Finding]) -> String {
    let written = wording::code(&document.slice(findings[0].range.clone()));
    let lines = || match findings.len() - 1 {
        0 => "this line is".into(),
        more => format!("this line and {} more are", wording::number(more)),
    };
    match findings[0].convention {
        Convention::Arrow => format!("{written} is read as the arrow"),
        Convention::NoArrow => format!(
            "the rules have no arrow, so the first name of a line, such as {written}, is read as a rule's"
        ),
        Convention::BareSigns => {
            format!("bare punctuation such as {written} is read as terminals, like the quoted ones")
        }
        Convention::Operators => format!("{written} is read as EBNF, with operators"),
        Convention::Groups => "square brackets are read as groups, not as options".into(),
        Convention::Commas => format!("{written} between symbols is skipped"),
        Convention::Keyword => {
            format!("{written} is read as a keyword here, since its rule could never end otherwise")
        }
        Convention::Terminator => format!("{written} is read as the end of a rule"),
        Convention::AlternativePerLine => "each line of a rule is read as an alternative".into(),
        Convention::RulesOnOneLine => format!("{written} is read as the start of another rule on this line"),
        Convention::Predicate => {
            format!("the predicate {written} is skipped, so the rule accepts more than it should")
        }
        Convention::OptSuffix => format!("{written} is read as optional"),
        Convention::Bar => format!("{written} is read as the bar between alternatives"),
        Convention::LeadingBar => {
            "a bar before the first alternative is skipped, and adds no empty one".into()
        }
        Convention::Quotes => format!("{written} is read as a quoted terminal"),
        Convention::Name => format!("{written} is read as one name"),
        Convention::Capitals => format!("{written} is read letter by letter"),
        Convention::Lambda => "`λ` before a variable is read as a terminal".into(),
        Convention::Range => format!("{written} is read as a choice of characters"),
        Convention::Pattern => format!("{written} is read as a token with that pattern"),
        Convention::Description => format!("{written} is read as one terminal"),
        Convention::Annotation => format!("{written} is skipped as an annotation"),
        Convention::Action => "this is skipped as an action".into(),
        Convention::Section => "every feature section is read as switched on".into(),
        Convention::Comment => format!("{written} is skipped as a comment"),
        Convention::Prose => format!("{} skipped as prose", lines()),
        Convention::Markup => format!("{written} is skipped as markup"),
        Convention::Empty => format!("{written} is read as empty"),
        Convention::Start => format!("{written} is read as the start rule"),
        Convention::Exception => {
            format!("the exception {written} is skipped, so the rule accepts more than it should")
        }
    }
}

/// Other spellings of the same thing leave no doubt.
fn is_doubt(document: &Document, findings: &[Finding]) -> bool {
    use Convention::*;
    let looks_like_grammar = |finding: &Finding| {
        let line = document.slice(finding.range.clone());
        ["|", "->", "::=", "→"].iter().any(|sign| line.contains(sign))
    };
    match findings[0].convention {
        Arrow | Quotes | Name | Range | Markup | Action | Annotation | Commas => false,
        Prose | Comment => findings.iter().any(looks_like_grammar),
        _ => true,
    }
}

fn respelling<'a>(note: Note<'a>, document: &'a Document, title: &str) -> Note<'a> {
    note.fix_with_scope(Scope::Dialect, title, move || {
        respell(document.tree(), &[], false, document.line_ending())
    })
}

fn empty<'a>(document: &'a Document, findings: &'a [Finding]) -> Note<'a> {
    let written = document.slice(findings[0].range.clone());
    let note = Note::new(findings[0].range.clone(), describe(document, findings))
        .doubt_if(!written.starts_with('\\'));
    let note = note.help("if it is a terminal, quote it");
    respelling(note, document, "Write `ε`, and the file in llgram's notation").quoting(
        document,
        "Quote it, as a terminal",
        move || findings.iter().map(|finding| finding.range.clone()).collect(),
    )
}

fn start(document: &Document, name: Range<usize>) -> Note<'_> {
    let first = document.tree().first_rule().and_then(|first| first.item.rule_name()).unwrap_or_default();
    let message = format!(
        "{} is read as the start rule, since the first rule, {}, reaches little of the grammar",
        wording::code(&document.slice(name.clone())),
        wording::code(&first)
    );
    let line = format!("%start {}", plain_name(&first));
    respelling(Note::new(name, message), document, "Add `%start`, and write the file in llgram's notation")
        .fix(format!("Start at the first rule: add `{line}`"), move || vec![add_directive(document, &line)])
}

fn exceptions<'a>(document: &'a Document, findings: &'a [Finding]) -> Note<'a> {
    let note = Note::new(findings[0].range.clone(), describe(document, findings))
        .help("a context-free rule cannot exclude anything, but it can list what remains");
    let edits: Vec<_> =
        findings.iter().filter_map(|finding| spelled_out(document, finding.range.clone())).collect();
    let note =
        if edits.is_empty() { note } else { note.fix("List what remains of each exception", || edits) };
    respelling(note, document, "Make the exceptions comments")
}

/// Replaces `letter - "b"` by the other letters, if both sides are choices of single terminals.
fn spelled_out(document: &Document, exception: Range<usize>) -> Option<TextEdit> {
    let item = document.tree().item_at(exception.start)?;
    let operand = item
        .tokens
        .iter()
        .rfind(|token| !token.kind.is_trivia() && item.range(token.span).end <= exception.start)?;
    let mut members = single_terminals(
        document,
        document.symbol(item, *operand).filter(|_| operand.kind == TokenKind::Name)?,
    )?;
    // The excluded side is a comment in the tree, so it is read on its own.
    let excluded = Document::new(&format!(
        "%notation ebnf\nexcluded : {} ;",
        document.slice(exception.start + 1..exception.end)
    ));
    excluded.tree().items().all(|item| item.errors.is_empty()).then_some(())?;
    for name in single_terminals(&excluded, (*excluded.grammar().starts().first()?).into())? {
        let names = match document
            .grammar()
            .rule_named(&name)
            .filter(|_| !document.slice(exception.clone()).contains(['"', '\'']))
        {
            Some(rule) => single_terminals(document, rule.into())?,
            None => vec![name],
        };
        let count = members.len();
        members.retain(|member| !names.contains(member));
        (members.len() < count).then_some(())?;
    }
    let choice = members.iter().map(|member| quote(member)).collect::<Vec<_>>().join(" | ");
    (!members.is_empty())
        .then(|| TextEdit::replace(item.range(operand.span).start..exception.end, format!("({choice})")))
}

/// The terminals that a symbol derives, in order, if each of its sentences is one terminal.
fn single_terminals(document: &Document, symbol: Symbol) -> Option<Vec<String>> {
    const MAX_SYMBOLS: usize = 1000;
    let grammar = document.grammar();
    let (mut terminals, mut pending) = (Vec::new(), vec![symbol]);
    for _ in 0..MAX_SYMBOLS {
        match pending.pop() {
            None => return Some(terminals),
            Some(Symbol::Terminal(terminal)) => {
                terminals.push(grammar.terminal_name(terminal).text.to_string())
            }
            Some(Symbol::Nonterminal(rule)) => {
                for production in grammar.productions(rule).iter().rev() {
                    let [only] = production[..] else { return None };
                    pending.push(only);
                }
            }
        }
    }
    None
}
