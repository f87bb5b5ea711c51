//! Finds the arrows that a file may have, and under one of them the lines that start a rule.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::blocks::LATEX_ARROWS;
use super::masked::{Masked, trimmed};
use crate::syntax::scan;
use crate::syntax::spelling::{ARROWS, FIRST_RULE_ARROWS, is_empty_sign, is_name_character, is_space};

/// The arrow of a file whose rules have only white space after the name.
pub const NO_ARROW: &str = "";
/// How far into a line its arrow is looked for.
const MAX_HEAD_LENGTH: usize = 120;
const MAX_WORDS_IN_NAME: usize = 8;

/// The start of a rule, as offsets in the file.
#[derive(Clone, Debug)]
pub struct Head {
    /// A label or markup before the name.
    pub prefix: Range<usize>,
    pub name: Range<usize>,
    /// On a later line, if the name stands alone.
    pub arrow: Range<usize>,
    /// The file's arrow or one of [`ARROWS`]. Any other may belong to a line such as `Start: S`.
    pub is_main: bool,
}

/// The signs that follow the first name of a line, with the number of such lines, the most frequent first.
pub fn arrow_votes(masked: &Masked<'_>) -> Vec<(String, usize)> {
    let mut votes: Vec<(String, usize)> = Vec::new();
    let mut index: FxHashMap<&str, usize> = FxHashMap::default();
    for line in (0..masked.lines.len()).filter(|&line| !masked.lines[line].is_directive) {
        let content = masked.content(line);
        for arrow in [Some(content), after_label(content)].into_iter().flatten().filter_map(vote) {
            let at = *index.entry(arrow).or_insert_with(|| {
                votes.push((arrow.into(), 0));
                votes.len() - 1
            });
            votes[at].1 += 1;
        }
    }
    votes.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    votes
}

/// The rule in `R1: S -> a`.
fn after_label(line: &str) -> Option<&str> {
    let (label, rest) = line.split_once(':')?;
    let is_label = name_length(label) == Some(label.len()) && label.ends_with(char::is_numeric);
    let rest = rest.trim_start_matches(is_space);
    (is_label && vote(rest).is_some_and(is_evident_arrow)).then_some(rest)
}

/// The sign that follows the first name of a line, if it may be an arrow.
pub fn vote(line: &str) -> Option<&str> {
    let start = name_start(line).filter(|_| !line.starts_with('|') || line.ends_with('|'))?;
    let mut rest = &line[start..];
    let first = &rest[..name_length(rest)?];
    // `S-aSb`
    if first.split_once('-').is_some_and(|(name, _)| name.chars().count() == 1 && name != name.to_lowercase())
        && !rest[first.len()..].trim_start().starts_with(char::is_alphanumeric)
    {
        return Some("-");
    }
    for _ in 0..MAX_WORDS_IN_NAME {
        let Some(length) = name_length(rest) else { break };
        rest =
            rest[length..].trim_start_matches(['*', '`', ']', '}', '"', '\'']).trim_start_matches(is_space);
    }
    if let Some(arrow) = LATEX_ARROWS.iter().find(|&arrow| rest.starts_with(arrow)) {
        return Some(arrow);
    }
    let is_set_off = line[..line.len() - rest.len()].ends_with(is_space);
    let word = &rest[..scan::length_while(rest, |character| !is_space(character))];
    let is_sign = |character: char| !is_name_character(character) && !"|()[]{}'\"`,;".contains(character);
    if is_set_off && !word.is_empty() && word.chars().all(is_arrow_character) {
        return Some(word);
    }
    let known = ARROWS.iter().chain(&FIRST_RULE_ARROWS).find(|&arrow| rest.starts_with(arrow));
    let run =
        &rest[..scan::length_while(rest, |character| is_arrow_character(character) && character != '<')];
    match known {
        Some(arrow) if ARROWS.contains(arrow) || run.len() <= arrow.len() => Some(arrow),
        _ if !run.is_empty() => Some(run),
        _ if rest.starts_with("<-") => Some("<-"),
        _ if rest.starts_with(", ")
            && line.matches(',').count() == 1
            && line.starts_with(&[first, ","].concat()) =>
        {
            Some(",")
        }
        _ => (is_set_off && !word.is_empty() && word.chars().all(is_sign)).then_some(word),
    }
}

/// Whether a sign can hardly be anything but an arrow, if it follows the first name of a line.
pub fn is_evident_arrow(arrow: &str) -> bool {
    arrow.chars().nth(1).is_some() && arrow.ends_with(['>', '='])
        || !arrow.is_ascii()
        || LATEX_ARROWS.contains(&arrow)
}

fn is_arrow_character(character: char) -> bool {
    "-=:<>~‐‑‒–—―−：＝＞－≔⩴".contains(character) || matches!(character, '←'..='⇿' | '➔'..='➾' | '⟵'..='⟿')
}

/// For each line, the head that it starts with. Which of them are rules is for the caller to judge.
pub fn find(masked: &Masked<'_>, arrow: &str) -> Vec<Option<Head>> {
    let text = masked.text.as_str();
    let mut heads: Vec<_> = (0..masked.lines.len()).map(|line| head_of_line(masked, line, arrow)).collect();
    if arrow == NO_ARROW
        && heads.iter().enumerate().any(|(line, head)| {
            head.as_ref().is_some_and(|head| head.arrow.end == masked.content_range(line).end)
        })
    {
        // Names stand alone above their indented alternatives.
        for (line, head) in heads.iter_mut().enumerate() {
            head.take_if(|_| masked.indentation(line) > 0);
        }
    }
    let bodies = bodies(masked, &heads);

    // What is no plain name is a name all the same if some rule uses it, or if it looks like one that is used.
    let whole = |head: &Head| {
        let attached = text[head.prefix.clone()].rsplit(is_space).next().unwrap_or_default();
        let is_label = scan::label(attached) == Some(attached.len());
        let is_open_angle = text[head.prefix.clone()].trim_end().ends_with(['<', '＜']);
        let start = match text[head.prefix.clone()].rfind(['<', '＜']) {
            Some(angle) if is_open_angle => head.prefix.start + angle,
            _ => head.name.start - if is_label { 0 } else { attached.len() },
        };
        let line_end = head.name.end + scan::rest_of_line(&text[head.name.end..]);
        trimmed(text, start..head.arrow.start.min(line_end))
    };
    let mut is_used: FxHashMap<&str, bool> = FxHashMap::default();
    let mut used_shapes = FxHashSet::default();
    for head in heads.iter().flatten().filter(|head| whole(head) != head.name) {
        const MAX_SEARCHES: usize = 1000;
        let name = &text[whole(head)];
        let is_closed = name.matches('`').count() != 1
            && name.matches('(').count() == name.matches(')').count()
            && (!name.contains(is_space) || !name.contains(['\'', '"', '[', '(', '{']))
            && name.split_whitespace().count() <= MAX_WORDS_IN_NAME;
        let may_search = is_used.len() < MAX_SEARCHES && is_closed && !name.contains('|');
        if *is_used.entry(name).or_insert_with(|| may_search && contains_word(&bodies, name)) {
            used_shapes.insert(shape(name));
        }
    }
    // In `Routine RT = …` and `Label. Exp ::= …`, only the last word is the name.
    let last_word = |head: &Head| {
        let range = whole(head);
        let word = text[range.clone()].rsplit_once(is_space).map(|(_, word)| word)?;
        (head.is_main && name_length(word) == Some(word.len())).then_some(range.end - word.len()..range.end)
    };
    let used: FxHashSet<&str> = words(&bodies).collect();
    let is_labelled = |head: &&Head| {
        last_word(head).is_some_and(|word| used.contains(&text[word]))
            && is_used.get(&text[whole(head)]) == Some(&false)
    };
    let labelled = heads.iter().flatten().filter(is_labelled).count();
    let has_labels = labelled > 2 && 2 * labelled > heads.iter().flatten().count();
    for slot in &mut heads {
        let Some(head) = slot else { continue };
        if let Some(word) = last_word(head).filter(|_| has_labels) {
            (head.prefix.end, head.name) = (word.start, word);
            continue;
        }
        let range = whole(head);
        let name = &text[range.clone()];
        let is_like_used = || {
            let is_short = name.split_whitespace().count() <= MAX_WORDS_IN_NAME / 2 + 1;
            head.is_main && is_short && used_shapes.contains(&shape(name))
        };
        if range != head.name && (is_used[name] || is_like_used()) {
            head.prefix.end = range.start;
            head.name = range;
        } else if !text[head.name.end..range.end].chars().all(|sign| is_space(sign) || "*`$|".contains(sign))
        {
            *slot = None;
        }
    }
    heads
}

/// The signs at the two ends of a name, and whether it has several words.
fn shape(name: &str) -> (Option<char>, Option<char>, bool) {
    let sign = |end: Option<char>| end.filter(|&end| !is_name_character(end));
    let (first, last) = (sign(name.chars().next()), sign(name.chars().next_back()));
    (first, last, first.is_none() && name.contains(is_space))
}

/// All the text that may be the right side of a rule.
pub fn bodies(masked: &Masked<'_>, heads: &[Option<Head>]) -> String {
    let mut bodies = String::new();
    let mut is_below_head = false;
    for (line, head) in heads.iter().enumerate() {
        let range = masked.content_range(line);
        is_below_head = head.is_some()
            || (is_below_head && !masked.is_blank(line))
            || masked.content(line).starts_with('|');
        if is_below_head {
            bodies += &masked.text
                [head.as_ref().map_or(range.start, |head| head.arrow.end.min(range.end))..range.end];
            bodies.push('\n');
        }
    }
    bodies
}

/// Whether `name` stands in `text`, and is not part of a longer word there.
pub fn contains_word(text: &str, name: &str) -> bool {
    text.match_indices(name).any(|(start, _)| {
        let is_joined = |left: &str, right: &str| {
            left.ends_with(is_name_character) && right.starts_with(is_name_character)
        };
        !is_joined(&text[..start], name) && !is_joined(name, &text[start + name.len()..])
    })
}

fn head_of_line(masked: &Masked<'_>, line: usize, arrow: &str) -> Option<Head> {
    let range = masked.content_range(line);
    (!masked.lines[line].is_directive).then_some(())?;
    if let Some(head) = head_at(&masked.text, range.clone(), arrow) {
        // `R1: S -> a` and `P = { S -> a`
        let rest = trimmed(&masked.text, head.arrow.end..range.end);
        let may_be_label = masked.text[head.name.clone()].ends_with(char::is_numeric)
            || masked.text[rest.clone()].starts_with('{');
        let inner =
            head_at(&masked.text, rest, arrow).filter(|inner| &masked.text[inner.arrow.clone()] == arrow);
        return Some(match inner {
            Some(inner) if !head.is_main && may_be_label => {
                Head { prefix: range.start..inner.name.start, ..inner }
            }
            _ => head,
        });
    }
    // The name may stand on a line of its own, above the arrow.
    let start = range.start + name_start(masked.content(line))?;
    let name = start..start + name_length(&masked.text[start..range.end])?;
    let rest = &masked.text[name.end..range.end];
    (rest.chars().all(|character| is_name_character(character) || is_space(character))).then_some(())?;
    let next = (line + 1..masked.lines.len()).find(|&next| !masked.content(next).is_empty())?;
    let (indentation, below) = (masked.indentation(line), masked.indentation(next));
    let found = match arrow_at(masked.content(next), arrow) {
        Some((length, true)) if indentation == 0 || indentation < below => {
            let start = masked.content_range(next).start;
            start..start + length
        }
        // The first bar stands for the arrow.
        _ if masked.content(next).starts_with("| ")
            && indentation == 0
            && below > 0
            && rest.trim().is_empty()
            && arrow != NO_ARROW
            && line > 0
            && masked.is_blank(line - 1) =>
        {
            let start = masked.content_range(next).start;
            start..start + 1
        }
        _ if arrow == NO_ARROW && indentation < below => name.end..name.end,
        _ => return None,
    };
    Some(Head { prefix: range.start..start, name, arrow: found, is_main: true })
}

/// The first name within `range`, and the first arrow after it.
pub fn head_at(text: &str, range: Range<usize>, arrow: &str) -> Option<Head> {
    let line = &text[range.clone()];
    let start = name_start(line)?;
    let mut end = start + name_length(&line[start..])?;
    if arrow == "-" && !line[end..].trim_start().starts_with('-') {
        end = line[start..end].find('-').map_or(end, |hyphen| start + hyphen);
    }
    let at = |found: Range<usize>| range.start + found.start..range.start + found.end;
    let head =
        |arrow, is_main| Head { prefix: at(0..start), name: at(start..end), arrow: at(arrow), is_main };
    if is_empty_sign(&line[start..end]) {
        return None;
    }
    if arrow == NO_ARROW {
        let bar = usize::from(line[end..].starts_with('|'));
        return (bar > 0 || line[end..].starts_with(is_space)).then(|| head(end..end + bar, true));
    }
    let is_quoted = line[..start].ends_with(['"', '\'']);
    for (offset, character) in line[end..].char_indices().take(MAX_HEAD_LENGTH) {
        if let Some((length, is_main)) = arrow_at(&line[end + offset..], arrow) {
            // The `>` of `< name >`, and the `-` of `two word-parts`.
            let closes_name =
                character == '>' && line[..start].contains('<') && !line[start..end + offset].contains('>');
            let is_hyphen =
                length == 1 && character == '-' && offset > 0 && !line[..end + offset].ends_with(is_space);
            // In `<op> == | !=` the sign is an alternative, and the arrow is missing.
            if !is_main
                && line[end + offset + length..].trim_start().starts_with('|')
                && offset > 0
                && !line[end + offset..].starts_with(':')
                && length > 1
            {
                return Some(head(end + offset..end + offset, false));
            }
            if !closes_name && !is_hyphen {
                return Some(head(end + offset..end + offset + length, is_main));
            }
        }
        if matches!(character, '"' | '\'' | '“' | '‘')
            && offset > 0
            && !is_quoted
            && line[..end + offset].ends_with(is_space)
        {
            break;
        }
    }
    None
}

/// The length of the arrow at the start of `text`, and whether it is the file's or one of [`ARROWS`].
pub fn arrow_at(text: &str, arrow: &str) -> Option<(usize, bool)> {
    if !text.starts_with(|first: char| !first.is_ascii_alphanumeric() && first != ' ') {
        return None;
    }
    let is_cut_short =
        |length: usize| FIRST_RULE_ARROWS.contains(&arrow) && text[length..].starts_with([':', '=']);
    let own =
        (arrow != NO_ARROW && text.starts_with(arrow) && !is_cut_short(arrow.len())).then_some(arrow.len());
    let standard = ARROWS.iter().find(|&known| text.starts_with(known)).map(|known| known.len());
    if text.strip_prefix("::==").is_some_and(|body| body.starts_with(is_space) && !body.trim().is_empty()) {
        return Some(("::==".len(), true));
    }
    if let Some(length) = own.max(standard) {
        return Some((length, true));
    }
    if let Some(spaced) = ["- >", ":: =", ": :=", ": ="].iter().find(|&spaced| text.starts_with(spaced)) {
        return Some((spaced.len(), false));
    }
    let run =
        &text[..scan::length_while(text, |character| is_arrow_character(character) && character != '<')];
    (run.contains([':', '=']) || is_evident_arrow(run)).then_some((run.len(), false))
}

/// Where the first name of a line starts, after any label and signs.
fn name_start(line: &str) -> Option<usize> {
    const MAX_PREFIX_LENGTH: usize = 24;
    let mut start = 0;
    while start < MAX_PREFIX_LENGTH {
        let rest = &line[start..];
        let number = scan::length_while(rest, |digit| digit.is_ascii_digit());
        let after_number =
            rest[number..].trim_start_matches(|sign| is_space(sign) || "、）．".contains(sign));
        let is_numbered =
            number > 0 && after_number.len() + number < rest.len() && name_length(after_number).is_some();
        start += match scan::label(rest) {
            Some(length) => length,
            None if is_numbered => number,
            None if name_length(rest).is_some() => return Some(start),
            None => rest.chars().next()?.len_utf8(),
        };
    }
    None
}

/// As [`scan::name`], and also in the angle brackets of East Asian fonts.
pub fn name_length(text: &str) -> Option<usize> {
    scan::name(text).or_else(|| {
        let inside = text.strip_prefix(['＜', '〈', '《', '<'])?;
        let words = scan::length_while(inside, |character| {
            is_name_character(character) || character == ' ' || character == '-'
        });
        let after = inside[words..].strip_prefix(['＞', '〉', '》', '>'])?;
        let length = text.len() - after.len();
        (inside.starts_with(is_name_character) && inside[..words].ends_with(is_name_character))
            .then_some(length)
    })
}

/// The names in a text, with their angle brackets.
pub fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        loop {
            let length = name_length(text);
            let (word, rest) = text.split_at(length.or(text.chars().next().map(char::len_utf8))?);
            text = rest;
            if length.is_some() {
                return Some(word);
            }
        }
    })
}
