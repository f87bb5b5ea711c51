//! Reads the declarations and the rules of a Bison file.

use super::Reading;
use super::strings::quoted;
use crate::grammar::{Associativity, Matcher};
use crate::import::code::{pass_bracketed, pass_prologue};
use crate::import::draft::{Item, Name, Rule, Term};
use crate::import::notes::Notes;
use crate::import::scanner::Scanner;
use crate::import::{Error, Format};

pub fn read(text: &str, file: usize, reading: &mut Reading, notes: &mut Notes) -> Result<(), Error> {
    let mut reader = Reader { scanner: Scanner::new(text, file, Format::Bison)?, reading, notes };
    reader.declarations()?;
    reader.rules()
}

struct Reader<'text, 'out> {
    scanner: Scanner<'text>,
    reading: &'out mut Reading,
    notes: &'out mut Notes,
}

impl<'text> Reader<'text, '_> {
    fn declarations(&mut self) -> Result<(), Error> {
        loop {
            self.keep_trivia();
            if self.scanner.eat("%%")? {
                self.reading.items.push(Item::BlankLine);
                return Ok(());
            } else if self.scanner.at("%{") {
                self.notes.add(self.scanner.place(), "the prologue is left out");
                pass_prologue(&mut self.scanner)?;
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
                    self.notes.add(self.scanner.place(), "the epilogue is left out");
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
        let place = self.scanner.place();
        self.scanner.expect("%")?;
        match self.scanner.name("the name of a declaration")? {
            "token" | "term" => self.tokens(),
            "left" => self.precedence(Associativity::Left),
            "right" => self.precedence(Associativity::Right),
            "nonassoc" | "binary" => self.precedence(Associativity::None),
            "precedence" => {
                self.notes.add(place, "`%precedence` becomes `%nonassoc`");
                self.precedence(Associativity::None)
            }
            "start" => {
                let mut names = vec![self.scanner.placed_name("the start symbol")?];
                while self.at_symbol_name() {
                    names.push(self.scanner.placed_name("a start symbol")?);
                }
                self.keep_declaration(Item::Start(names));
                Ok(())
            }
            other => {
                self.notes.add(place, format!("`%{other}` is left out"));
                self.pass_arguments()?;
                self.reading.items.push(Item::left_out(&format!("%{other}")));
                Ok(())
            }
        }
    }

    /// `%token <type> NAME 258 "alias" …`, with a line of output for each line of input.
    fn tokens(&mut self) -> Result<(), Error> {
        let mut shares_line = false;
        loop {
            self.pass_type()?;
            if self.scanner.at("'") || self.scanner.at("\"") {
                quoted(&mut self.scanner)?;
                self.number()?;
                continue;
            } else if !self.at_symbol_name() {
                return Ok(());
            }
            shares_line &= !self.scanner.starts_line();
            self.keep_trivia();
            let name = self.scanner.placed_name("a token")?;
            if self.number()?.is_some_and(|number| number.trim_start_matches(['0', 'x', 'X']).is_empty()) {
                self.reading.end_tokens.push(name.clone());
            }
            let alias = self.alias()?;
            match (alias, self.reading.items.last_mut()) {
                (Some(alias), _) => self.reading.items.push(Item::Token(name, Matcher::Spelling(alias))),
                (None, Some(Item::Tokens(names))) if shares_line => names.push(name),
                (None, _) => self.reading.items.push(Item::Tokens(vec![name])),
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
        self.pass_type()?;
        while self.at_symbol() {
            operators.push(self.symbol()?);
            self.number()?;
            self.pass_type()?;
        }
        if operators.is_empty() {
            return Err(self.scanner.expected("a token"));
        }
        self.keep_declaration(Item::Precedence(associativity, operators));
        Ok(())
    }

    /// Keeps a declaration below the comments that stood inside it.
    fn keep_declaration(&mut self, item: Item) {
        let comments = self.scanner.take_passed_comments();
        self.reading.items.extend(item.with_comments(comments));
    }

    fn pass_arguments(&mut self) -> Result<(), Error> {
        while !self.at_rule() {
            match (self.scanner.peek(), self.scanner.peek_name()) {
                (None | Some('%' | ';'), _) => break,
                (Some('{'), _) => drop(pass_bracketed(&mut self.scanner)?),
                (Some('<'), _) => drop(self.tag()?),
                (Some('"' | '\''), _) => drop(quoted(&mut self.scanner)?),
                (_, Some(name)) => drop(self.scanner.take(name.len())?),
                (Some(other), None) => drop(self.scanner.take(other.len_utf8())?),
            }
        }
        Ok(())
    }

    fn rule(&mut self) -> Result<(), Error> {
        let name = self.scanner.placed_name("a rule")?;
        self.pass_reference()?;
        self.scanner.expect(":")?;
        let mut rule = Rule { name, alternatives: vec![self.alternative()?], is_spread: false };
        // A `;` does not keep a later `|` from going on with the rule.
        while self.scanner.ahead(|scanner| Ok(scanner.eat(";")? && scanner.at("|"))) || self.scanner.at("|") {
            self.scanner.eat(";")?;
            self.keep_comments_in(&mut rule);
            rule.is_spread |= self.scanner.starts_line();
            self.scanner.expect("|")?;
            rule.is_spread |= self.scanner.starts_line();
            rule.alternatives.push(self.alternative()?);
        }
        if self.scanner.at(";") {
            self.keep_comments_in(&mut rule);
        }
        self.reading.items.push(Item::Rule(rule));
        Ok(())
    }

    fn keep_comments_in(&mut self, rule: &mut Rule) {
        if let Some(terms) = rule.alternatives.last_mut() {
            terms.extend(self.scanner.take_comments().into_iter().map(Term::Comment));
        }
    }

    fn alternative(&mut self) -> Result<Vec<Term>, Error> {
        let mut terms = Vec::new();
        loop {
            let symbol = if self.at_symbol() {
                let symbol = self.symbol()?;
                self.pass_reference()?;
                Some(symbol)
            } else if self.pass_annotation()? {
                None
            } else if self.at_rule() || matches!(self.scanner.peek(), None | Some('|' | ';' | '%')) {
                terms.extend(self.scanner.take_trailing_comments().into_iter().map(Term::Comment));
                return Ok(terms);
            } else {
                return Err(self.scanner.expected("a symbol, an action, `|` or `;`"));
            };
            terms.extend(self.scanner.take_passed_comments().into_iter().map(Term::Comment));
            terms.extend(symbol);
        }
    }

    /// Passes an action or a directive in an alternative, if one is next.
    fn pass_annotation(&mut self) -> Result<bool, Error> {
        let place = self.scanner.place();
        if self.scanner.eat("%?")? {
            self.notes.add(place, "a predicate is left out, so its alternative is always allowed");
            self.action()?;
        } else if matches!(self.scanner.peek(), Some('{' | '<' | '=')) {
            // The oldest yacc wrote `= { … }`.
            self.scanner.eat("=")?;
            self.pass_type()?;
            if !self.action()?.trim().is_empty() {
                self.notes.add(place, "an action is left out");
            }
            self.pass_reference()?;
        } else if self.eat_directive("prec")? {
            self.symbol()?;
            self.notes
                .add(place, "`%prec` is left out: the alternative has the precedence of its own operator");
        } else if self.eat_directive("merge")? {
            self.tag()?;
            self.notes.add(place, "`%merge` is left out");
        } else {
            for directive in ["dprec", "expect", "expect-rr"] {
                if self.eat_directive(directive)? {
                    self.number()?;
                    self.notes.add(place, format!("`%{directive}` is left out"));
                    return Ok(true);
                }
            }
            return self.eat_directive("empty");
        }
        Ok(true)
    }

    fn action(&mut self) -> Result<&'text str, Error> {
        if self.scanner.at("{") {
            pass_bracketed(&mut self.scanner)
        } else {
            Err(self.scanner.expected("`{`"))
        }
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

    /// A rule needs no closing `;`, so only the `:` after a name tells that the next has begun.
    fn at_rule(&self) -> bool {
        self.scanner.ahead(|scanner| {
            scanner.name("a rule")?;
            reference(scanner)?;
            Ok(scanner.at(":") && !scanner.at("::"))
        })
    }

    fn symbol(&mut self) -> Result<Term, Error> {
        let place = self.scanner.place();
        let Some(quote @ ('\'' | '"')) = self.scanner.peek() else {
            return self.scanner.placed_name("a symbol").map(Term::Name);
        };
        match quoted(&mut self.scanner)? {
            text if text.is_empty() => Err(Error::new(place, "a literal cannot be empty")),
            text if quote == '"' => Ok(Term::Name(Name::new(format!("\"{text}"), place))),
            text => Ok(Term::Literal(text)),
        }
    }

    fn number(&mut self) -> Result<Option<&'text str>, Error> {
        let rest = self.scanner.rest();
        let length = rest.bytes().take_while(u8::is_ascii_alphanumeric).count();
        let is_number = rest.starts_with(|digit: char| digit.is_ascii_digit());
        is_number.then(|| self.scanner.take(length)).transpose()
    }

    fn pass_reference(&mut self) -> Result<(), Error> {
        let place = self.scanner.place();
        if reference(&mut self.scanner)? {
            self.notes.add(place, "a named reference is left out");
        }
        Ok(())
    }

    /// Passes what may stand between the tokens of a declaration: a `<type>`, and in old files a comma.
    fn pass_type(&mut self) -> Result<(), Error> {
        self.scanner.eat(",")?;
        if self.scanner.at("<") {
            self.notes.add(self.scanner.place(), "a value type is left out");
            self.tag()?;
        }
        Ok(())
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
        self.reading.items.extend(self.scanner.take_trivia());
    }
}

/// Passes the `[name]` after a symbol, if there is one.
fn reference(scanner: &mut Scanner) -> Result<bool, Error> {
    let found = scanner.eat("[")?;
    if found {
        scanner.name("the name of a reference")?;
        scanner.expect("]")?;
    }
    Ok(found)
}
