//! What could be typed at the cursor: rules, terminals, other names, directives and `ε`.
//!
//! Any word is a valid symbol, and many editors accept the first completion on Enter. So a list must not
//! be open after a word that is likely finished, and its first item must not change what was typed.

use std::collections::BTreeSet;
use std::ops::Range;

use super::hover::{annotation_purpose, purpose};
use super::names::{NameKind, names_in_scope};
use super::outline;
use crate::document::Document;
use crate::grammar::{DEFAULT_MODE, Symbol, TerminalId};
use crate::syntax::spelling::{closing_quotes, is_name_character, is_space};
use crate::syntax::{AnnotationKind, DirectiveKind, ItemRef, Token, TokenKind};

/// Longer lists are truncated, and the client asks again as the word grows.
const MAX_CANDIDATES: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completions {
    /// What has been typed of the word. It touches the cursor and lies on its line.
    pub replaced: Range<usize>,
    /// The best first.
    pub candidates: Vec<Candidate>,
}

/// How the editor accepts a completion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Acceptance {
    /// Only by a key that has no other use.
    Explicit,
    /// Perhaps by Enter, or by the next character typed.
    Implicit,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub text: String,
    pub kind: CandidateKind,
    pub detail: String,
    /// What a user types to get it, where that is not its text.
    pub typed_as: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CandidateKind {
    Rule,
    Terminal,
    Label,
    Keyword,
    /// The word as it stands, so that accepting the first item changes nothing.
    AsTyped,
}

/// `None` within a comment or a pattern, and after a symbol that is finished.
pub fn complete(document: &Document, offset: usize, acceptance: Acceptance) -> Option<Completions> {
    document.refusal().is_none().then_some(())?;
    let item = document.tree().item_at(offset.saturating_sub(1));
    let before = item.and_then(|item| Some((item, token_before(item, offset)?)));
    let replaced = match before {
        Some((item, token)) if is_begun_item(item, token) => item.range(token.span).start..offset,
        Some((_, token)) if token.kind.is_comment() || token.kind == TokenKind::Pattern => return None,
        Some((item, token)) => typed_word(item, token, offset)?,
        None => offset..offset,
    };
    let typed = document.slice(replaced.start..offset);
    let line = document.rope().byte_to_line(offset);
    let starts_line =
        document.slice(document.rope().line_to_byte(line)..replaced.start).chars().all(is_space);

    let directive = item.and_then(|item| item.item.directive()).filter(|_| !starts_line);
    let (mut symbols, mut keywords) = (Vec::new(), Vec::new());
    let (rules, terminals) =
        (document.grammar().named_rules().map(Symbol::Nonterminal), terminals(document, &replaced));
    match directive.map(|directive| (directive.kind, directive.arguments.first())) {
        None if follows_annotation(document, replaced.start, AnnotationKind::Precedence) => {
            keywords.extend(levels(document));
        }
        None if follows_annotation(document, replaced.start, AnnotationKind::Name) => {
            let names = other_names(document, item?, NameKind::Node, replaced.start);
            keywords.extend(names.iter().map(|name| keyword(name, "a kind of node of this rule")));
        }
        None if typed.starts_with('%') && starts_line => keywords.extend(directives()),
        None if typed.starts_with('%') => keywords.extend([
            keyword("%empty", "empty"),
            keyword("%prec", annotation_purpose(AnnotationKind::Precedence)),
            keyword("%as", annotation_purpose(AnnotationKind::Name)),
        ]),
        None => {
            symbols.extend(rules.chain(terminals));
            if before.is_none_or(|(item, _)| !item.text[..replaced.start - item.start].ends_with('=')) {
                keywords.extend(item.into_iter().flat_map(|item| labels(document, item, replaced.start)));
            }
            if typed != "e" {
                keywords.push(Candidate { typed_as: Some("epsilon".into()), ..keyword("ε", "empty") });
            }
            if starts_line && typed.is_empty() {
                keywords.extend(directives());
            }
        }
        Some(_) if follows_command_arrow(item?, replaced.start) => {
            keywords.extend(mode_words(document, item?, replaced.start));
        }
        Some((Some(DirectiveKind::Prefer), Some(first))) if item?.range(first.span).end < offset => {
            symbols.extend(terminals);
        }
        Some((Some(DirectiveKind::Start | DirectiveKind::Prefer), _)) => symbols.extend(rules),
        Some((Some(DirectiveKind::Token | DirectiveKind::Precedence(_)), _)) => symbols.extend(terminals),
        Some((Some(DirectiveKind::Mode), _)) => keywords.extend(modes(document, item?, replaced.start)),
        Some((Some(DirectiveKind::Lookahead), None)) => keywords.push(keyword("*", "as far as needed")),
        Some((Some(DirectiveKind::Notation), _)) => keywords.extend([
            keyword("textbook", "punctuation stands for itself"),
            keyword("ebnf", "terminals are quoted, and punctuation is operators"),
        ]),
        Some(_) => {}
    }
    let mut candidates = best(document, &typed, acceptance, symbols, keywords);
    let word = document.slice(replaced.clone());
    let is_within_token = before.is_some_and(|(item, token)| replaced.end < item.range(token.span).end);
    if word.is_empty() || is_within_token {
        return Some(Completions { replaced, candidates });
    }

    let is_known =
        matches!(&*word, "eps" | "epsilon") || candidates.iter().any(|candidate| candidate.text == word);
    if is_known {
        return None;
    }
    if acceptance == Acceptance::Implicit {
        let is_one_character = word.chars().nth(1).is_none() && !(word == "%" && starts_line);
        if is_one_character {
            candidates.clear();
        } else if !candidates.is_empty() {
            let (kind, detail) = (CandidateKind::AsTyped, "as typed".into());
            candidates.insert(0, Candidate { text: word, kind, detail, typed_as: Some(typed) });
        }
    }
    Some(Completions { replaced, candidates })
}

/// How well a name fits what was typed, the lower the better: 0 if it is equal, 1 for a prefix, 2 for a
/// subsequence. Case is ignored.
pub fn match_rank(typed: &str, name: &str) -> Option<u8> {
    let letters = |text| str::chars(text).flat_map(char::to_lowercase);
    let mut rest = letters(name);
    letters(typed).all(|letter| rest.any(|other| other == letter)).then_some(())?;
    let is_start = letters(typed).zip(letters(name)).all(|(typed, named)| typed == named);
    Some(if is_start { u8::from(rest.next().is_some()) } else { 2 })
}

/// Whether a name may be offered for `typed`, and how well it fits.
fn offered_rank(typed: &str, name: &str, acceptance: Acceptance) -> Option<u8> {
    // One letter matches too much, and `A` and `a` are different symbols.
    let needs_prefix = acceptance == Acceptance::Implicit || typed.chars().nth(1).is_none();
    match_rank(typed, name).filter(|_| !needs_prefix || name.starts_with(typed))
}

fn best(
    document: &Document,
    typed: &str,
    acceptance: Acceptance,
    symbols: Vec<Symbol>,
    mut keywords: Vec<Candidate>,
) -> Vec<Candidate> {
    let grammar = document.grammar();
    let bare = typed.trim_start_matches(|first| closing_quotes(first).is_some());
    let quote = &typed[..typed.len() - bare.len()];
    let ranked = symbols.into_iter().filter_map(|symbol| {
        let name = match symbol {
            Symbol::Nonterminal(rule) => Some(grammar.name(rule)).filter(|_| quote.is_empty())?,
            Symbol::Terminal(terminal) => &grammar.terminal_name(terminal).text,
        };
        Some((offered_rank(bare, name, acceptance)?, symbol.terminal().is_some(), name, symbol))
    });
    let mut ranked: Vec<_> = ranked.collect();
    if ranked.len() > MAX_CANDIDATES {
        ranked.select_nth_unstable(MAX_CANDIDATES);
        ranked.truncate(MAX_CANDIDATES);
    }
    ranked.sort_unstable();

    keywords.retain(|keyword| {
        offered_rank(typed, keyword.typed_as.as_ref().unwrap_or(&keyword.text), acceptance).is_some()
    });
    let candidates = ranked.into_iter().map(|(.., name, symbol)| {
        let mut candidate = candidate(document, symbol);
        candidate.typed_as = (candidate.text != name || !quote.is_empty()).then(|| format!("{quote}{name}"));
        candidate
    });
    candidates.chain(keywords).collect()
}

fn candidate(document: &Document, symbol: Symbol) -> Candidate {
    let (text, kind, detail) = match symbol {
        Symbol::Nonterminal(rule) => {
            let first = document.definitions(rule).next();
            let detail = first.map(|item| outline::symbols(document, item.range(item.span())));
            (document.slice(document.name_range(rule)), CandidateKind::Rule, detail.unwrap_or_default())
        }
        Symbol::Terminal(terminal) => {
            (document.spelling(terminal), CandidateKind::Terminal, "terminal".into())
        }
    };
    Candidate { text, kind, detail, typed_as: None }
}

/// All but the one that exists only because it is being typed.
fn terminals<'a>(document: &'a Document, typed: &Range<usize>) -> impl Iterator<Item = Symbol> + use<'a> {
    let grammar = document.grammar();
    let own = document.occurrence_at(typed.start).and_then(|found| {
        let is_being_typed = found.range().start == typed.start && !typed.is_empty();
        let is_only_use = grammar.uses(found.symbol).len() <= usize::from(found.item.rule().is_some());
        let terminal = found.symbol.terminal().filter(|_| is_being_typed && is_only_use)?;
        (found.is_definition || !grammar.is_declared(terminal)).then_some(terminal)
    });
    let others = grammar.terminals().filter(move |&other| other != TerminalId::END && Some(other) != own);
    others.map(Symbol::Terminal)
}

/// The labels that the rule already uses, since its alternatives tend to share them.
fn labels(document: &Document, item: ItemRef<'_>, typed: usize) -> Vec<Candidate> {
    let label = |name| Candidate { kind: CandidateKind::Label, ..keyword(&format!("{name}="), "label") };
    other_names(document, item, NameKind::Label, typed).into_iter().map(label).collect()
}

fn modes(document: &Document, item: ItemRef<'_>, typed: usize) -> Vec<Candidate> {
    let mut names = other_names(document, item, NameKind::Mode, typed);
    names.insert(DEFAULT_MODE.into());
    names.iter().map(|name| keyword(name, "a mode of the lexer")).collect()
}

/// All that the `%left`, `%right` and `%nonassoc` lines list.
fn levels(document: &Document) -> Vec<Candidate> {
    let mut levels = Vec::new();
    for item in document.tree().directives() {
        if let Some(directive) = item.item.directive()
            && matches!(directive.kind, Some(DirectiveKind::Precedence(_)))
        {
            let line = &item.text[directive.keyword];
            levels.extend(directive.arguments.iter().map(|name| keyword(&item.text[name.span], line)));
        }
    }
    levels
}

/// The names of a kind, but for the one that is being typed at the offset `typed`.
fn other_names(document: &Document, item: ItemRef<'_>, kind: NameKind, typed: usize) -> BTreeSet<String> {
    let names = names_in_scope(document, item, kind).into_iter().filter(|name| name.range().start != typed);
    names.map(|name| name.text().into_owned()).collect()
}

/// By the text, since in textbook notation `%prec` is no annotation until it has its argument.
fn follows_annotation(document: &Document, offset: usize, kind: AnnotationKind) -> bool {
    let Some(item) = document.tree().item_at(offset.saturating_sub(1)) else { return false };
    let before = item.text.get(..offset.saturating_sub(item.start)).unwrap_or_default();
    before.ends_with(is_space) && before.trim_end_matches(is_space).ends_with(kind.keyword())
}

fn directives() -> impl Iterator<Item = Candidate> {
    DirectiveKind::ALL.into_iter().map(|(name, kind)| keyword(name, purpose(kind)))
}

fn keyword(text: &str, detail: &str) -> Candidate {
    Candidate { text: text.into(), kind: CandidateKind::Keyword, detail: detail.into(), typed_as: None }
}

fn token_before(item: ItemRef<'_>, offset: usize) -> Option<Token> {
    let token = item.tokens.get(item.tokens.partition_point(|token| item.range(token.span).end < offset))?;
    (item.range(token.span).start < offset).then_some(*token)
}

/// A `%` or a word on a line of its own. Until more follows, it may be read as prose.
fn is_begun_item(item: ItemRef<'_>, token: Token) -> bool {
    let written = &item.text[token.span];
    written == "%" || token.kind == TokenKind::Comment && written.chars().all(is_name_character)
}

/// Up to the cursor, and past it over a closing quote or bracket that the editor has put in.
/// `None` right after a token that a symbol cannot touch.
fn typed_word(item: ItemRef<'_>, token: Token, offset: usize) -> Option<Range<usize>> {
    let (range, written) = (item.range(token.span), &item.text[token.span]);
    let follows_sign = item.text[..token.span.start as usize].ends_with(['%', '<']);
    Some(match token.kind {
        TokenKind::Literal if offset < range.end => range,
        TokenKind::Name | TokenKind::Head if written.starts_with('<') => range,
        TokenKind::Name if follows_sign => range.start - 1..offset,
        TokenKind::Name | TokenKind::Head | TokenKind::Directive | TokenKind::Invalid => range.start..offset,
        // Half a name may be inferred to be the file's word for empty.
        TokenKind::Empty if written.starts_with(|first: char| first.is_ascii_alphabetic()) => {
            range.start..offset
        }
        TokenKind::Annotation => {
            let keyword_or_argument = written[..offset - range.start].rsplit(is_space).next()?;
            offset - keyword_or_argument.len()..offset
        }
        _ if matches!(written, "<" | "%empty" | "''" | "\"\"") => range,
        // Half an arrow may be inferred to be a whole one.
        TokenKind::Arrow if written.ends_with('-') => return None,
        TokenKind::Space
        | TokenKind::Newline
        | TokenKind::Open(_)
        | TokenKind::Field
        | TokenKind::Bar
        | TokenKind::Arrow => offset..offset,
        _ => return None,
    })
}

fn follows_command_arrow(item: ItemRef<'_>, offset: usize) -> bool {
    item.item.command_arrow().is_some_and(|arrow| item.range(arrow.span).end <= offset)
}

/// The modes after `push` or `switch`, and otherwise the commands.
fn mode_words(document: &Document, item: ItemRef<'_>, offset: usize) -> Vec<Candidate> {
    let previous =
        item.tokens.iter().rfind(|token| !token.kind.is_trivia() && item.range(token.span).end <= offset);
    if !previous.is_some_and(|token| matches!(&item.text[token.span], "push" | "switch")) {
        return vec![
            keyword("push", "enter a mode, and remember this one"),
            keyword("pop", "return to the remembered mode"),
            keyword("switch", "enter a mode in place of this one"),
        ];
    }
    modes(document, item, offset)
}
