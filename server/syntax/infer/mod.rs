//! Reads a file that is not in llgram's own notation, by inferring its dialect from its structure.
//!
//! 1. [`blocks`], [`heads`] and [`lines`] classify the lines: each starts a rule, continues one, or is no
//!    grammar. This depends on the arrow, so it is done for each arrow that the file suggests.
//! 2. [`symbols`] and the passes after it read the rules under a set of [`Options`], which gives a
//!    [`Candidate`]. A hill climb keeps each change of the options that makes the grammar more plausible.
//!    The plain reading wins a tie.
//! 3. A [`Sketch`] of the result shows a word that is meant as empty, and a start rule that is not first.
//!
//! Each departure from llgram's notation is recorded as a [`Finding`]. A file with none is read plainly.

mod alternatives;
mod annotations;
mod bare_signs;
mod blocks;
mod commented;
mod comments;
mod convention;
mod exclusions;
mod headers;
mod heads;
mod lines;
mod markup;
mod masked;
mod operators;
mod patterns;
mod prose;
mod spellings;
mod symbols;
mod terms;

pub use convention::{Convention, Finding};

use super::foreign::Format;
use super::guess::quotes_a_terminal;
use super::outline::cut_into_items;
use super::sketch::{Confidence, Sketch};
use super::spelling::{ARROWS, FIRST_RULE_ARROWS, is_line_end, is_space};
use super::{Dialect, ItemKind, ItemRef, Notation, SyntaxTree, Token, TokenKind};
use heads::NO_ARROW;
use lines::Lines;
use operators::Signs;
use symbols::Statement;

/// Inference reads the whole file after each edit, so a longer file needs more cause for it: any doubt
/// up to the second length, and errors in a quarter of its items up to the third.
pub const ALWAYS_INFERRED_UP_TO: usize = 16 << 10;
const IF_IN_DOUBT_UP_TO: usize = 64 << 10;
const MAX_LENGTH: usize = 512 << 10;
/// A token may be judged by all the rest of its line, so the work can grow with the sum of the squares of
/// the lines' lengths.
const MAX_SUM_OF_SQUARES: usize = ALWAYS_INFERRED_UP_TO.pow(2);

/// What inference has found in a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Inferred {
    /// By convention, then in file order. Never empty.
    pub findings: Vec<Finding>,
    /// The start rule, if it is not the first.
    pub start: Option<String>,
    /// The notation of the plain reading, unless that reading has more errors.
    pub plain_notation: Option<Notation>,
}

/// What only the resulting grammar can decide about a dialect.
#[derive(Clone, Copy, PartialEq)]
struct Options {
    notation: Notation,
    /// A line that no bar joins to the one above is an alternative of its own.
    is_by_lines: bool,
    /// One of [`alternatives::OTHER_BARS`], or empty.
    bar: &'static str,
    drops_leading_bars: bool,
    /// In EBNF, signs that are no operators are terminals.
    has_bare_signs: bool,
    /// In textbook notation, square brackets and braces are EBNF, though none of them shows it.
    has_operators: bool,
}

/// The file as it reads under one set of options.
struct Candidate<'a> {
    lines: Lines<'a>,
    statements: Vec<Statement>,
    tree: SyntaxTree,
    /// Higher is more plausible.
    score: isize,
    /// The options next to these for which the file has evidence, each with the score that it must gain.
    neighbours: Vec<(Options, isize)>,
}

/// Whether a file is worth inferring, given its plain reading.
pub(super) fn is_invited(plain: &SyntaxTree) -> bool {
    let length = plain.items().next_back().map_or(0, |last| last.end());
    let has_cause = match length {
        ..=ALWAYS_INFERRED_UP_TO => true,
        _ if length <= IF_IN_DOUBT_UP_TO => plain.remarkable_items().next().is_some(),
        _ => {
            length <= MAX_LENGTH
                && 4 * plain.remarkable_items().filter(is_faulty).count() >= plain.items().len()
        }
    };
    has_cause && plain.declared_notation().is_none()
}

fn is_faulty(item: &ItemRef<'_>) -> bool {
    !item.errors.is_empty() || matches!(item.kind, ItemKind::Stray { .. })
}

/// The tree of `text` in its own dialect, or `None` if the `plain` reading stands.
pub(super) fn infer(text: &str, plain: &SyntaxTree) -> Option<SyntaxTree> {
    let squares = text.split(is_line_end).map(|line| line.len().saturating_pow(2));
    let is_too_wide = squares.fold(0, usize::saturating_add) > MAX_SUM_OF_SQUARES;
    if is_too_wide || plain.error_count() > 0 && Format::recognise(text).is_some() {
        return None;
    }
    let masked = blocks::mask(text, plain.dialect())?;
    let mut best: Option<Candidate<'_>> = None;
    for arrow in arrows(&masked, plain) {
        let lines = Lines::classify(masked.clone(), &arrow);
        if let Some(candidate) = climb(&lines, plain.dialect())
            .filter(|candidate| best.as_ref().is_none_or(|best| candidate.score > best.score))
        {
            best = Some(candidate);
        }
    }
    let mut candidate = best?;
    candidate.read_empty_words();
    let start = candidate.find_start();

    let mut findings = candidate.lines.masked.findings;
    let dialect = candidate.tree.dialect();
    if dialect.notation != plain.dialect().notation && dialect.notation == Notation::Textbook {
        let is_bare = |token: &&Token| token.kind == TokenKind::Punctuation;
        let quotes = candidate.statements.iter().flatten().any(|&token| quotes_a_terminal(token, text));
        let first = candidate.statements.iter().flatten().find(is_bare).or(candidate
            .statements
            .iter()
            .flatten()
            .next());
        if quotes || findings.is_empty() {
            findings.extend(
                first.map(|token| Finding { convention: Convention::BareSigns, range: token.span.range() }),
            );
        }
    }
    findings.sort_by_key(|finding| (finding.convention, finding.range.start));
    // The plain reading skips a title too.
    let first_rule = plain.first_rule().map_or(0, |rule| rule.range(rule.span()).start);
    let is_title =
        |finding: &Finding| finding.convention == Convention::Prose && finding.range.end <= first_rule;
    let is_plain = findings.is_empty()
        || (findings.iter().all(is_title)
            && plain.error_count() == candidate.tree.error_count()
            && dialect == plain.dialect());
    let plain_notation =
        (plain.error_count() <= candidate.tree.error_count()).then(|| plain.dialect().notation);
    (!is_plain).then(|| candidate.tree.with_inferred(Inferred { findings, start, plain_notation }))
}

/// The arrows to try: that of the plain reading, the most frequent ones, and none.
fn arrows(masked: &masked::Masked<'_>, plain: &SyntaxTree) -> Vec<String> {
    const MAX_VOTED: usize = 3;
    let mut arrows = vec![plain.dialect().arrow.to_owned()];
    let is_whole =
        |item: ItemRef<'_>| !is_faulty(&item) && item.rule().is_none_or(|rule| rule.terminator.is_some());
    if plain.dialect().notation == Notation::Ebnf && plain.items().all(is_whole) {
        return arrows;
    }
    let votes = heads::arrow_votes(masked);
    let has_votes = votes.iter().any(|(arrow, _)| arrow == plain.dialect().arrow);
    let evident: usize = votes
        .iter()
        .filter(|(arrow, _)| heads::is_evident_arrow(arrow))
        .map(|(_, count)| *count)
        .max()
        .unwrap_or(0);
    let most = votes.first().map_or(0, |(_, count)| *count);
    for (arrow, count) in votes.into_iter().take(MAX_VOTED) {
        let is_covered =
            ARROWS.contains(&arrow.as_str()) && arrows.iter().any(|known| ARROWS.contains(&known.as_str()));
        // A legend such as `E - expression` is no grammar beside rules with a real arrow.
        let is_likely = 4 * count >= most && (heads::is_evident_arrow(&arrow) || 2 * count > 3 * evident);
        if is_likely && !is_covered && !arrows.contains(&arrow) {
            arrows.push(arrow);
        }
    }
    // The `:` of `S :- a` is no arrow, though the plain reading takes it for one.
    arrows.rotate_left(usize::from(!has_votes));
    let may_be_rule = |&line: &usize| {
        !masked.lines[line].is_directive && masked.content(line).starts_with(|first| first != '|')
    };
    let filled = (0..masked.lines.len()).filter(may_be_rule);
    let (filled, unindented) =
        (filled.clone().count(), filled.filter(|&line| masked.indentation(line) == 0).count());
    if 2 * most < filled + 1
        && (most < 3 || 4 * most < unindented)
        && (evident < 3 || 20 * evident < filled)
        && plain.items().filter(|item| item.rule().is_some()).count() * 10 < filled
    {
        arrows.push(NO_ARROW.into());
    }
    arrows
}

/// The most plausible reading of these lines, if they hold a grammar.
fn climb<'a>(lines: &Lines<'a>, plain: Dialect) -> Option<Candidate<'a>> {
    const MAX_STEPS: usize = 4;
    lines.heads.iter().flatten().next()?;
    (!lines.has_legend()).then_some(())?;
    let is_ebnf_by_form = matches!(lines.arrow.as_str(), ":" | "=") && lines.terminator.is_some();
    let is_ebnf = is_ebnf_by_form
        || lines.is_quoting
        || (plain.notation == Notation::Ebnf
            && lines.arrow == plain.arrow
            && lines.masked.findings.is_empty());
    let notation = if is_ebnf { Notation::Ebnf } else { Notation::Textbook };
    let first = Options {
        notation,
        is_by_lines: lines.is_list_layout,
        bar: "",
        drops_leading_bars: false,
        has_bare_signs: false,
        has_operators: false,
    };
    let mut best = Candidate::new(lines, first);
    let mut tried = vec![first];
    for _ in 0..MAX_STEPS {
        let mut improvements = Vec::new();
        for &(options, cost) in &best.neighbours {
            if !tried.contains(&options) {
                tried.push(options);
                let candidate = Candidate::new(lines, options);
                improvements.push((candidate.score - cost - best.score, candidate));
            }
        }
        match improvements.into_iter().rev().max_by_key(|(gain, _)| *gain) {
            Some((gain, candidate)) if gain > 0 => best = candidate,
            _ => break,
        }
    }
    // With an unknown arrow or none, only rules that use each other show that this is a grammar at all.
    let arrow = lines.arrow.as_str();
    let is_known =
        ARROWS.contains(&arrow) || FIRST_RULE_ARROWS.contains(&arrow) || heads::is_evident_arrow(arrow);
    (is_known || Sketch::of(&best.tree).is_connected()).then_some(best)
}

impl<'a> Candidate<'a> {
    fn new(lines: &Lines<'a>, options: Options) -> Self {
        let mut lines = lines.clone();
        let source = lines.masked.source;
        let arrows = || lines.heads.iter().flatten().map(|head| &source[head.arrow.clone()]);
        let arrow = arrows().find(|&arrow| arrow == lines.arrow).or(arrows().next());
        let known = ARROWS.into_iter().chain(FIRST_RULE_ARROWS).find(|&known| Some(known) == arrow);
        let dialect = Dialect {
            notation: options.notation,
            arrow: known.unwrap_or(ARROWS[0]),
            terminator: lines.terminator,
        };
        let mut statements = symbols::tokenize(&mut lines, dialect);
        let is_rule =
            |statement: &&mut Statement| statement.first().is_some_and(|first| first.kind == TokenKind::Head);
        let rules = &mut statements.iter_mut().filter(is_rule).collect::<Vec<_>>()[..];
        let signs = Signs::of(rules, source);
        let mut neighbours = Self::layouts_near(options, rules, source);

        // The alternatives first, since brackets are judged by the bars that they hold.
        if options.notation == Notation::Textbook {
            read_terminators(rules, &mut lines);
        }
        if lines.is_list_layout {
            alternatives::read_rare_bars_as_terminals(rules);
        }
        alternatives::read_lone_bars_as_terminals(rules, &mut lines.masked);
        let is_slash_free =
            options.notation == Notation::Ebnf && signs.is_quoted("/") && signs.is_quoted("*");
        let bar = if options.bar.is_empty() && is_slash_free { "/" } else { options.bar };
        alternatives::read_bars(rules, &mut lines.masked, bar);
        alternatives::read_listed_bars_as_terminals(rules, &mut lines.masked);
        if options.drops_leading_bars {
            alternatives::drop_leading_bars(rules, &mut lines.masked);
        }
        if options.is_by_lines {
            alternatives::split_at_lines(rules, &mut lines);
        }
        terms::read_listed_ranges(rules, &mut lines.masked);
        terms::split_opt(rules, &mut lines.masked, lines.is_list_layout);
        let oddities = if options.notation == Notation::Ebnf {
            let is_iso = signs.is_quoted("-") || lines.arrow == "=";
            terms::read_separators(rules, &mut lines.masked);
            terms::join_words(rules, &mut lines.masked);
            exclusions::read_negations(
                rules,
                &mut lines.masked,
                lines.arrow == "<-" || lines.arrow == "←" && options.bar == "/",
            );
            exclusions::skip_exceptions(rules, &mut lines.masked, is_iso);
            bare_signs::accept_lone(rules, &mut lines.masked);
            if options.has_bare_signs {
                bare_signs::accept_all(rules, &mut lines, &signs);
            }
            terms::read_repeated_options_as_groups(rules, &mut lines.masked);
            terms::read_bracketed_classes(rules, &mut lines.masked);
            signs.count_odd_operators(rules, lines.arrow == "=")
        } else {
            terms::split_capitals(rules, &mut lines.masked);
            signs.read_operators(rules, &mut lines.masked, options.has_operators);
            if lines.is_quoting { 2 * signs.count_unbalanced(rules) } else { 0 }
        };

        terms::read_keywords(rules, &mut lines.masked);

        let tree = build_tree(&lines, &statements, dialect);
        let sketch = Sketch::of(&tree);
        let is_ebnf_by_form = matches!(dialect.arrow, ":" | "=") && dialect.terminator.is_some();
        if options.notation == Notation::Ebnf
            && (tree.error_count() > usize::from(is_ebnf_by_form)
                || !is_ebnf_by_form && (oddities > 0 || sketch.unused_count() > 0)
                || !lines.is_quoting && oddities > 1)
        {
            // One error in a file that is otherwise EBNF is a mistake, not a dialect.
            let cost = if is_ebnf_by_form || signs.quotes_punctuation() { 5 } else { 2 };
            let rules = &statements.iter_mut().filter(is_rule).collect::<Vec<_>>()[..];
            let textbook = Options { notation: Notation::Textbook, has_bare_signs: false, ..options };
            if bare_signs::has_ebnf_brackets(rules, &signs) {
                neighbours.push((Options { has_bare_signs: true, ..options }, cost));
                neighbours.push((textbook, 2 * cost));
            } else {
                neighbours.insert(0, (textbook, cost));
            }
        }
        if options.notation == Notation::Textbook
            && source.contains(['[', '{'])
            && sketch.unproductive_count() > 1
        {
            neighbours.push((Options { has_operators: true, ..options }, 4));
        }
        Self { score: sketch.plausibility() - 3 * oddities as isize, lines, statements, tree, neighbours }
    }

    fn layouts_near(options: Options, rules: &[&mut Statement], source: &str) -> Vec<(Options, isize)> {
        let mut neighbours = Vec::new();
        if alternatives::lead_with_bars(rules, source) {
            neighbours.push((Options { drops_leading_bars: true, ..options }, -1));
        }
        let is_outer_bar = |token: &Token| {
            let (before, after) = (&source[..token.span.start as usize], &source[token.span.end as usize..]);
            token.kind == TokenKind::Bar
                && (before.trim_end_matches(is_space).ends_with(is_line_end)
                    || after.trim_start_matches(is_space).starts_with(is_line_end))
        };
        let has_outer_bar = rules.iter().any(|rule| rule.iter().any(is_outer_bar));
        let is_terminated =
            rules.iter().all(|rule| rule.last().is_some_and(|last| last.kind == TokenKind::Terminator));
        // With both bars and terminators, a line break has no job left.
        let has_bar = rules.iter().any(|rule| rule.iter().any(|token| token.kind == TokenKind::Bar));
        let breaks_are_free = has_outer_bar || is_terminated && has_bar;
        if !breaks_are_free && rules.iter().any(|rule| alternatives::has_loose_line(rule, source)) {
            neighbours.push((Options { is_by_lines: true, ..options }, if is_terminated { 4 } else { 2 }));
        }
        let users =
            |is_it: &dyn Fn(&Token) -> bool| rules.iter().filter(|rule| rule.iter().any(is_it)).count();
        let with_bars = users(&|token| token.kind == TokenKind::Bar);
        for (index, bar) in alternatives::OTHER_BARS.into_iter().enumerate() {
            let count = users(&|token| &source[token.span] == bar);
            if bar == "||" && count > (2 * with_bars).max(1) && !source.contains("&&") {
                neighbours.push((Options { bar, ..options }, -1));
            } else if with_bars == 0 && count > usize::from(index > 1) {
                let is_likely = bar == "/" && options.notation == Notation::Ebnf && count > 1;
                neighbours.push((Options { bar, ..options }, if is_likely { -1 } else { 2 }));
            }
        }
        neighbours
    }

    fn read_empty_words(&mut self) {
        let sketch = Sketch::of(&self.tree);
        let sure = sketch.likely_empty().into_iter().filter(|suspect| suspect.confidence == Confidence::Sure);
        let mut starts: Vec<usize> = sure.flat_map(|suspect| suspect.uses).map(|range| range.start).collect();
        starts.sort_unstable();
        if starts.is_empty() {
            return;
        }
        let masked = &mut self.lines.masked;
        masked.findings.retain(|finding| starts.binary_search(&finding.range.start).is_err());
        for token in self.statements.iter_mut().flatten().filter(|token| token.kind.is_symbol()) {
            if starts.binary_search(&(token.span.start as usize)).is_ok() {
                token.kind = TokenKind::Empty;
                masked.note(Convention::Empty, token.span.range());
            } else if &masked.source[token.span] == "#" {
                // The file has another sign for empty, so this one is a terminal.
                token.kind = TokenKind::Verbatim;
            }
        }
        self.tree = build_tree(&self.lines, &self.statements, self.tree.dialect());
    }

    fn find_start(&mut self) -> Option<String> {
        let start =
            Sketch::of(&self.tree).likely_start().filter(|start| start.confidence == Confidence::Sure)?;
        self.lines.masked.note(Convention::Start, start.uses[0].clone());
        Some(start.name)
    }
}

/// In textbook notation the terminator is punctuation to the lexer.
fn read_terminators(rules: &mut [&mut Statement], lines: &mut Lines<'_>) {
    let Some(terminator) = lines
        .terminator
        .filter(|_| rules.len() > 1 || lines.is_quoting && matches!(lines.arrow.as_str(), ":" | "="))
    else {
        return;
    };
    let source = lines.masked.source;
    let is_terminated = |rule: &Statement| rule.last().is_some_and(|last| &source[last.span] == terminator);
    let is_plain = rules.iter().all(|rule| is_terminated(rule));
    for last in rules.iter_mut().filter(|rule| is_terminated(rule)).filter_map(|rule| rule.last_mut()) {
        last.kind = TokenKind::Terminator;
        if !is_plain {
            lines.masked.note(Convention::Terminator, last.span.range());
        }
    }
}

fn build_tree(lines: &Lines<'_>, statements: &[Statement], dialect: Dialect) -> SyntaxTree {
    let mut tokens = lines.masked.with_trivia(statements.concat());
    // A later stage may have hidden the arrow of a head, or taken it into another token.
    let mut is_before_arrow = false;
    for token in tokens.iter_mut().rev().filter(|token| !token.kind.is_trivia()) {
        if token.kind == TokenKind::Head && !is_before_arrow {
            token.kind = TokenKind::Name;
        }
        is_before_arrow = token.kind == TokenKind::Arrow;
    }
    SyntaxTree::from_drafts(cut_into_items(lines.masked.source, tokens.into_iter()), dialect)
}
