//! Decides for each line without a head whether it continues the rule above or is prose.

use super::convention::Convention;
use super::heads::{arrow_at, contains_word, name_length, words};
use super::lines::Lines;
use crate::syntax::spelling::{ARROWS, is_name_character, is_space};

/// The rule that the next line may continue.
#[derive(Clone, Copy)]
struct OpenRule {
    first_line: usize,
    last_line: usize,
    /// A blank line has come since its last line.
    is_set_off: bool,
}

pub fn hide(lines: &mut Lines<'_>) {
    let first_head = lines.heads.iter().position(Option::is_some).unwrap_or(0);
    let last_head = lines.heads.iter().rposition(Option::is_some).unwrap_or(0);
    let mut open: Option<OpenRule> = None;
    for line in 0..lines.heads.len() {
        let (content, is_directive) = (lines.masked.content(line), lines.masked.lines[line].is_directive);
        open = open.filter(|_| !lines.masked.lines[line].ends_rule && !is_directive);
        if content.is_empty() || is_directive {
            open = open
                .map(|rule| OpenRule { is_set_off: rule.is_set_off || lines.masked.is_blank(line), ..rule });
            continue;
        }
        let is_table_row = open.is_none() && content.len() > 1 && content.ends_with('|');
        let starts_with_bar = content.starts_with(['|', '｜']) && !is_table_row;
        // A line that starts with `>` or `-` is more likely a quotation or a bullet.
        let starts_with_arrow = arrow_at(content, &lines.arrow).is_some_and(|(_, is_main)| is_main)
            && !matches!(&*lines.arrow, ">" | "-");
        let adds_alternative = starts_with_bar || starts_with_arrow && (open.is_some() || line < first_head);
        if lines.heads[line].is_some() {
            open = Some(OpenRule { first_line: line, last_line: line, is_set_off: false });
        } else if adds_alternative || open.is_some_and(|rule| continues(lines, line, rule, line > last_head))
        {
            open = Some(OpenRule {
                first_line: open.map_or(line, |rule| rule.first_line),
                last_line: line,
                is_set_off: false,
            });
        } else if !is_broken_rule(lines, line) {
            lines.masked.hide_line(Convention::Prose, line);
            open = None;
        }
    }
}

/// `is_trailer`: no rule starts below the line.
fn continues(lines: &Lines<'_>, line: usize, rule: OpenRule, is_trailer: bool) -> bool {
    let (content, above) = (lines.masked.content(line), lines.body_text(rule.last_line));
    let is_indented = lines.masked.indentation(line) > lines.masked.indentation(rule.first_line);
    let has_symbols = content.contains(['|', '"', '\'', '<', '＜'])
        || words(content).any(|word| lines.names.contains(word));
    let is_grammar = has_symbols && !lines.is_sentence(content, 3);

    // A terminator says where the rule ends.
    if let Some(terminator) = lines.terminator {
        if above.ends_with(terminator) && !above.ends_with("..") {
            return is_indented && !rule.is_set_off && is_grammar;
        }
        if !rule.is_set_off || content.ends_with(terminator) && !lines.is_sentence(content, 4) {
            return true;
        }
    }
    // So does the line above, if it is unfinished.
    let is_unfinished = above.is_empty() || above.ends_with(['|', '｜', '(', '[']);
    if rule.is_set_off {
        return (is_indented || is_unfinished) && is_grammar;
    }
    let is_closing_word = !is_indented && is_trailer && content.eq_ignore_ascii_case("end");
    if is_unfinished
        && !is_closing_word
        && (above.is_empty() || is_indented || has_symbols || !lines.is_sentence(content, 3))
    {
        return true;
    }
    // Otherwise the indentation does.
    if lines.is_list_layout {
        return lines.masked.indentation(line) >= lines.masked.indentation(rule.last_line);
    }
    if is_indented {
        return !lines.is_sentence(content, 6);
    }
    // An unindented line is kept where it may be a rule that lacks its arrow, which gets a note.
    let is_last_word = is_trailer
        && content.split_whitespace().nth(1).is_none()
        && !content.starts_with([';', '.', ')', ']']);
    let starts_with_used_name = name_length(content)
        .is_some_and(|length| length < content.len() && contains_word(above, &content[..length]));
    let may_lack_arrow = starts_with_used_name && !lines.is_sentence(content, 4);
    !is_last_word && (may_lack_arrow || content.len() == 1 || is_grammar && !content.contains(','))
}

/// Whether a line outside any rule was meant as one, so that skipping it would hide a mistake.
fn is_broken_rule(lines: &Lines<'_>, line: usize) -> bool {
    let content = lines.masked.content(line);
    let has_alternatives = line + 1 < lines.heads.len()
        && lines.masked.content(line + 1).starts_with("| ")
        && lines.terminator.is_some()
        && words(content)
            .any(|word| lines.names.contains(word) || word.len() > 3 && content.matches(word).count() > 1)
        && name_length(content).is_some();
    let left = ARROWS.iter().filter_map(|arrow| content.find(arrow)).min().map(|arrow| &content[..arrow]);
    let is_like_name = |left: &str| {
        left.split_whitespace().count() <= 2
            && left.chars().all(|next| is_name_character(next) || is_space(next) || "<>'".contains(next))
    };
    let has_arrow = left.is_some_and(is_like_name)
        && ARROWS.contains(&lines.arrow.as_str())
        && !lines.is_sentence(content, 5);
    let is_terminated =
        lines.terminator == Some(";") && content.ends_with(';') && content.contains(['\'', '"', '|']);
    has_arrow || has_alternatives || is_terminated && name_length(content).is_some()
}
