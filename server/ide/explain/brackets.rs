//! Two parse trees on a line each, with brackets only where they differ.
//!
//! ```text
//! if c [ if c x else x ]        id ( subscripts[ num ] )
//! if c [ if c x ] else x        id ( arguments[ num ] )
//! ```

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::vocabulary::{ELLIPSIS, Vocabulary, subject};
use crate::analysis::counterexamples::Ambiguity;
use crate::grammar::{Grammar, Role, RuleId, Symbol, Tree};
use crate::ide::diagnostics::Sources;

/// The words of both lines, in the plainest style that tells them apart, if any does.
pub fn contrast(
    sources: &Sources<'_>,
    vocabulary: &Vocabulary<'_>,
    ambiguity: &Ambiguity,
) -> [Vec<String>; 2] {
    let (grammar, Ambiguity { trees, leaves, .. }) = (sources.document.grammar(), ambiguity);
    for style in [Style::Phrases, Style::Names, Style::Groups, Style::EmptyToo, Style::Rounds] {
        let all = trees.each_ref().map(|tree| brackets(grammar, tree, style));
        let own = [only_in(&all[0], &all[1]), only_in(&all[1], &all[0])];
        let lines = [0, 1].map(|side| words(sources, vocabulary, leaves, &own[side]));
        if lines[0] != lines[1] {
            return lines;
        }
    }
    [0, 1].map(|_| words(sources, vocabulary, leaves, &[]))
}

/// What gets brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// Named rules of two tokens or more, without their names.
    Phrases,
    /// Named rules that hold a token, with their names.
    Names,
    /// Groups as well.
    Groups,
    /// Those that hold no token as well.
    EmptyToo,
    /// Each round of a loop.
    Rounds,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Bracket {
    span: Range<usize>,
    name: Option<RuleId>,
}

/// In preorder.
fn brackets(grammar: &Grammar, tree: &Tree, style: Style) -> Vec<Bracket> {
    let mut brackets = Vec::<Bracket>::new();
    // The rule of the last node at each depth, and its bracket.
    let mut path: Vec<(Option<RuleId>, Option<usize>)> = Vec::new();
    for node in &tree.nodes {
        path.truncate(node.depth);
        let (parent, parents_bracket) = path.last().copied().unwrap_or_default();
        let Symbol::Nonterminal(rule) = node.symbol else {
            path.push((None, None));
            continue;
        };
        let role = grammar.role(rule);
        let ends_round = role == Role::Again || (role == Role::ZeroOrMore && parent == Some(rule));
        let is_later_round = ends_round || parent.is_some_and(|parent| grammar.role(parent) == Role::Again);
        let is_round = node.production.is_some_and(|production| {
            matches!(role, Role::ZeroOrMore | Role::OneOrMore)
                && !grammar.productions(rule)[production as usize].is_empty()
        });
        if let Some(round) = parents_bracket.filter(|_| style == Style::Rounds && ends_round) {
            brackets[round].span.end = node.span.start;
        }
        let is_wanted = match style {
            Style::Phrases => role == Role::Named && node.span.len() > 1,
            Style::Names => role == Role::Named && !node.span.is_empty(),
            Style::Groups => !is_later_round && !node.span.is_empty(),
            Style::EmptyToo => !is_later_round,
            Style::Rounds => is_round,
        };
        path.push((Some(rule), is_wanted.then_some(brackets.len())));
        let name = (!matches!(style, Style::Phrases | Style::Rounds)).then_some(rule);
        if is_wanted {
            brackets.push(Bracket { span: node.span.clone(), name });
        }
    }
    brackets
}

/// The brackets that only `ours` has. Of several over the same tokens, only the outermost is kept.
fn only_in(ours: &[Bracket], theirs: &[Bracket]) -> Vec<Bracket> {
    let theirs: FxHashSet<_> = theirs.iter().collect();
    let mut own: Vec<_> = ours.iter().filter(|bracket| !theirs.contains(bracket)).cloned().collect();
    own.dedup_by(|inner, outer| inner.span == outer.span);
    own
}

fn words(
    sources: &Sources<'_>,
    vocabulary: &Vocabulary<'_>,
    leaves: &[Symbol],
    brackets: &[Bracket],
) -> Vec<String> {
    let leaves: Vec<_> = leaves.iter().map(|&leaf| vocabulary.word(leaf)).collect();
    let has_square_brackets = leaves.iter().any(|leaf| leaf.contains(['[', ']']));
    let (opening, closing) = if has_square_brackets { ("⟦", "⟧") } else { ("[", "]") };

    let mut signs = Vec::new();
    let mut open_until = Vec::new();
    for Bracket { span, name } in brackets {
        while let Some(end) = open_until.pop_if(|end| *end <= span.start) {
            signs.push((end, closing.to_owned()));
        }
        let name = name.map(|rule| short_name(sources, rule)).unwrap_or_default();
        signs.push((span.start, format!("{name}{opening}")));
        open_until.push(span.end);
    }
    signs.extend(open_until.into_iter().rev().map(|end| (end, closing.to_owned())));

    let (mut words, mut done) = (Vec::new(), 0);
    for (position, sign) in signs {
        push_run(&mut words, &leaves[done..position]);
        words.push(sign);
        done = position;
    }
    push_run(&mut words, &leaves[done..]);
    words
}

/// A rule's name, or a group's text, of which a long one keeps its beginning.
fn short_name(sources: &Sources<'_>, rule: RuleId) -> String {
    const MAX_GROUP_LENGTH: usize = 24;
    let quoted = subject(sources, rule);
    let characters: Vec<char> = quoted[1..quoted.len() - 1].chars().collect();
    if sources.document.grammar().is_named(rule) || characters.len() <= MAX_GROUP_LENGTH {
        return characters.into_iter().collect();
    }
    let [beginning, end] =
        [&characters[..MAX_GROUP_LENGTH / 2], &characters[characters.len() - 2..]].map(String::from_iter);
    format!("{beginning}{ELLIPSIS}{end}")
}

/// A long run between two brackets loses its middle.
fn push_run(words: &mut Vec<String>, run: &[String]) {
    const KEPT: usize = 12;
    if run.len() <= 2 * KEPT + 1 {
        words.extend_from_slice(run);
    } else {
        words.extend([&run[..KEPT], &[ELLIPSIS.into()], &run[run.len() - KEPT..]].concat());
    }
}
