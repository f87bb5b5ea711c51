//! Writes a draft as `.ll` text. It chooses only the line breaks; the formatter does the rest of the layout.

use super::Format;
use super::draft::{Comment, Item, Name, Rule, Term};
use crate::grammar::{Matcher, Repetition};
use crate::syntax::DirectiveKind;
use crate::syntax::spelling::quote;

/// A directive cannot span lines, so a long list of tokens takes several directives.
const TOKEN_LINE_WIDTH: usize = 100;

pub fn write(items: &[Item], format: Format) -> String {
    let mut writer = Writer { text: "%notation ebnf\n\n".to_owned(), indentation: 0, format };
    for (index, item) in items.iter().enumerate() {
        match item {
            Item::Comment(comment) => writer.comment(comment),
            Item::BlankLine => writer.blank_line(),
            Item::Omitted(what) if has_comment(items, index) => writer.line(&format!("/* {what} */")),
            Item::Omitted(_) => {}
            Item::Rule(rule) => writer.rule(rule),
            Item::Tokens(names) => writer.tokens(names),
            Item::Token(name, Matcher::Spelling(text)) => {
                writer.line(&format!("%token {} {}", name.text, quote(text)));
            }
            Item::Token(name, Matcher::Pattern(pattern)) => {
                writer.line(&format!("%token {} /{pattern}/", name.text));
            }
            Item::Skip(pattern) => writer.line(&format!("%skip /{pattern}/")),
            Item::Precedence(associativity, operators) => {
                let kind = DirectiveKind::Precedence(*associativity);
                writer.line(
                    DirectiveKind::ALL.iter().find(|(_, known)| *known == kind).map_or("", |known| known.0),
                );
                writer.sequence(operators);
            }
            Item::Start(names) => {
                writer.line("%start");
                for name in names {
                    writer.word(&name.text);
                }
            }
        }
    }
    writer.end_line();
    // Only comments can hold these, and they would make the file look binary.
    writer.text.replace(|character: char| character.is_control() && !character.is_whitespace(), "\u{fffd}")
}

/// Whether a comment is directly above the item, or on its line.
fn has_comment(items: &[Item], index: usize) -> bool {
    matches!(items[..index].last(), Some(Item::Comment(above)) if above.starts_line)
        || matches!(items.get(index + 1), Some(Item::Comment(beside)) if !beside.starts_line)
}

struct Writer {
    text: String,
    /// The indentation for multi-line comments, which the formatter does not indent.
    indentation: usize,
    format: Format,
}

impl Writer {
    fn rule(&mut self, rule: &Rule) {
        self.line(&rule.name.text);
        self.indentation = (rule.name.text.chars().count() + 1).min(TOKEN_LINE_WIDTH);
        self.word(if self.format == Format::W3c { "::=" } else { ":" });
        self.alternatives(&rule.alternatives, rule.is_multiline);
        if self.format != Format::W3c {
            if rule.is_multiline {
                self.end_line();
            }
            self.word(";");
        }
        self.indentation = 0;
    }

    fn alternatives(&mut self, alternatives: &[Vec<Term>], is_multiline: bool) {
        for (index, terms) in alternatives.iter().enumerate() {
            if index > 0 {
                if is_multiline {
                    self.end_line();
                }
                self.word("|");
            }
            if terms.iter().all(|term| matches!(term, Term::Comment(_))) {
                self.word("ε");
            }
            self.sequence(terms);
        }
    }

    fn sequence(&mut self, terms: &[Term]) {
        for term in terms {
            match term {
                Term::Name(name) => self.word(&name.text),
                Term::Literal(text) => self.word(&quote(text)),
                Term::Comment(comment) => self.comment(comment),
                Term::Group(alternatives, repetition) => self.group(alternatives, *repetition),
            }
        }
    }

    fn group(&mut self, alternatives: &[Vec<Term>], repetition: Repetition) {
        if let [terms] = alternatives {
            let symbols = terms.iter().filter(|term| !matches!(term, Term::Comment(_))).count();
            // `( x )` would get a note that its brackets may be terminals.
            if symbols <= 1 && repetition == Repetition::Once {
                return if symbols == 0 {
                    self.alternatives(alternatives, false)
                } else {
                    self.sequence(terms)
                };
            }
            if let [Term::Name(_) | Term::Literal(_)] = terms.as_slice() {
                self.sequence(terms);
                return self.text.push_str(repetition.operator());
            }
        }
        self.word("(");
        self.alternatives(alternatives, false);
        self.text.push(')');
        self.text.push_str(repetition.operator());
    }

    fn tokens(&mut self, names: &[Name]) {
        let mut line_start = None;
        for name in names {
            if line_start.is_none_or(|start| self.text.len() + name.text.len() >= start + TOKEN_LINE_WIDTH) {
                self.end_line();
                line_start = Some(self.text.len());
                self.word("%token");
            }
            self.word(&name.text);
        }
    }

    fn comment(&mut self, comment: &Comment) {
        let is_multiline = comment.text.contains('\n');
        if comment.starts_line || is_multiline {
            self.end_line();
        }
        let margin = " ".repeat(if is_multiline { self.indentation } else { 0 });
        self.word(&comment.text.split_inclusive('\n').flat_map(|line| [&margin, line]).collect::<String>());
        if comment.starts_line || is_multiline || comment.text.starts_with("//") {
            self.end_line();
        }
    }

    fn line(&mut self, start: &str) {
        self.end_line();
        self.word(start);
    }

    fn word(&mut self, word: &str) {
        if !self.text.ends_with(['\n', '(']) {
            self.text.push(' ');
        }
        self.text.push_str(word);
    }

    fn end_line(&mut self) {
        if !self.text.ends_with('\n') {
            self.text.push('\n');
        }
    }

    fn blank_line(&mut self) {
        while !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }
}
