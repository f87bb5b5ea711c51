//! A cursor over an input file, shared by the three readers.
//!
//! It is always at the start of a token. The comments and blank lines that it has skipped are queued
//! until the reader knows whether they belong inside a rule or between two.

use super::draft::{Comment, Item, Name};
use super::notes::line_ends;
use super::{Error, Format, Location};

/// A little under the limit of `.ll`, since the translation may add a group.
const MAX_NESTING: usize = 250;

pub struct Scanner<'text> {
    text: &'text str,
    format: Format,
    location: Location,
    last_token_end: usize,
    starts_line: bool,
    nesting: usize,
    /// Only comments and blank lines.
    trivia: Vec<Item>,
    /// How much of `trivia` came before the last token.
    inner_trivia: usize,
}

impl<'text> Scanner<'text> {
    pub fn new(text: &'text str, file: usize, format: Format) -> Result<Self, Error> {
        let location = Location { file, offset: 0 };
        let mut scanner = Self {
            text,
            format,
            location,
            last_token_end: 0,
            starts_line: true,
            nesting: 0,
            trivia: Vec::new(),
            inner_trivia: 0,
        };
        scanner.skip_trivia()?;
        Ok(scanner)
    }

    pub fn location(&self) -> Location {
        self.location
    }

    pub fn rest(&self) -> &'text str {
        &self.text[self.location.offset..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn at(&self, token: &str) -> bool {
        self.rest().starts_with(token)
    }

    pub fn at_end(&self) -> bool {
        self.rest().is_empty()
    }

    /// Whether the next token is the first on its line.
    pub fn starts_line(&self) -> bool {
        self.starts_line
    }

    /// Takes the next `length` bytes as one token.
    pub fn take(&mut self, length: usize) -> Result<&'text str, Error> {
        let token = &self.rest()[..length];
        self.location.offset += length;
        self.last_token_end = self.location.offset;
        self.inner_trivia = self.trivia.len();
        self.starts_line = false;
        self.skip_trivia()?;
        Ok(token)
    }

    pub fn eat(&mut self, token: &str) -> Result<bool, Error> {
        let found = self.at(token);
        if found {
            self.take(token.len())?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, token: &str) -> Result<(), Error> {
        if self.eat(token)? { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub fn peek_name(&self) -> Option<&'text str> {
        let rest = self.rest();
        let is_bison = self.format == Format::Bison;
        if !rest.starts_with(|first: char| first.is_alphabetic() || first == '_' || is_bison && first == '.')
        {
            return None;
        }
        let continues = |offset: usize, character: char| match (character, self.format) {
            ('.' | '-', Format::Bison) => true,
            ('.' | '-', Format::W3c) => rest[offset + 1..].starts_with(char::is_alphanumeric),
            _ => character.is_alphanumeric() || unicode_ident::is_xid_continue(character),
        };
        let end = rest.char_indices().find(|&(offset, character)| !continues(offset, character));
        Some(&rest[..end.map_or(rest.len(), |(offset, _)| offset)])
    }

    pub fn name(&mut self, what: &str) -> Result<&'text str, Error> {
        let name = self.peek_name().ok_or_else(|| self.expected(what))?;
        self.take(name.len())
    }

    pub fn located_name(&mut self, what: &str) -> Result<Name, Error> {
        let location = self.location;
        Ok(Name::new(self.name(what)?, location))
    }

    pub fn eat_keyword(&mut self, keyword: &str) -> Result<bool, Error> {
        if self.peek_name() == Some(keyword) { self.eat(keyword) } else { Ok(false) }
    }

    /// Looks ahead without consuming input. An error counts as `false`: the reader will report it later.
    pub fn ahead(&self, test: impl FnOnce(&mut Self) -> Result<bool, Error>) -> bool {
        test(&mut Self { trivia: Vec::new(), ..*self }).unwrap_or(false)
    }

    /// Consumes `(`, and checks the nesting limit.
    pub fn open_group(&mut self) -> Result<Location, Error> {
        let opening = self.location;
        if self.nesting == MAX_NESTING {
            return Err(self.error(format!("groups nest more than {MAX_NESTING} levels deep")));
        }
        self.nesting += 1;
        self.expect("(")?;
        Ok(opening)
    }

    pub fn close_group(&mut self, opening: Location) -> Result<(), Error> {
        self.nesting -= 1;
        if self.eat(")")? {
            return Ok(());
        }
        let line = line_ends(&self.text[..opening.offset]).len() + 1;
        Err(self.expected(&format!("`)` to close the `(` of line {line}")))
    }

    /// The comments and blank lines skipped since they were last taken.
    pub fn take_trivia(&mut self) -> Vec<Item> {
        self.inner_trivia = 0;
        std::mem::take(&mut self.trivia)
    }

    pub fn take_comments(&mut self) -> Vec<Comment> {
        self.take_comments_among(self.trivia.len())
    }

    /// Only the comments before the last token.
    pub fn take_inner_comments(&mut self) -> Vec<Comment> {
        self.take_comments_among(self.inner_trivia)
    }

    /// Only the comments on the line of the last token. Later ones may belong to the next rule.
    pub fn take_trailing_comments(&mut self) -> Vec<Comment> {
        let trails = |item: &&Item| matches!(item, Item::Comment(comment) if !comment.starts_line);
        self.take_comments_among(self.trivia.iter().take_while(trails).count())
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(self.location, message)
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = match (self.peek_name(), self.peek()) {
            (Some(name), _) => name.to_owned(),
            (None, Some(control)) if control.is_control() => control.escape_debug().to_string(),
            (None, Some(character)) => character.to_string(),
            (None, None) => {
                let location = Location { offset: self.last_token_end, ..self.location };
                return Error::new(location, format!("expected {what}, but the file ends here"));
            }
        };
        self.error(format!("expected {what}, found `{found}`"))
    }

    fn take_comments_among(&mut self, count: usize) -> Vec<Comment> {
        self.inner_trivia = self.inner_trivia.saturating_sub(count);
        self.trivia.drain(..count).filter_map(Item::into_comment).collect()
    }

    fn skip_trivia(&mut self) -> Result<(), Error> {
        loop {
            let rest = self.rest();
            let after = rest.trim_start_matches(|space: char| space.is_whitespace() || space == '\u{feff}');
            let space = &rest[..rest.len() - after.len()];
            self.location.offset += space.len();
            let line_breaks = line_ends(space).len();
            self.starts_line |= line_breaks > 0;
            if line_breaks > 1 {
                self.trivia.push(Item::BlankLine);
            }
            let Some((text, length)) = self.comment()? else { return Ok(()) };
            let starts_line = line_breaks > 0 || self.location.offset == space.len();
            let indentation = space.rsplit(['\n', '\r']).next().filter(|_| starts_line).unwrap_or_default();
            let text = text.replace(&format!("\n{indentation}"), "\n");
            self.trivia.push(Item::Comment(Comment { text, starts_line }));
            self.location.offset += length;
        }
    }

    /// The comment that is next, as `.ll` writes it, and its length in the input.
    fn comment(&self) -> Result<Option<(String, usize)>, Error> {
        let rest = self.rest();
        let is_w3c = self.format == Format::W3c;
        let is_character_code =
            rest.starts_with("#x") && rest[2..].starts_with(|c: char| c.is_ascii_hexdigit());
        let (opener, closer) = match rest.as_bytes() {
            [b'/', b'/', ..] => ("//", None),
            [b'/', b'*', ..] => ("/*", Some("*/")),
            [b'(', b'*', ..] if is_w3c => ("(*", Some("*)")),
            [b'#', ..] if is_w3c && !is_character_code => ("#", None),
            _ => return Ok(None),
        };
        let body = &rest[opener.len()..];
        let Some(closer) = closer else {
            let length = body.find(['\n', '\r']).unwrap_or(body.len());
            return Ok(Some((format!("//{}", body[..length].trim_end()), opener.len() + length)));
        };
        let length =
            body.find(closer).ok_or_else(|| self.error(format!("this comment has no closing `{closer}`")))?;
        Ok(Some((Comment::block_text(&body[..length]), opener.len() + length + closer.len())))
    }
}
