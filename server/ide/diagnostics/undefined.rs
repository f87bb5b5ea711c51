//! `undefined`: a bare name that is read as a terminal, but looks like a mistake.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::diagnostic::{Code, Diagnostic, Related};
use super::directives::add_directive;
use super::findings::Findings;
use super::sources::touches;
use crate::document::{Document, Occurrence};
use crate::grammar::{Grammar, RuleId, Symbol, TerminalId, Use};
use crate::ide::{Assist, wording};
use crate::syntax::guess::is_usual_word;
use crate::syntax::{Notation, TextEdit, TokenKind};

pub(super) fn check<'a>(document: &'a Document, findings: &mut Findings<'a>) {
    let suspects = suspects(document);
    let users = suspects.keys().flat_map(|&terminal| document.grammar().uses(terminal.into()));
    let users: FxHashSet<_> = users.map(|place| document.grammar().owner(place.rule)).collect();
    // One warning for each name, at its first use.
    let mut uses: FxHashMap<Symbol, (Occurrence<'a>, usize, &[RuleId])> = FxHashMap::default();
    for item in users.into_iter().flat_map(|rule| document.definitions(rule)) {
        for found in document.occurrences_in(item) {
            if let Some(&near) = suspicion(&suspects, &found) {
                let (first, count, _) = uses.entry(found.symbol).or_insert((found, 0, near));
                *count += 1;
                if found.range().start < first.range().start {
                    *first = found;
                }
            }
        }
    }
    for (found, count, near) in uses.into_values() {
        findings
            .add(Code::Undefined, (found.range().start, 0), move |_| describe(document, found, count, near));
    }
}

pub(super) fn fixes<'a>(document: &'a Document, selection: &Range<usize>) -> Vec<Assist<'a>> {
    let suspects = suspects(document);
    let items = document
        .tree()
        .items_in(selection.clone())
        .filter(|item| item.rule().is_some() && !suspects.is_empty());
    let mut touched = items
        .flat_map(|item| document.occurrences_in(item))
        .filter(|found| touches(selection, &found.range()));
    let Some((found, near)) = touched.find_map(|found| Some((found, *suspicion(&suspects, &found)?))) else {
        return Vec::new();
    };

    let fix = |title: String, edit: TextEdit| {
        Assist::quick_fix(title, Code::Undefined, found.range(), || vec![edit])
    };
    let mut fixes = Vec::new();
    for &rule in near.iter().take(3) {
        let name = document.slice(document.name_range(rule));
        fixes.push(Assist::quick_fix(
            format!("Change to `{name}`"),
            Code::Undefined,
            found.range(),
            move || {
                let bare = document
                    .occurrences_of(found.symbol)
                    .into_iter()
                    .filter(|other| other.token.kind == TokenKind::Name);
                bare.map(|other| TextEdit::replace(other.range(), name.clone())).collect()
            },
        ));
    }
    let name = found.written();
    let create = fix(format!("Create the rule `{name}`"), new_rule(document, &found));
    if !document.declares_tokens() {
        fixes.push(create);
    } else {
        let declare =
            fix(format!("Declare `{name}` as a token"), add_directive(document, &format!("%token {name}")));
        fixes.extend(if name.contains(char::is_lowercase) { [create, declare] } else { [declare, create] });
    }
    fixes[0].is_preferred = true;
    fixes
}

/// Terminals that are suspect wherever they stand bare, each with the rules that may have been meant.
type Suspects<'a> = FxHashMap<TerminalId, &'a [RuleId]>;

fn suspects(document: &Document) -> Suspects<'_> {
    let grammar = document.grammar();
    let declares_tokens = document.declares_tokens();
    let is_textbook = document.tree().dialect().notation == Notation::Textbook;
    let operators: FxHashSet<_> =
        grammar.directives.precedence.iter().flat_map(|level| &level.operators).collect();
    let is_suspect = |terminal: &TerminalId| {
        let name = &grammar.terminal_name(*terminal).text;
        // In textbook notation a keyword is written bare, and spells itself.
        let needs_declaring = || {
            name.starts_with(char::is_alphabetic) && name != "EOF" && !(is_textbook && is_usual_word(name))
        };
        let is_primed_rule =
            || name.ends_with('\'') && grammar.rule_named(name.trim_end_matches('\'')).is_some();
        document.may_stand_bare(*terminal)
            && !grammar.is_declared(*terminal)
            && !operators.contains(terminal)
            && ((name.starts_with('<') && name.len() > 2)
                || is_primed_rule()
                || (declares_tokens && needs_declaring()))
    };
    let mut suspects: Suspects<'_> =
        grammar.terminals().filter(is_suspect).map(|terminal| (terminal, &[][..])).collect();
    for (terminal, near) in document.typos().iter().filter(|(terminal, _)| document.may_stand_bare(*terminal))
    {
        if suspects.contains_key(terminal) || !is_keyword_of_rule(grammar, *terminal, near) {
            suspects.insert(*terminal, near);
        }
    }
    suspects
}

/// Whether a rule with a similar name is built from this terminal, as in `While -> while …` and
/// `digits -> digit digits`.
fn is_keyword_of_rule(grammar: &Grammar, terminal: TerminalId, near: &[RuleId]) -> bool {
    let word = grammar.terminal_name(terminal).text.to_lowercase();
    let is_namesake = |rule: RuleId| {
        let name = grammar.name(rule).trim_matches(['<', '>']).to_lowercase();
        let is_longer_form = name.strip_prefix(&word).is_some_and(|rest| rest.len() <= 1);
        is_longer_form || name.replace(['_', '-', ' '], "") == word.replace(['_', '-'], "")
    };
    // A keyword opens its rule, or stands in all of it. A mistyped recursion does neither.
    let is_keyword = |place: &Use| {
        let in_every_alternative =
            || grammar.productions(place.rule).iter().all(|symbols| symbols.contains(&terminal.into()));
        place.position() == 0 || is_usual_word(&word) || in_every_alternative()
    };
    let mut in_namesakes = grammar.uses(terminal.into()).iter().filter(|place| {
        let user = grammar.owner(place.rule);
        near.contains(&user) && is_namesake(user)
    });
    in_namesakes.any(is_keyword)
}

fn suspicion<'s, 'a>(suspects: &'s Suspects<'a>, found: &Occurrence<'_>) -> Option<&'s &'a [RuleId]> {
    suspects.get(&found.symbol.terminal()?).filter(|_| found.token.kind == TokenKind::Name)
}

fn describe(document: &Document, found: Occurrence<'_>, count: usize, near: &[RuleId]) -> Diagnostic {
    let grammar = document.grammar();
    let name = wording::code(found.written());
    let mut message = if !document.declares_tokens() {
        format!("{name} has no rule, so it is read as a terminal")
    } else {
        format!("{name} has no rule and no `%token` line, so it is read as a terminal")
    };
    if count > 1 {
        message += &format!(", here and in {}", wording::counted(count - 1, "more place"));
    }
    if !near.is_empty() {
        let names = near.iter().map(|&rule| wording::code(grammar.name(rule)));
        message += &format!(": did you mean {}?", wording::listed(names, 3, "or"));
    }
    let related = near.iter().map(|&rule| Related {
        range: document.name_range(rule),
        message: format!("the rule {}", wording::code(grammar.name(rule))),
    });
    let rule = found.item.rule_name().map(String::from);
    Diagnostic { rule, ..Diagnostic::new(Code::Undefined, found.range(), message) }.with_related(related)
}

/// An empty rule for the name, below the rule that uses it and in its style.
fn new_rule(document: &Document, found: &Occurrence<'_>) -> TextEdit {
    let (item, line_end) = (found.item, document.line_ending());
    let (arrow, terminator) =
        item.rule().map_or(("->", None), |rule| (&item.text[rule.arrow], rule.terminator));
    let terminator = terminator.map(|span| format!(" {}", &item.text[span])).unwrap_or_default();
    let gap = if item.text.ends_with(['\n', '\r']) { "" } else { line_end };
    TextEdit::insert(item.end(), format!("{gap}{} {arrow} %empty{terminator}{line_end}", found.written()))
}
