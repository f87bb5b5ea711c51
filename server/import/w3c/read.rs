//! Reads W3C EBNF, the notation of section 6 of the XML recommendation, with the markers that tools
//! have added to it: `@terminals`, `<?TOKENS?>` and `@pass`.

use super::Entry;
use crate::grammar::Repetition;
use crate::import::draft::{Comment, Item, Name, combined};
use crate::import::expression::{
    Alternatives, CharacterSet, Definition, Expression, Greed, code_point, repetition_of,
};
use crate::import::notes::Notes;
use crate::import::scanner::Scanner;
use crate::import::{Error, Format};

const TERMINAL_HEADINGS: [&str; 4] =
    ["@terminals", "<?TOKENS?>", "Productions for terminals:", "Productions for terminals"];

const OTHER_NOTATION: &str = "this is not W3C EBNF, whose rules are `name ::= …`; llgram reads BNF and ISO or Wirth EBNF as they are, \
     so try `llgram check` on this file";

pub fn read(text: &str, file: usize, notes: &mut Notes) -> Result<Vec<Entry>, Error> {
    let mut reader = Reader { scanner: Scanner::new(text, file, Format::W3c)?, is_multiline: false };
    let mut entries = Vec::new();
    loop {
        entries.extend(reader.scanner.take_trivia().into_iter().map(Entry::Item));
        let location = reader.scanner.location();
        if reader.scanner.at_end() {
            entries.push(Entry::Item(Item::BlankLine));
            return Ok(entries);
        } else if let Some(heading) = reader.heading() {
            reader.scanner.expect(heading)?;
            entries.push(Entry::TerminalHeading);
        } else if reader.scanner.eat("@pass")? {
            entries.push(Entry::Pass(reader.definition(Name::new("@pass", location))?));
        } else {
            if let Some(length) = number_length(&reader.scanner) {
                reader.scanner.take(length)?;
                notes.add(location, "the number of a rule is left out");
            }
            entries.push(Entry::Rule(reader.rule()?));
        }
    }
}

struct Reader<'text> {
    scanner: Scanner<'text>,
    is_multiline: bool,
}

impl Reader<'_> {
    fn heading(&self) -> Option<&'static str> {
        TERMINAL_HEADINGS.into_iter().find(|heading| self.scanner.starts_line() && self.scanner.at(heading))
    }

    fn rule(&mut self) -> Result<Definition, Error> {
        if self.scanner.at("<") {
            return Err(self.scanner.error(OTHER_NOTATION));
        }
        let name = self.scanner.located_name("a rule")?;
        if !self.scanner.at("::") && ["=", ":", "->", "→"].iter().any(|arrow| self.scanner.at(arrow)) {
            return Err(self.scanner.error(OTHER_NOTATION));
        }
        self.scanner.expect("::=")?;
        if self.scanner.at_end() {
            return Err(self.scanner.expected(&format!("the definition of `{}`", name.text)));
        }
        self.definition(name)
    }

    fn definition(&mut self, name: Name) -> Result<Definition, Error> {
        self.is_multiline = false;
        let alternatives = self.alternatives(true)?;
        self.scanner.eat(";")?;
        Ok(Definition { name, alternatives, is_multiline: self.is_multiline, ignores_case: false })
    }

    fn alternatives(&mut self, is_outer: bool) -> Result<Alternatives, Error> {
        let mut alternatives = vec![self.sequence()?];
        let mut is_multiline = true;
        while self.scanner.at("|") {
            let starts_line = self.scanner.starts_line();
            self.scanner.expect("|")?;
            if self.scanner.at_end() {
                return Err(self.scanner.expected("an alternative"));
            }
            is_multiline &= starts_line || self.scanner.starts_line();
            alternatives.push(self.sequence()?);
        }
        if is_outer {
            self.is_multiline = is_multiline;
        }
        Ok(alternatives)
    }

    fn sequence(&mut self) -> Result<Vec<Expression>, Error> {
        let mut sequence = Vec::new();
        loop {
            let ends_rule = self.at_next_entry();
            let comments =
                if ends_rule { self.scanner.take_trailing_comments() } else { self.scanner.take_comments() };
            sequence.extend(comments.into_iter().map(Expression::Comment));
            if ends_rule || matches!(self.scanner.peek(), Some('|' | ')' | ';')) {
                return Ok(sequence);
            }
            sequence.push(match self.constraint()? {
                Some(comment) => Expression::Comment(comment),
                None => self.difference()?,
            });
        }
    }

    fn at_next_entry(&self) -> bool {
        let at_rule = |scanner: &mut Scanner| {
            scanner.name("a rule")?;
            Ok(scanner.at("::="))
        };
        self.scanner.at_end()
            || self.scanner.at("@")
            || self.heading().is_some()
            || number_length(&self.scanner).is_some()
            || self.scanner.ahead(at_rule)
    }

    /// `[WFC: Element Type Match]`, which refers to the prose around the grammar.
    fn constraint(&mut self) -> Result<Option<Comment>, Error> {
        let Some(inside) = bracketed(self.scanner.rest()) else { return Ok(None) };
        let kind = inside.split_once(':').map_or("", |(kind, _)| kind.trim());
        if !["wfc", "vc", "nsc"].iter().any(|known| kind.eq_ignore_ascii_case(known)) {
            return Ok(None);
        }
        let starts_line = self.scanner.starts_line();
        self.scanner.take(inside.len() + 2)?;
        Ok(Some(Comment { text: Comment::block_text(&format!(" {} ", inside.trim())), starts_line }))
    }

    fn difference(&mut self) -> Result<Expression, Error> {
        let kept = self.repeated()?;
        let location = self.scanner.location();
        let mut excluded = Vec::new();
        while self.scanner.eat("-")? {
            excluded.push(vec![self.repeated()?]);
        }
        if excluded.is_empty() {
            return Ok(kept);
        }
        Ok(Expression::Difference(Box::new(kept), Box::new(Expression::Group(excluded)), location))
    }

    fn repeated(&mut self) -> Result<Expression, Error> {
        let primary = self.primary()?;
        let mut repetition = Repetition::Once;
        while let Some(next) = self.scanner.peek().and_then(repetition_of) {
            repetition = combined(repetition, next);
            self.scanner.take(1)?;
        }
        Ok(match repetition {
            Repetition::Once => primary,
            _ => Expression::Repeat(Box::new(primary), repetition, Greed::Greedy),
        })
    }

    fn primary(&mut self) -> Result<Expression, Error> {
        let rest = self.scanner.rest();
        match self.scanner.peek() {
            Some(quote @ ('\'' | '"')) => {
                let text = until_on_line(&rest[1..], quote);
                let text =
                    text.ok_or_else(|| self.scanner.error(format!("this literal has no closing {quote}")))?;
                self.scanner.take(text.len() + 2)?;
                Ok(if text.is_empty() {
                    Expression::Group(vec![Vec::new()])
                } else {
                    Expression::Literal(text.into())
                })
            }
            Some('#') => {
                let (code, length) = self.character(rest)?;
                self.scanner.take(length)?;
                Ok(Expression::Set(CharacterSet::of_range(code, code)))
            }
            Some('[') => self.class(),
            Some('(') => {
                let opening = self.scanner.open_group()?;
                let alternatives = self.alternatives(false)?;
                self.scanner.close_group(opening)?;
                Ok(Expression::Group(alternatives))
            }
            _ => {
                self.scanner.located_name("a name, a literal, a character class or `(`").map(Expression::Name)
            }
        }
    }

    /// `[a-z#x80]` or `[^"]`. A backslash stands for itself.
    fn class(&mut self) -> Result<Expression, Error> {
        let location = self.scanner.location();
        let inside = bracketed(self.scanner.rest());
        let inside = inside.ok_or_else(|| self.scanner.error("this character class has no closing `]`"))?;
        let negated = inside.strip_prefix('^').filter(|members| !members.is_empty());
        let mut rest = negated.unwrap_or(inside);
        let mut set = CharacterSet::default();
        while !rest.is_empty() {
            let (first, length) = self.character(rest)?;
            rest = &rest[length..];
            let mut last = first;
            if let Some(end) = rest.strip_prefix('-').filter(|end| !end.is_empty()) {
                let (code, length) = self.character(end)?;
                (last, rest) = (code, &end[length..]);
            }
            if last < first {
                return Err(self.scanner.error("a range in this character class ends before it starts"));
            }
            set.ranges.push((first, last));
        }
        self.scanner.take(inside.len() + 2)?;
        let set = Expression::Set(set);
        Ok(if negated.is_some() { Expression::AnyBut(vec![set], location) } else { set })
    }

    /// The character or the `#xN` that starts `text`, and its length.
    fn character(&self, text: &str) -> Result<(u32, usize), Error> {
        let digits =
            text.strip_prefix("#x").map_or(0, |hex| hex.bytes().take_while(u8::is_ascii_hexdigit).count());
        if digits == 0 {
            let character = text.chars().next().unwrap_or_default();
            return Ok((character.into(), character.len_utf8()));
        }
        let code = code_point(&text[2..2 + digits]);
        Ok((code.ok_or_else(|| self.scanner.error("no character has a code above #x10FFFF"))?, 2 + digits))
    }
}

/// The length of the `[12]` or `[4a]` that is next. It differs from a character class only in that a rule follows.
fn number_length(scanner: &Scanner) -> Option<usize> {
    let inside = bracketed(scanner.rest()).filter(|_| scanner.starts_line())?;
    let is_number =
        !inside.is_empty() && inside.chars().all(|part| part.is_ascii_alphanumeric() || part == '.');
    let heads_rule = |scanner: &mut Scanner| {
        scanner.take(inside.len() + 2)?;
        let is_close = !scanner.starts_line() || inside.starts_with(|digit: char| digit.is_ascii_digit());
        scanner.name("a rule")?;
        Ok(is_close && scanner.at("::="))
    };
    (is_number && scanner.ahead(heads_rule)).then_some(inside.len() + 2)
}

fn bracketed(text: &str) -> Option<&str> {
    until_on_line(text.strip_prefix('[')?, ']')
}

fn until_on_line(text: &str, closer: char) -> Option<&str> {
    let end = text.find([closer, '\n', '\r'])?;
    text[end..].starts_with(closer).then_some(&text[..end])
}
