//! Hides what wraps the rules: the text around Markdown's code blocks, and signs at the ends of each line.

use rustc_hash::{FxHashMap, FxHashSet};

use super::convention::Convention;
use super::heads::{self, Head, is_evident_arrow};
use super::masked::{Masked, trimmed};
use crate::syntax::spelling::is_space;
use crate::syntax::{TokenKind, scan};

/// If the rules stand in code blocks, all else is prose, and so are the blocks that hold examples.
pub fn keep_code_blocks(masked: &mut Masked<'_>, heads: &mut [Option<Head>]) {
    let main = || {
        heads
            .iter()
            .enumerate()
            .filter_map(|(line, head)| Some((line, head.as_ref().filter(|head| head.is_main)?)))
    };
    if main().all(|(line, _)| masked.lines[line].code_block.is_none()) {
        return;
    }
    // For each block and for the text outside: its heads, and those among them that look like rules.
    let names: FxHashSet<&str> = main().map(|(_, head)| &masked.text[head.name.clone()]).collect();
    let in_blocks = main().filter(|(line, _)| masked.lines[*line].code_block.is_some());
    let bodies = in_blocks
        .map(|(line, head)| &masked.text[head.arrow.end..masked.lines[line].range.end.max(head.arrow.end)]);
    let used: FxHashSet<&str> = bodies.filter(|body| body.contains(" | ")).flat_map(heads::words).collect();
    let mut counts: FxHashMap<Option<usize>, (usize, usize)> = FxHashMap::default();
    for (line, head) in main() {
        let body = &masked.text[head.arrow.end..masked.lines[line].range.end.max(head.arrow.end)];
        let is_like_rule = is_evident_arrow(&masked.text[head.arrow.clone()])
            || body.trim().is_empty()
            || body.contains('|')
            || head.name.len() > 3 && used.contains(&masked.text[head.name.clone()])
            || heads::words(body).any(|word| word.len() > 1 && names.contains(word));
        let count = counts.entry(masked.lines[line].code_block).or_default();
        *count = (count.0 + 1, count.1 + usize::from(is_like_rule));
    }
    let inside: usize = counts.iter().filter(|(block, _)| block.is_some()).map(|(_, count)| count.1).sum();
    let outside = counts.get(&None).map_or(0, |count| count.1);
    for (line, head) in heads.iter_mut().enumerate() {
        let block = masked.lines[line].code_block;
        let is_grammar = match block {
            None => outside > inside,
            Some(_) => {
                counts.get(&block).is_some_and(|&(all, rules)| 3 * rules >= all || inside + outside == 0)
            }
        };
        if !is_grammar && !masked.lines[line].is_directive {
            *head = None;
            masked.hide_line(Convention::Prose, line);
        }
    }
}

/// Hides the signs before each head and their partners at the ends of lines. A line whose signs the
/// other rules do not share is no head: it is more likely a comment or an alternative.
pub fn hide_wrappers(masked: &mut Masked<'_>, heads: &mut [Option<Head>]) {
    let signs = |masked: &Masked<'_>, head: &Head| -> String {
        without_label(&masked.text[head.prefix.clone()]).chars().filter(|&sign| !is_space(sign)).collect()
    };
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    for head in heads.iter().flatten().filter(|head| head.is_main) {
        *counts.entry(signs(masked, head)).or_default() += 1;
    }
    let total: usize = counts.values().sum();
    let common = counts
        .iter()
        .find(|&(_, count)| 2 * count > total)
        .map(|(prefix, _)| prefix.clone())
        .unwrap_or_default();
    if counts.len() == 1
        && total > 2
        && let Some(mark) = common.chars().next().filter(|&mark| !"`$*|{".contains(mark))
    {
        hide_unmarked_lines(masked, heads, mark);
    }
    let labelled: usize = counts
        .iter()
        .filter(|(prefix, _)| prefix.contains(char::is_alphabetic))
        .map(|(_, count)| count)
        .sum();
    let has_labels = 2 * labelled > total;
    let mut accepted = String::new();
    for slot in heads.iter_mut() {
        let Some(head) = slot else { continue };
        let prefix = signs(masked, head);
        let count = counts.get(&prefix).copied().unwrap_or(0);
        let is_markdown = prefix.chars().all(|sign| "`$*-+>".contains(sign)) && !prefix.starts_with("--");
        let is_evident = head.is_main && is_evident_arrow(&masked.text[head.arrow.clone()]);
        let is_label = prefix.contains(char::is_alphanumeric);
        if prefix.is_empty() {
            let label = trimmed(&masked.text, head.prefix.clone());
            if !label.is_empty() {
                masked.hide(label, TokenKind::Label);
            }
        } else if 2 * count > total
            || has_labels && is_label
            || (is_evident && (is_label || is_markdown || prefix == "{"))
        {
            if !accepted.contains(&prefix) {
                accepted += &prefix;
            }
            masked.hide_as(Convention::Markup, head.prefix.clone());
        } else {
            *slot = None;
            continue;
        }
        let line_end = head.name.end + scan::rest_of_line(&masked.text[head.name.end..]);
        masked.hide_as(Convention::Markup, head.name.end..head.arrow.start.min(line_end));
    }
    hide_line_ends(masked, heads, &common, &accepted);
}

/// Where every rule starts with `mark`, a line without it is code or prose, unless it starts with a bar.
fn hide_unmarked_lines(masked: &mut Masked<'_>, heads: &mut [Option<Head>], mark: char) {
    for (line, head) in heads.iter_mut().enumerate() {
        let is_main = head.as_ref().is_some_and(|head| head.is_main);
        if !is_main
            && !masked.content(line).starts_with([mark, '|'])
            && !masked.lines[line].is_directive
            && (masked.indentation(line) == 0 || head.is_some())
        {
            *head = None;
            masked.hide_line(Convention::Prose, line);
        }
    }
}

/// `common` stands before most heads, and each sign of `accepted` before some.
fn hide_line_ends(masked: &mut Masked<'_>, heads: &[Option<Head>], common: &str, accepted: &str) {
    let head_lines: Vec<usize> = (0..heads.len()).filter(|&line| heads[line].is_some()).collect();
    let is_usual = |end: &str| {
        let count = head_lines.iter().filter(|&&line| masked.content(line).ends_with(end)).count();
        2 * count >= head_lines.len().max(1)
    };
    let mut ends: Vec<&str> = ["\\\\", "\\"].into_iter().filter(|end| is_usual(end)).take(1).collect();
    ends.extend(["<br>", "<br/>", "<br />"]);
    let partners =
        [("\"", "\","), ("\"", "\""), ("```", "```"), ("`", "`"), ("$$", "$$"), ("$", "$"), ("|", "|")];
    for (opening, closing) in partners {
        if accepted.contains(opening) && !ends.contains(&closing.repeat(3).as_str()) {
            ends.push(closing);
        }
    }
    for (opening, closing) in [("{", "}"), ("(", ")"), ("[", "]"), ("**", "**")] {
        if common.contains(opening) && is_usual(closing) {
            ends.push(closing);
        }
    }
    for (line, head) in heads.iter().enumerate() {
        if masked.lines[line].is_directive {
            continue;
        }
        for end in &ends {
            let range = masked.content_range(line);
            let is_in_body = head.as_ref().is_none_or(|head| head.arrow.end + end.len() <= range.end);
            if is_in_body && masked.content(line).ends_with(end) {
                masked.hide_as(Convention::Markup, range.end - end.len()..range.end);
            }
        }
        for sign in common.chars().filter(|&sign| head.is_none() && sign != '|') {
            let start = masked.content_range(line).start;
            if masked.content(line).starts_with(sign) {
                masked.hide_as(Convention::Markup, start..start + sign.len_utf8());
            }
        }
    }
}

/// A prefix without the label that llgram's own notation allows there.
fn without_label(prefix: &str) -> &str {
    let prefix = prefix.trim_start_matches(is_space);
    let number = prefix
        .starts_with(char::is_numeric)
        .then(|| scan::length_while(prefix, |next| next.is_ascii_digit() || next == '.'));
    &prefix[scan::label(prefix).max(number).unwrap_or(0)..]
}
