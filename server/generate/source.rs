//! Lays out source text, and fills it into a template.
//!
//! In a template, a line `%name` stands for the part of that name, and `%name%` within a line for a
//! value. The lines between `%if name` and `%else` or `%end` stay only if that feature is used.
//! `%if one or other` asks for either.
//! Parts are never scanned, so nothing in a grammar can pose as one of these.

use rustc_hash::{FxHashMap, FxHashSet};

pub const WIDTH: usize = 100;

#[derive(Default)]
pub struct Source {
    parts: FxHashMap<&'static str, String>,
    features: FxHashSet<&'static str>,
    values: Vec<(String, String)>,
    part: &'static str,
    depth: usize,
}

impl Source {
    /// The lines that follow belong to this part, and start this many levels in.
    pub fn part(&mut self, name: &'static str, depth: usize) {
        (self.part, self.depth) = (name, depth);
        self.parts.entry(name).or_default();
    }

    pub fn value(&mut self, name: &str, value: impl ToString) {
        self.values.push((format!("%{name}%"), value.to_string()));
    }

    pub fn uses_if(&mut self, feature: &'static str, is_used: bool) {
        if is_used {
            self.features.insert(feature);
        }
    }

    pub fn line(&mut self, text: impl AsRef<str>) {
        let (text, part) = (text.as_ref(), self.parts.entry(self.part).or_default());
        let indent = if text.is_empty() { 0 } else { self.depth };
        part.extend([&"    ".repeat(indent), text, "\n"]);
    }

    /// A line, and one level more for those after it.
    pub fn open(&mut self, text: impl AsRef<str>) {
        self.line(text);
        self.indent();
    }

    pub fn indent(&mut self) {
        self.depth += 1;
    }

    pub fn dedent(&mut self) {
        self.depth -= 1;
    }

    pub fn close(&mut self, text: impl AsRef<str>) {
        self.dedent();
        self.line(text);
    }

    pub fn fits(&self, text: &str) -> bool {
        4 * self.depth + text.chars().count() <= WIDTH
    }

    /// Items between brackets, on one line if they fit. `separator` is `,` or `|`.
    pub fn list(&mut self, opening: &str, items: &[String], separator: char, closing: &str) {
        let whole = format!("{opening}{}{closing}", items.join(if separator == ',' { ", " } else { " | " }));
        if self.fits(&whole) {
            return self.line(whole);
        }
        self.open(opening);
        self.fill(items, separator);
        self.close(closing);
    }

    /// As many items on each line as fit.
    pub fn fill(&mut self, items: &[String], separator: char) {
        let mut line = String::new();
        for (index, item) in items.iter().enumerate() {
            let piece = match separator {
                ',' => format!("{item},"),
                _ if index == 0 => item.clone(),
                _ => format!("{separator} {item}"),
            };
            if line.is_empty() {
                line = piece;
            } else if self.fits(&format!("{line} {piece} => {{")) {
                line.extend([" ", &piece]);
            } else {
                self.line(std::mem::replace(&mut line, piece));
            }
        }
        self.line(line);
    }

    /// Adds to the end of the last line.
    pub fn append(&mut self, text: &str) {
        let part = self.parts.entry(self.part).or_default();
        part.insert_str(part.len().saturating_sub(1), text);
    }

    pub fn fill_templates(&self, templates: &[&str]) -> String {
        let mut text = String::new();
        let mut conditions = Vec::new();
        for line in templates.iter().flat_map(|template| template.lines()) {
            match line.strip_prefix('%').map(|command| command.split_once(' ').unwrap_or((command, ""))) {
                Some(("if", features)) => {
                    conditions.push(features.split(" or ").any(|feature| self.features.contains(feature)))
                }
                Some(("else", _)) => *conditions.last_mut().expect("`%else` follows `%if`") ^= true,
                Some(("end", _)) => _ = conditions.pop(),
                _ if conditions.contains(&false) => {}
                Some((part, _)) => text.push_str(&self.parts[part]),
                None => {
                    let fill = |line: String, (name, value): &(String, String)| line.replace(name, value);
                    text.extend([&self.values.iter().fold(line.into(), fill), "\n"]);
                }
            }
        }
        text
    }
}

/// Text for a comment: on one line, with invisible and bidirectional control characters escaped.
pub fn printable(text: &str) -> String {
    let mut safe = String::new();
    for character in text.chars() {
        if character.is_ascii_graphic() || character.escape_debug().len() == 1 {
            safe.push(character);
        } else {
            safe.extend(character.escape_default());
        }
    }
    safe
}
