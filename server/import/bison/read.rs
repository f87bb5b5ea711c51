//! Reads the declarations and the rules of a Bison file.

use super::ParsedFile;
use super::strings::quoted;
use crate::grammar::{Associativity, Matcher};
use crate::import::code::{skip_bracketed, skip_prologue};
use crate::import::draft::{Item, Name, Rule, Term};
use crate::import::names::plain_word;
use crate::import::notes::Notes;
use crate::import::scanner::Scanner;
use crate::import::{Error, Format};

pub fn read(text: &str, file: usize, parsed: &mut ParsedFile, notes: &mut Notes) -> Result<(), Error> {
    let mut reader = Reader { scanner: Scanner::new(text, file, Format::Bison)?, parsed, notes };
    reader.declarations()?;
    reader.rules()
}

struct Reader<'text, 'out> {
    scanner: Scanner<'text>,
    parsed: &'out mut ParsedFile,
    notes: &'out mut Notes,
}

impl<'text> Reader<'text, '_> {
    fn declarations(&mut self) -> Result<(), Error> {
        loop {
            self.keep_trivia();
            if self.scanner.eat("%%")? {
                self.parsed.items.push(Item::BlankLine);
                return Ok(());
            } else if self.scanner.at("%{") {
                self.notes.add(self.scanner.location(), "the prologue is left out");
                skip_prologue(&mut self.scanner)?;
            } else if self.scanner.at("%") {
                self.declaration()?;
            } else if !self.scanner.eat(";")? {
                return Err(self.scanner.expected("a declaration, or the `%%` that starts the rules"));
            }
        }
    }

    fn rules(&mut self) -> Result<(), Error> {
        loop {
            self.keep_trivia();
            if let Some(epilogue) = self.scanner.rest().strip_prefix("%%") {
                if !epilogue.trim().is_empty() {
                    self.notes.add(self.scanner.location(), "the epilogue is left out");
                }
                return Ok(());
            } else if self.scanner.at_end() {
                return Ok(());
            } else if self.scanner.at("%") {
                self.declaration()?;
            } else if !self.scanner.eat(";")? {
                self.rule()?;
            }
        }
    }

    fn declaration(&mut self) -> Result<(), Error> {
        let location = self.scanner.location();
        self.scanner.expect("%")?;
        match self.scanner.name("the name of a declaration")? {
            "token" | "term" => self.tokens(),
            "left" => self.precedence(Associativity::Left),
            "right" => self.precedence(Associativity::Right),
            "nonassoc" | "binary" => {
                self.notes.add(location, "`%nonassoc` rejects nothing here: `a < b < c` groups to the left");
                self.precedence(Associativity::None)
            }
            "precedence" => {
                self.notes.add(location, "`%precedence` becomes `%nonassoc`");
                self.precedence(Associativity::None)
            }
            "start" => {
                let mut names = vec![self.scanner.located_name("the start symbol")?];
                while self.at_symbol_name() {
                    names.push(self.scanner.located_name("a start symbol")?);
                }
                self.keep_declaration(Item::Start(names));
                Ok(())
            }
            other => {
                self.notes.add(location, format!("`%{other}` is left out"));
                self.skip_arguments()?;
                self.parsed.items.push(Item::left_out(&format!("%{other}")));
                Ok(())
            }
        }
    }

    /// `%token <type> NAME 258 "alias" …`, with a line of output for each line of input.
    fn tokens(&mut self) -> Result<(), Error> {
        let (mut shares_line, mut has_value) = (false, false);
        loop {
            has_value |= self.skip_type()?;
            if self.scanner.at("'") || self.scanner.at("\"") {
                quoted(&mut self.scanner)?;
                self.number()?;
                continue;
            } else if !self.at_symbol_name() {
                return Ok(());
            }
            shares_line &= !self.scanner.starts_line();
            self.keep_trivia();
            let name = self.scanner.located_name("a token")?;
            if self.number()?.is_some_and(|number| number.trim_start_matches(['0', 'x', 'X']).is_empty()) {
                self.parsed.end_tokens.push(name.clone());
            }
            let is_translated = self.scanner.at("_(");
            let alias = self.alias()?;
            if has_value || is_translated {
                self.parsed.with_values.insert(name.text.clone());
            }
            match (alias, self.parsed.items.last_mut()) {
                (Some(alias), _) => self.parsed.items.push(Item::token(name, Matcher::Spelling(alias))),
                (None, Some(Item::Tokens(names))) if shares_line => names.push(name),
                (None, _) => self.parsed.items.push(Item::Tokens(vec![name])),
            }
            shares_line = true;
        }
    }

    fn alias(&mut self) -> Result<Option<String>, Error> {
        let is_translated = self.scanner.eat("_(")?;
        let alias = self.scanner.at("\"").then(|| quoted(&mut self.scanner)).transpose()?;
        if is_translated {
            self.scanner.expect(")")?;
        }
        Ok(alias)
    }

    fn precedence(&mut self, associativity: Associativity) -> Result<(), Error> {
        let mut operators = Vec::new();
        self.skip_type()?;
        while self.at_symbol() {
            operators.push(self.symbol()?);
            self.number()?;
            self.skip_type()?;
        }
        if operators.is_empty() {
            return Err(self.scanner.expected("a token"));
        }
        self.keep_declaration(Item::Precedence(associativity, operators));
        Ok(())
    }

    /// Keeps a declaration below the comments from inside it.
    fn keep_declaration(&mut self, item: Item) {
        let comments = self.scanner.take_inner_comments();
        self.parsed.items.extend(item.with_comments(comments));
    }

    fn skip_arguments(&mut self) -> Result<(), Error> {
        while !self.at_rule() {
            match (self.scanner.peek(), self.scanner.peek_name()) {
                (None | Some('%' | ';'), _) => break,
                (Some('{'), _) => drop(skip_bracketed(&mut self.scanner, b'{')?),
                (Some('<'), _) => drop(self.tag()?),
                (Some('"' | '\''), _) => drop(quoted(&mut self.scanner)?),
                (_, Some(name)) => drop(self.scanner.take(name.len())?),
                (Some(other), None) => drop(self.scanner.take(other.len_utf8())?),
            }
        }
        Ok(())
    }

    fn rule(&mut self) -> Result<(), Error> {
        let name = self.scanner.located_name("a rule")?;
        self.skip_reference()?;
        self.scanner.expect(":")?;
        let mut rule = Rule::new(name, Vec::new(), false);
        self.alternative(&mut rule)?;
        // A `|` continues the rule even after a `;`.
        while self.scanner.ahead(|scanner| Ok(scanner.eat(";")? && scanner.at("|"))) || self.scanner.at("|") {
            self.scanner.eat(";")?;
            self.keep_comments_in(&mut rule);
            rule.is_multiline |= self.scanner.starts_line();
            self.scanner.expect("|")?;
            rule.is_multiline |= self.scanner.starts_line();
            self.alternative(&mut rule)?;
        }
        if self.scanner.at(";") {
            self.keep_comments_in(&mut rule);
        }
        self.parsed.items.push(Item::Rule(rule));
        Ok(())
    }

    fn keep_comments_in(&mut self, rule: &mut Rule) {
        if let Some(terms) = rule.alternatives.last_mut() {
            terms.extend(self.scanner.take_comments().into_iter().map(Term::Comment));
        }
    }

    fn alternative(&mut self, rule: &mut Rule) -> Result<(), Error> {
        let mut terms = Vec::new();
        loop {
            let location = self.scanner.location();
            let new_terms = if self.at_symbol() {
                let symbol = self.symbol()?;
                let label = reference(&mut self.scanner)?.map(|name| Term::Label(plain_word(name)));
                label.into_iter().chain([symbol]).collect()
            } else if self.eat_directive("prec")? {
                self.parsed
                    .precedence_locations
                    .insert((rule.name.location, rule.alternatives.len()), location);
                rule.precedences.insert(rule.alternatives.len(), self.symbol()?);
                Vec::new()
            } else if self.skip_annotation()? {
                Vec::new()
            } else if self.at_rule() || matches!(self.scanner.peek(), None | Some('|' | ';' | '%')) {
                terms.extend(self.scanner.take_trailing_comments().into_iter().map(Term::Comment));
                rule.alternatives.push(terms);
                return Ok(());
            } else {
                return Err(self.scanner.expected("a symbol, an action, `|` or `;`"));
            };
            terms.extend(self.scanner.take_inner_comments().into_iter().map(Term::Comment));
            terms.extend(new_terms);
        }
    }

    /// Skips an action or a directive in an alternative, if one is next.
    fn skip_annotation(&mut self) -> Result<bool, Error> {
        let location = self.scanner.location();
        if self.scanner.eat("%?")? {
            self.notes.add(location, "a predicate is left out, so its alternative is always allowed");
            skip_bracketed(&mut self.scanner, b'{')?;
        } else if matches!(self.scanner.peek(), Some('{' | '<' | '=')) {
            // The oldest yacc wrote `= { … }`.
            self.scanner.eat("=")?;
            self.skip_type()?;
            if !skip_bracketed(&mut self.scanner, b'{')?.trim().is_empty() {
                self.notes.add(location, "an action is left out");
            }
            self.skip_reference()?;
        } else if self.eat_directive("merge")? {
            self.tag()?;
            self.notes.add(location, "`%merge` is left out");
        } else {
            for directive in ["dprec", "expect", "expect-rr"] {
                if self.eat_directive(directive)? {
                    self.number()?;
                    self.notes.add(location, format!("`%{directive}` is left out"));
                    return Ok(true);
                }
            }
            return self.eat_directive("empty");
        }
        Ok(true)
    }

    fn eat_directive(&mut self, name: &str) -> Result<bool, Error> {
        let found = self.scanner.ahead(|scanner| Ok(scanner.eat("%")? && scanner.eat_keyword(name)?));
        Ok(found && self.scanner.eat("%")? && self.scanner.eat_keyword(name)?)
    }

    fn at_symbol(&self) -> bool {
        self.scanner.at("'") || self.scanner.at("\"") || self.at_symbol_name()
    }

    fn at_symbol_name(&self) -> bool {
        self.scanner.peek_name().is_some() && !self.at_rule()
    }

    /// A rule needs no closing `;`, so only a name followed by `:` marks the start of the next one.
    fn at_rule(&self) -> bool {
        self.scanner.ahead(|scanner| {
            scanner.name("a rule")?;
            reference(scanner)?;
            Ok(scanner.at(":") && !scanner.at("::"))
        })
    }

    fn symbol(&mut self) -> Result<Term, Error> {
        let location = self.scanner.location();
        let Some(quote @ ('\'' | '"')) = self.scanner.peek() else {
            return self.scanner.located_name("a symbol").map(Term::Name);
        };
        match quoted(&mut self.scanner)? {
            text if text.is_empty() => Err(Error::new(location, "a literal cannot be empty")),
            text if quote == '"' => Ok(Term::Name(Name::new(format!("\"{text}"), location))),
            text => Ok(Term::Literal(text)),
        }
    }

    fn number(&mut self) -> Result<Option<&'text str>, Error> {
        let rest = self.scanner.rest();
        let length = rest.bytes().take_while(u8::is_ascii_alphanumeric).count();
        let is_number = rest.starts_with(|digit: char| digit.is_ascii_digit());
        is_number.then(|| self.scanner.take(length)).transpose()
    }

    fn skip_reference(&mut self) -> Result<(), Error> {
        let location = self.scanner.location();
        if reference(&mut self.scanner)?.is_some() {
            self.notes.add(location, "the name of a rule's result or of an action is left out");
        }
        Ok(())
    }

    /// Skips what may come between the tokens of a declaration: a `<type>`, and in old files a comma.
    /// Returns whether there is a type.
    fn skip_type(&mut self) -> Result<bool, Error> {
        self.scanner.eat(",")?;
        let has_type = self.scanner.at("<");
        if has_type {
            self.notes.add(self.scanner.location(), "a value type is left out");
            self.tag()?;
        }
        Ok(has_type)
    }

    /// `<std::vector<int>>`
    fn tag(&mut self) -> Result<&'text str, Error> {
        if !self.scanner.at("<") {
            return Err(self.scanner.expected("`<`"));
        }
        let rest = self.scanner.rest();
        let mut depth = 0;
        for (offset, bracket) in rest.match_indices(['<', '>']) {
            match bracket {
                "<" => depth += 1,
                _ if rest[..offset].ends_with('-') => {}
                _ if depth == 1 => return self.scanner.take(offset + 1),
                _ => depth -= 1,
            }
        }
        Err(self.scanner.error("this type has no closing `>`"))
    }

    fn keep_trivia(&mut self) {
        self.parsed.items.extend(self.scanner.take_trivia());
    }
}

/// The `[name]` after a symbol, if there is one.
fn reference<'text>(scanner: &mut Scanner<'text>) -> Result<Option<&'text str>, Error> {
    if !scanner.eat("[")? {
        return Ok(None);
    }
    let name = scanner.name("the name of a reference")?;
    scanner.expect("]")?;
    Ok(Some(name))
}
