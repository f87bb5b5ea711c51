//! Writes a draft as `.ll` text. It chooses only the line breaks; the formatter does the rest of the layout.

use super::Format;
use super::draft::{Commands, Comment, Item, Name, Rule, Term};
use crate::grammar::{Matcher, ModeCommand, Repetition};
use crate::syntax::DirectiveKind;
use crate::syntax::spelling::quote;

/// A directive cannot span lines, so a long list of tokens takes several directives.
const TOKEN_LINE_WIDTH: usize = 100;

pub fn write(items: &[Item], format: Format) -> String {
    let mut writer = Writer { text: "%notation ebnf\n\n".to_owned(), indentation: 0, label: None, format };
    for (index, item) in items.iter().enumerate() {
        match item {
            Item::Comment(comment) => writer.comment(comment),
            Item::BlankLine => writer.blank_line(),
            Item::Omitted(what) if has_comment(items, index) => writer.line(&format!("/* {what} */")),
            Item::Omitted(_) => {}
            Item::Rule(rule) => writer.rule(rule),
            Item::Tokens(names) => writer.tokens(names),
            Item::Token(name, matcher, commands) => {
                writer.lexer_rule(&format!("%token {}", name.text), matcher, commands);
            }
            Item::Skip(matcher, commands) => writer.lexer_rule("%skip", matcher, commands),
            Item::More(matcher, commands) => writer.lexer_rule("%more", matcher, commands),
            Item::Mode(name) => writer.line(&format!("%mode {name}")),
            Item::Fragment(name, pattern) => writer.line(&format!("%fragment {name} /{pattern}/")),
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

fn symbol_text(symbol: &Term) -> String {
    match symbol {
        Term::Literal(text) => quote(text),
        _ => symbol.name().map(|name| name.text.clone()).unwrap_or_default(),
    }
}

struct Writer {
    text: String,
    /// The indentation for multi-line comments, which the formatter does not indent.
    indentation: usize,
    /// For the next symbol or opening bracket. Of two, the inner one counts.
    label: Option<String>,
    format: Format,
}

impl Writer {
    fn rule(&mut self, rule: &Rule) {
        self.line(&rule.name.text);
        self.indentation = (rule.name.text.chars().count() + 1).min(TOKEN_LINE_WIDTH);
        self.word(if self.format == Format::W3c { "::=" } else { ":" });
        for (index, terms) in rule.alternatives.iter().enumerate() {
            if index > 0 {
                if rule.is_multiline {
                    self.end_line();
                }
                self.word("|");
            }
            let precedence =
                rule.precedences.get(&index).map(|symbol| format!("%prec {}", symbol_text(symbol)));
            let name = rule.node_names.get(&index).map(|name| format!("%as {name}"));
            self.alternative(terms, &Vec::from_iter(precedence.into_iter().chain(name)));
        }
        if self.format != Format::W3c {
            if rule.is_multiline {
                self.end_line();
            }
            self.word(";");
        }
        self.indentation = 0;
    }

    fn lexer_rule(&mut self, start: &str, matcher: &Matcher, commands: &Commands) {
        self.line(start);
        self.word(&match matcher {
            Matcher::Spelling(text) => quote(text),
            Matcher::Pattern(pattern) => format!("/{pattern}/"),
        });
        for (index, command) in commands.iter().enumerate() {
            self.text.push_str(if index == 0 { " ->" } else { "," });
            self.word(&match command {
                ModeCommand::Push(mode) => format!("push {mode}"),
                ModeCommand::Pop => "pop".into(),
                ModeCommand::Switch(mode) => format!("switch {mode}"),
            });
        }
    }

    fn alternatives(&mut self, alternatives: &[Vec<Term>]) {
        for (index, terms) in alternatives.iter().enumerate() {
            if index > 0 {
                self.word("|");
            }
            self.alternative(terms, &[]);
        }
    }

    fn alternative(&mut self, terms: &[Term], annotations: &[String]) {
        let last_symbol = terms.iter().rposition(|term| term.is_grammar());
        let (symbols, comments) = terms.split_at(last_symbol.map_or(0, |index| index + 1));
        self.sequence(symbols);
        // At the start of a line, an annotation would be a directive.
        if symbols.is_empty() || !annotations.is_empty() && self.text.ends_with('\n') {
            self.label = None;
            self.word("ε");
        }
        for annotation in annotations {
            self.word(annotation);
        }
        self.sequence(comments);
    }

    fn sequence(&mut self, terms: &[Term]) {
        for term in terms {
            match term {
                Term::Name(_) | Term::Literal(_) => self.labelled_word(&symbol_text(term)),
                Term::Label(label) => self.label = Some(label.clone()),
                Term::Comment(comment) => self.comment(comment),
                Term::Group(alternatives, repetition) => self.group(alternatives, *repetition),
            }
        }
    }

    fn group(&mut self, alternatives: &[Vec<Term>], repetition: Repetition) {
        if let [terms] = alternatives {
            let symbols = terms.iter().filter(|term| term.is_grammar()).count();
            // `( x )` would get a note that its brackets may be terminals.
            if symbols <= 1 && repetition == Repetition::Once {
                return if symbols == 0 { self.alternatives(alternatives) } else { self.sequence(terms) };
            }
            if let [Term::Name(_) | Term::Literal(_)] | [Term::Label(_), Term::Name(_) | Term::Literal(_)] =
                terms.as_slice()
            {
                self.sequence(terms);
                return self.text.push_str(repetition.operator());
            }
        }
        self.labelled_word("(");
        self.alternatives(alternatives);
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

    fn labelled_word(&mut self, word: &str) {
        match self.label.take() {
            Some(label) => self.word(&format!("{label}={word}")),
            None => self.word(word),
        }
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
