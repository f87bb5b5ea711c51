//! What can be told of a file before its arrow is known: code blocks, comments, rulers and LaTeX.

use super::commented;
use super::convention::Convention;
use super::masked::Masked;
use crate::syntax::lexer::Lexer;
use crate::syntax::spelling::{is_name_character, is_space};
use crate::syntax::{Dialect, Notation, TokenKind, characters, scan};

pub const LATEX_ARROWS: [&str; 7] =
    ["\\rightarrow", "\\longrightarrow", "\\Rightarrow", "\\mapsto", "\\to", "\\gets", "\\Coloneqq"];

/// `None` if a comment is not closed, which is an error that no dialect explains.
pub fn mask(text: &str, plain: Dialect) -> Option<Masked<'_>> {
    let mut masked = Masked::new(text);
    find_code_blocks(&mut masked);
    commented::uncover(&mut masked, plain);
    hide_comments(&mut masked, plain)?;
    hide_escapes_of_names(&mut masked);
    hide_sections(&mut masked);
    hide_table_borders(&mut masked);
    let is_latex = LATEX_ARROWS
        .iter()
        .chain(&["\\mid", "\\langle", "\\text", "\\begin{", "$\\"])
        .any(|word| masked.text.contains(word));
    for line in 0..masked.lines.len() {
        if is_latex && !masked.lines[line].is_directive {
            hide_brackets_of_names(&mut masked, line);
            hide_latex(&mut masked, line);
        }
        if is_ruler(masked.content(line)) || is_edge_of_box(masked.content(line)) {
            masked.hide_line(Convention::Prose, line);
        }
    }
    Some(masked)
}

fn find_code_blocks(masked: &mut Masked<'_>) {
    let (mut count, mut is_inside) = (0, false);
    for line in 0..masked.lines.len() {
        let content = masked.content(line).trim_start_matches(['>', ' ']);
        let is_fence = ["```", "~~~"].iter().any(|fence| {
            let info = content.trim_start_matches(&fence[..1]);
            content.starts_with(fence) && info.split_whitespace().nth(1).is_none() && !info.contains(fence)
        });
        if is_fence {
            (count, is_inside) = (count + usize::from(!is_inside), !is_inside);
            masked.hide_line(Convention::Markup, line);
        } else if is_inside {
            masked.lines[line].code_block = Some(count);
        }
    }
}

/// Hides the comments of llgram's own notation and all block comments, and marks the directives.
fn hide_comments(masked: &mut Masked<'_>, plain: Dialect) -> Option<()> {
    let is_markdown = masked.lines.iter().any(|line| line.code_block.is_some());
    for line in 0..masked.lines.len() {
        let range = masked.content_range(line);
        let content = &masked.text[range.clone()];
        let mut tokens = Lexer::new(content, plain);
        if content.starts_with('%') && tokens.next().is_some_and(|first| first.kind == TokenKind::Directive) {
            tokens.all(|token| token.kind != TokenKind::UnclosedComment).then_some(())?;
            masked.lines[line].is_directive = true;
            continue;
        }
        if content.starts_with('#') {
            masked.hide(range, TokenKind::Comment);
            continue;
        }
        let mut position = if content.contains(['/', '*', '@', '!', '{']) || content.starts_with('"') {
            range.start
        } else {
            range.end
        };
        while position < range.end {
            let rest = &masked.text[position..range.end];
            if rest.starts_with("//") {
                masked.hide(position..range.end, TokenKind::Comment);
                break;
            }
            let is_prose = is_markdown && masked.lines[line].code_block.is_none();
            let Some((kind, length)) = block_at(masked, position, position == range.start, plain) else {
                (is_prose || !rest.starts_with("/*") || is_among_signs(&masked.text, position))
                    .then_some(())?;
                position += skipped_length(&masked.text[..position], rest);
                continue;
            };
            let block = position..position + length;
            match &masked.text[block.clone()] {
                text if text.starts_with("/*") || text.starts_with("@{") => {}
                text if text.starts_with("(*") && plain.notation == Notation::Ebnf => {}
                _ if kind == TokenKind::Action => masked.note(Convention::Action, block.clone()),
                _ => masked.note(Convention::Comment, block.clone()),
            }
            for covered in masked.lines[line..].iter_mut().take_while(|line| line.range.start < block.end) {
                covered.has_block_comment = true;
            }
            masked.hide(block, kind);
            position += length;
        }
    }
    Some(())
}

/// The kind and the length of the comment or the action that starts at `position`.
fn block_at(
    masked: &Masked<'_>,
    position: usize,
    starts_line: bool,
    plain: Dialect,
) -> Option<(TokenKind, usize)> {
    let rest = &masked.text[position..];
    if !rest.starts_with(['/', '(', '@', '<', '{', '"']) {
        return None;
    }
    let line = &rest[..scan::rest_of_line(&rest[..rest.floor_char_boundary(400)])];
    let is_ebnf = plain.notation == Notation::Ebnf;
    let (kind, opening, closing) = match line.as_bytes() {
        [b'/', b'*', ..] if is_among_signs(&masked.text, position) => return None,
        [b'/', b'*', ..] => (TokenKind::Comment, 2, "*/"),
        [b'(', b'*', b')' | b'|' | b'/', ..] if !is_ebnf => return None,
        [b'(', b'*', ..] if is_ebnf || starts_line || line[2..].contains(" *)") => {
            (TokenKind::Comment, 2, "*)")
        }
        [b'<', b'!', b'-', b'-', ..] if starts_line => (TokenKind::Comment, 4, "-->"),
        [b'{', b'-', b' ', ..] if starts_line => (TokenKind::Comment, 2, "-}"),
        [b'"', b'"', b'"'] if starts_line => (TokenKind::Comment, 3, "\"\"\""),
        [b'@', b'{', ..] if is_ebnf => (TokenKind::Action, 1, "@"),
        [b'@', ..] if plain.arrow == ":" && is_ebnf && starts_line && line.trim_end() == "@" => {
            (TokenKind::Action, 1, "@")
        }
        _ => return None,
    };
    Some((kind, opening + rest[opening..].find(closing)? + closing.len()))
}

/// Whether the `/*` at `position` is two operators in a list, as in `(+/-/*)` and `div/*=`.
fn is_among_signs(text: &str, position: usize) -> bool {
    let (before, after) = (&text[..position], &text[position + 2..]);
    let touches = before.ends_with(|last: char| !last.is_whitespace() && !"|;.:(".contains(last));
    touches
        && (after.starts_with([')', '=', '|', '/'])
            || !before.ends_with(is_name_character) && !after.contains("*/"))
}

/// Markdown needs `\<name>`, lest it take the name for HTML.
fn hide_escapes_of_names(masked: &mut Masked<'_>) {
    const MIN_NAMES: usize = 4;
    let is_name = |&at: &usize| scan::name(&masked.text[at + 1..]).is_some();
    let escapes: Vec<usize> = masked.text.match_indices("\\<").map(|(at, _)| at).filter(is_name).collect();
    if escapes.len() >= MIN_NAMES {
        for at in escapes {
            masked.hide_as(Convention::Markup, at..at + 1);
        }
    }
}

/// The length of the literal, pattern, class or character at the start of `rest`. No comment starts inside it.
fn skipped_length(before: &str, rest: &str) -> usize {
    let follows_name = before.ends_with(|last| is_name_character(last) || last == '\'');
    let is_prime = follows_name && rest.starts_with(['\'', '’']) && !scan::is_tight_literal(rest);
    let literal = || scan::literal(rest).filter(|_| !is_prime);
    let whole =
        literal().or_else(|| scan::inline_pattern(before, rest)).or_else(|| characters::evident_class(rest));
    whole.unwrap_or_else(|| rest.chars().next().map_or(1, char::len_utf8))
}

/// lola's `{FEATURE` … `}`. Every feature is taken to be on, so `{NO_FEATURE` is skipped.
fn hide_sections(masked: &mut Masked<'_>) {
    let feature = |masked: &Masked<'_>, line: usize| {
        let name = masked.content(line).strip_prefix('{').filter(|_| masked.indentation(line) == 0)?;
        let is_macro =
            name.len() > 2 && name.chars().all(|c| c.is_ascii_uppercase() || c == '_' || c.is_ascii_digit());
        is_macro.then(|| name.to_owned())
    };
    let features: Vec<String> = (0..masked.lines.len()).filter_map(|line| feature(masked, line)).collect();
    let mut open: Vec<bool> = Vec::new();
    for line in (0..masked.lines.len()).filter(|_| !features.is_empty()) {
        if let Some(name) = feature(masked, line) {
            open.push(name.contains("NO_") && features.contains(&name.replace("NO_", "")));
        } else if masked.content(line) == "}" && masked.indentation(line) == 0 && !open.is_empty() {
            open.pop();
        } else if !open.contains(&true) {
            continue;
        }
        masked.hide_line(Convention::Section, line);
    }
}

/// Of a Markdown table, hides the header and the bars between cells.
fn hide_table_borders(masked: &mut Masked<'_>) {
    let mut is_in_table = false;
    for line in 1..masked.lines.len() {
        let (start, content) = (masked.content_range(line).start, masked.content(line));
        let is_row = content.len() > 1 && content.starts_with('|') && content.ends_with('|');
        if is_row && content.contains("--") && content.chars().all(|sign| "|-: ".contains(sign)) {
            masked.hide_line(Convention::Markup, line - 1);
            masked.hide_line(Convention::Markup, line);
            is_in_table = true;
        } else if is_row && is_in_table {
            let borders: Vec<usize> = content
                .match_indices('|')
                .map(|(at, _)| at)
                .filter(|&at| !content[..at].ends_with('\\'))
                .collect();
            for border in borders {
                masked.hide_as(Convention::Markup, start + border..start + border + 1);
            }
        } else {
            is_in_table = false;
        }
    }
}

/// `-----`, or a title between two such runs.
fn is_ruler(line: &str) -> bool {
    let Some(first) = line.chars().next().filter(|&first| !first.is_alphanumeric()) else { return false };
    let is_run = |text: &str| text.chars().take(3).filter(|&character| character == first).count() == 3;
    let is_plain = line.chars().all(|character| character == first || is_space(character));
    let ends_in_run = line.chars().rev().take(3).all(|character| character == first);
    line == "%%" || (!"|.'\"()[]{}`<".contains(first) && is_run(line) && (is_plain || ends_in_run))
}

/// `|*****|` or `+-----+`
fn is_edge_of_box(line: &str) -> bool {
    let inside = line.strip_prefix(['|', '+']).and_then(|rest| rest.strip_suffix(['|', '+']));
    inside.is_some_and(|inside| inside.len() > 4 && inside.chars().all(|sign| "*-=_#+".contains(sign)))
}

/// The brackets of `[\text{Name}]` and `\text{[Name]}`, which mark a nonterminal.
fn hide_brackets_of_names(masked: &mut Masked<'_>, line: usize) {
    let (start, content) = (masked.content_range(line).start, masked.content(line).to_owned());
    for (opening, closing) in [("[\\text{", "}]"), ("\\text{[", "]}")] {
        for (at, _) in content.match_indices(opening) {
            let end =
                at + opening.len() + scan::length_while(&content[at + opening.len()..], is_name_character);
            if content[end..].starts_with(closing) {
                for (bracket, _) in content[at..end + closing.len()].match_indices(['[', ']']) {
                    masked.hide_as(Convention::Markup, start + at + bracket..start + at + bracket + 1);
                }
            }
        }
    }
}

/// Hides the commands that only set type, and leaves their arguments.
fn hide_latex(masked: &mut Masked<'_>, line: usize) {
    const SPACING: [&str; 11] = [
        "space", "quad", "qquad", "item", "langle", "rangle", "noindent", "left", "right", "hfill", "newline",
    ];
    let range = masked.content_range(line);
    let content = masked.content(line).to_owned();
    let has_math = (content.matches('$').count() - content.matches("\\$").count()).is_multiple_of(2);
    let is_aligned = content.contains(['&']) && !content.contains("&&");
    let (mut offset, mut depth) = (0, 0);
    while let Some(first) = content[offset..].chars().next() {
        let rest = &content[offset + first.len_utf8()..];
        let command = &rest[..scan::length_while(rest, |letter| letter.is_ascii_alphabetic())];
        let (length, is_markup) = match first {
            // An environment with its arguments. It may stand within a rule, as `cases` does.
            '\\' if matches!(command, "begin" | "end") => {
                let arguments = rest[command.len()..].split_inclusive('}');
                let arguments = arguments.take_while(|argument| argument.starts_with(['{', '[']));
                (1 + command.len() + arguments.map(str::len).sum::<usize>(), true)
            }
            '\\' if matches!(command, "section" | "usepackage" | "documentclass") => {
                return masked.hide_line(Convention::Markup, line);
            }
            '%' if offset == 0 => return masked.hide_line(Convention::Comment, line),
            '\\' if !command.is_empty()
                && rest[command.len()..].starts_with('{')
                && !LATEX_ARROWS.contains(&&content[offset..=offset + command.len()]) =>
            {
                depth += 1;
                (command.len() + 2, true)
            }
            '\\' if !command.is_empty() => (command.len() + 1, SPACING.contains(&command)),
            '\\' => (
                1 + rest.chars().next().map_or(0, char::len_utf8),
                rest.starts_with([',', ';', ' ', '!', ':', '\\', '[', ']', '(', ')']),
            ),
            '}' if depth > 0 => {
                depth -= 1;
                (1, true)
            }
            _ => (first.len_utf8(), (first == '$' && has_math) || (first == '&' && is_aligned)),
        };
        if is_markup {
            masked.hide_as(Convention::Markup, range.start + offset..range.start + offset + length);
        }
        offset += length;
    }
}
