//! Reads one `.g4` file.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::characters::{literal, literal_or_range, set};
use super::{Entry, File, Header, LexerRule, ParserRule, Role};
use crate::grammar::{DEFAULT_MODE, ModeCommand};
use crate::import::code::skip_bracketed;
use crate::import::draft::{Commands, END_OF_INPUT, Name};
use crate::import::expression::{Alternatives, Definition, Expression, Greed, elements, repetition_of};
use crate::import::names::plain_word;
use crate::import::notes::Notes;
use crate::import::scanner::Scanner;
use crate::import::{Error, Format, Location};

pub fn read(text: &str, index: usize, notes: &mut Notes) -> Result<File, Error> {
    let mut scanner = Scanner::new(text, index, Format::Antlr)?;
    let header = header(&mut scanner)?;
    let file =
        File { header, imports: Vec::new(), vocabulary: None, ignores_case: None, entries: Vec::new() };
    let mut reader = Reader { scanner, notes, file, mode: DEFAULT_MODE.into(), rule: RuleState::default() };
    loop {
        reader.file.entries.extend(reader.scanner.take_trivia().into_iter().map(Entry::Item));
        if reader.scanner.at_end() {
            return Ok(reader.file);
        }
        reader.entry()?;
    }
}

pub fn header(scanner: &mut Scanner) -> Result<Header, Error> {
    let is_lexer = scanner.eat_keyword("lexer")?;
    if !is_lexer {
        scanner.eat_keyword("parser")?;
    }
    if !scanner.eat_keyword("grammar")? {
        return Err(scanner.expected("`grammar Name;`"));
    }
    let name = scanner.name("the name of the grammar")?.to_owned();
    scanner.expect(";")?;
    Ok(Header { name, is_lexer })
}

struct Reader<'text, 'notes> {
    scanner: Scanner<'text>,
    notes: &'notes mut Notes,
    file: File,
    mode: String,
    rule: RuleState,
}

/// What is known so far about the current rule.
#[derive(Default)]
struct RuleState {
    is_lexical: bool,
    is_multiline: bool,
    role: Option<Role>,
    commands: Commands,
    locations: Vec<Location>,
    right_associative: FxHashSet<usize>,
    labels: BTreeMap<usize, String>,
}

impl Reader<'_, '_> {
    fn entry(&mut self) -> Result<(), Error> {
        let location = self.scanner.location();
        if self.at_block("options") {
            self.file.ignores_case =
                self.options()?.map(|value| (value, location)).or(self.file.ignores_case);
        } else if self.at_block("tokens") {
            let names = self.name_block()?;
            if let Some(name) = names.iter().find(|name| !name.text.starts_with(char::is_uppercase)) {
                return Err(Error::new(name.location, "the name of a token starts with a capital"));
            }
            self.file.entries.push(Entry::Declared(names));
        } else if self.at_block("channels") {
            self.name_block()?;
            self.notes.add(location, "the channels are left out: text sent to one is skipped");
        } else if self.scanner.at("@") {
            self.named_action()?;
        } else if self.scanner.eat_keyword("import")? {
            self.imports()?;
        } else if self.scanner.eat_keyword("mode")? {
            self.mode = mode_name(self.scanner.name("the name of a mode")?);
            self.scanner.expect(";")?;
            self.file.entries.push(Entry::Mode(self.mode.clone()));
        } else {
            self.rule()?;
        }
        Ok(())
    }

    fn at_block(&self, keyword: &str) -> bool {
        self.scanner.ahead(|scanner| Ok(scanner.eat_keyword(keyword)? && scanner.at("{")))
    }

    /// Returns the value of `caseInsensitive`, if it is set.
    fn options(&mut self) -> Result<Option<bool>, Error> {
        let mut ignores_case = None;
        self.scanner.expect("options")?;
        self.scanner.expect("{")?;
        while !self.scanner.eat("}")? {
            let option = self.scanner.located_name("an option or `}`")?;
            self.scanner.expect("=")?;
            let value = self.value()?;
            self.scanner.expect(";")?;
            match option.text.as_str() {
                "caseInsensitive" => ignores_case = Some(value == "true"),
                "tokenVocab" => self.file.vocabulary = Some(Name::new(value, option.location)),
                other => self.notes.add(option.location, format!("the option `{other}` is left out")),
            }
        }
        Ok(ignores_case)
    }

    /// The value of an option, or the argument of a command.
    fn value(&mut self) -> Result<String, Error> {
        if self.scanner.at("'") {
            return Ok(literal(&mut self.scanner)?.into_iter().filter_map(char::from_u32).collect());
        } else if self.scanner.at("{") {
            return skip_bracketed(&mut self.scanner, b'{').map(str::to_owned);
        }
        let rest = self.scanner.rest();
        let after = rest.trim_start_matches(|part: char| part.is_alphanumeric() || matches!(part, '_' | '.'));
        match rest.len() - after.len() {
            0 => Err(self.scanner.expected("a value")),
            length => self.scanner.take(length).map(str::to_owned),
        }
    }

    fn name_block(&mut self) -> Result<Vec<Name>, Error> {
        let mut names = Vec::new();
        self.scanner.name("a keyword")?;
        self.scanner.expect("{")?;
        while !self.scanner.eat("}")? {
            names.push(self.scanner.located_name("a name or `}`")?);
            self.scanner.eat(",")?;
        }
        Ok(names)
    }

    fn imports(&mut self) -> Result<(), Error> {
        loop {
            let mut name = self.scanner.located_name("the name of a grammar")?;
            if self.scanner.eat("=")? {
                name = self.scanner.located_name("the name of a grammar")?;
            }
            self.file.imports.push(name);
            if !self.scanner.eat(",")? {
                return self.scanner.expect(";");
            }
        }
    }

    /// `@header { … }`, `@lexer::members { … }`
    fn named_action(&mut self) -> Result<(), Error> {
        let location = self.scanner.location();
        self.scanner.expect("@")?;
        let mut name = self.scanner.name("the name of an action")?;
        if self.scanner.eat("::")? {
            name = self.scanner.name("the name of an action")?;
        }
        self.notes.add(location, format!("the code of `@{name}` is left out"));
        skip_bracketed(&mut self.scanner, b'{').map(drop)
    }

    fn rule(&mut self) -> Result<(), Error> {
        let mut role = None;
        while let Some(modifier @ ("fragment" | "public" | "private" | "protected")) =
            self.scanner.peek_name()
        {
            if modifier == "fragment" {
                role = Some(Role::Fragment);
            }
            self.scanner.expect(modifier)?;
        }
        let name = self.scanner.located_name("a rule")?;
        let is_lexical = name.text.starts_with(char::is_uppercase);
        self.rule = RuleState { is_lexical, role, ..RuleState::default() };
        let ignores_case = self.rule_head()?;
        self.scanner.expect(":")?;
        self.rule.locations.push(self.scanner.location());
        let alternatives = self.alternatives(true)?;
        if !self.scanner.eat(";")? {
            return Err(self.scanner.expected(&format!("`;` to end the rule `{}`", name.text)));
        }
        self.exception_handlers()?;

        let RuleState { is_multiline, role, commands, locations, right_associative, labels, .. } =
            std::mem::take(&mut self.rule);
        let definition = Definition { name, alternatives, is_multiline, ignores_case: false };
        self.file.entries.push(if is_lexical {
            let (role, mode) = (role.unwrap_or(Role::Token), self.mode.clone());
            Entry::LexerRule(LexerRule { definition, role, mode, commands, ignores_case })
        } else {
            Entry::ParserRule(ParserRule { definition, locations, right_associative, labels })
        });
        Ok(())
    }

    /// Skips everything between a rule's name and its colon. Returns `caseInsensitive`, if it is set.
    fn rule_head(&mut self) -> Result<Option<bool>, Error> {
        let mut ignores_case = None;
        loop {
            let location = self.scanner.location();
            if self.scanner.eat_keyword("returns")?
                || self.scanner.eat_keyword("locals")?
                || self.scanner.at("[")
            {
                skip_bracketed(&mut self.scanner, b'[')?;
                self.notes.add(location, "arguments, return values and locals are left out");
            } else if self.scanner.eat_keyword("throws")? {
                self.value()?;
                while self.scanner.eat(",")? {
                    self.value()?;
                }
                self.notes.add(location, "`throws` is left out");
            } else if self.at_block("options") {
                ignores_case = self.options()?;
            } else if self.scanner.at("@") {
                self.named_action()?;
            } else {
                return Ok(ignores_case);
            }
        }
    }

    fn exception_handlers(&mut self) -> Result<(), Error> {
        while let Some(keyword @ ("catch" | "finally")) = self.scanner.peek_name() {
            self.notes.add(self.scanner.location(), "an exception handler is left out");
            self.scanner.expect(keyword)?;
            if keyword == "catch" {
                skip_bracketed(&mut self.scanner, b'[')?;
            }
            skip_bracketed(&mut self.scanner, b'{')?;
        }
        Ok(())
    }

    fn alternatives(&mut self, is_outer: bool) -> Result<Alternatives, Error> {
        let mut alternatives = vec![self.sequence(is_outer)?];
        while self.scanner.at("|") {
            let starts_line = self.scanner.starts_line();
            self.scanner.expect("|")?;
            if is_outer {
                self.rule.is_multiline |= starts_line || self.scanner.starts_line();
                self.rule.locations.push(self.scanner.location());
            }
            alternatives.push(self.sequence(is_outer)?);
        }
        Ok(alternatives)
    }

    fn sequence(&mut self, is_outer: bool) -> Result<Vec<Expression>, Error> {
        let mut sequence = Vec::new();
        loop {
            sequence.extend(self.scanner.take_comments().into_iter().map(Expression::Comment));
            match self.scanner.peek() {
                // A colon means that the rule before lacks its `;`, which the caller reports.
                None | Some('|' | ')' | ';' | ':') => return Ok(sequence),
                Some('{') => self.action()?,
                Some('<') => self.element_options(is_outer && elements(&sequence).is_empty())?,
                Some('-') if self.rule.is_lexical => self.commands()?,
                Some('#') if is_outer => {
                    self.scanner.expect("#")?;
                    let label = plain_word(self.scanner.name("a label")?);
                    self.rule.labels.insert(self.rule.locations.len() - 1, label);
                }
                Some(_) => sequence.extend(self.label()?.into_iter().chain([self.element()?])),
            }
        }
    }

    fn action(&mut self) -> Result<(), Error> {
        let location = self.scanner.location();
        let code = skip_bracketed(&mut self.scanner, b'{')?;
        if self.scanner.eat("?")? {
            self.notes.add(location, "a predicate is left out, so its alternative is always allowed");
        } else if !code.trim().is_empty() {
            self.notes.add(location, "an action is left out");
        }
        Ok(())
    }

    /// `<assoc = right>`, `<fail = 'message'>`
    fn element_options(&mut self, starts_alternative: bool) -> Result<(), Error> {
        self.scanner.expect("<")?;
        while !self.scanner.eat(">")? {
            let location = self.scanner.location();
            let option = self.value()?;
            let value = if self.scanner.eat("=")? { self.value()? } else { String::new() };
            match (option.as_str(), value.as_str()) {
                ("assoc", "right") if !starts_alternative => self.notes.add(
                    location,
                    "`<assoc=right>` is ignored here, as in ANTLR: it counts only at the start of an alternative",
                ),
                ("assoc", "right") => drop(self.rule.right_associative.insert(self.rule.locations.len() - 1)),
                ("assoc", "left") => {}
                _ => self.notes.add(location, format!("the option `{option}` is left out")),
            }
            self.scanner.eat(",")?;
        }
        Ok(())
    }

    /// `-> channel(HIDDEN), popMode`
    fn commands(&mut self) -> Result<(), Error> {
        self.scanner.expect("->")?;
        let mut is_hidden = false;
        loop {
            let command = self.scanner.located_name("a lexer command")?;
            let mut argument = String::new();
            if self.scanner.eat("(")? {
                argument = self.value()?;
                self.scanner.expect(")")?;
            }
            let RuleState { role, commands, .. } = &mut self.rule;
            // ANTLR also finds a command under its name with a capital.
            match (command.text.to_lowercase().as_str(), argument.as_str()) {
                _ if *role == Some(Role::Fragment) => {}
                ("channel", "0" | "DEFAULT_TOKEN_CHANNEL") => {}
                ("channel", _) => is_hidden = true,
                ("skip", _) => *role = Some(Role::Skipped),
                ("more", _) => *role = Some(Role::More),
                ("type", token) if token.starts_with(char::is_uppercase) && token != END_OF_INPUT => {
                    *role = Some(Role::Retyped(argument));
                }
                ("pushmode", mode) => commands.push(ModeCommand::Push(mode_name(mode))),
                ("popmode", _) => commands.push(ModeCommand::Pop),
                ("mode", mode) => commands.push(ModeCommand::Switch(mode_name(mode))),
                _ => self.notes.add(command.location, format!("the command `{}` is left out", command.text)),
            }
            if !self.scanner.eat(",")? {
                break;
            }
        }
        if is_hidden && self.rule.role != Some(Role::More) {
            self.rule.role = Some(Role::Skipped);
        }
        Ok(())
    }

    /// `x=` or `x+=`. In `.ll` the grammar tells whether a label is a list.
    fn label(&mut self) -> Result<Option<Expression>, Error> {
        let at_label = |scanner: &mut Scanner| {
            Ok(scanner.name("a label").is_ok() && (scanner.at("=") || scanner.at("+=")))
        };
        if !self.scanner.ahead(at_label) {
            return Ok(None);
        }
        let label = plain_word(self.scanner.name("a label")?);
        self.scanner.eat("+")?;
        self.scanner.expect("=")?;
        Ok(Some(Expression::Label(label)))
    }

    fn element(&mut self) -> Result<Expression, Error> {
        let location = self.scanner.location();
        let atom = if self.scanner.eat("~")? {
            Expression::AnyBut(vec![self.atom()?], location)
        } else {
            self.atom()?
        };
        if self.scanner.at("<") {
            self.element_options(false)?;
        }
        let Some(repetition) = self.scanner.peek().and_then(repetition_of) else { return Ok(atom) };
        self.scanner.take(1)?;
        let greed = if self.scanner.eat("?")? { Greed::Lazy } else { Greed::Greedy };
        if greed == Greed::Lazy && !self.rule.is_lexical {
            self.notes.add(location, "a non-greedy operator in a parser rule becomes a plain one");
        }
        Ok(Expression::Repeat(Box::new(atom), repetition, greed))
    }

    fn atom(&mut self) -> Result<Expression, Error> {
        let location = self.scanner.location();
        match self.scanner.peek() {
            Some('\'') => match literal_or_range(&mut self.scanner)? {
                Expression::Set(_) if !self.rule.is_lexical => {
                    Err(Error::new(location, "a range of characters can stand only in a lexer rule"))
                }
                expression => Ok(expression),
            },
            Some('[') if self.rule.is_lexical => set(&mut self.scanner).map(Expression::Set),
            Some('.') => self.scanner.take(1).map(|_| Expression::AnyBut(Vec::new(), location)),
            Some('(') => {
                let opening = self.scanner.open_group()?;
                if self.at_block("options") || self.scanner.at("@") || self.scanner.at(":") {
                    self.rule_head()?;
                    self.scanner.expect(":")?;
                }
                let alternatives = self.alternatives(false)?;
                self.scanner.close_group(opening)?;
                Ok(Expression::Group(alternatives))
            }
            _ => {
                let name = self.scanner.located_name("a name, a literal or `(`")?;
                if self.scanner.at("[") && !self.rule.is_lexical {
                    self.notes
                        .add(self.scanner.location(), "arguments, return values and locals are left out");
                    skip_bracketed(&mut self.scanner, b'[')?;
                }
                Ok(Expression::Name(name))
            }
        }
    }
}

fn mode_name(written: &str) -> String {
    match written {
        "DEFAULT_MODE" | "0" => DEFAULT_MODE.into(),
        DEFAULT_MODE => format!("{written}_"),
        _ => plain_word(written),
    }
}
