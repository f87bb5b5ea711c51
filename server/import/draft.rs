//! The intermediate form of an import: the items of the `.ll` file. Readers produce it for the writer.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{Error, Location};
use crate::grammar::{Associativity, Matcher, ModeCommand, Repetition};

/// The terminal that matches the end of the input, and needs no declaration.
pub const END_OF_INPUT: &str = "EOF";

pub type Commands = Vec<ModeCommand<String>>;

#[derive(Clone, Debug)]
pub enum Item {
    Comment(Comment),
    BlankLine,
    /// A placeholder for something left out. It is written only if a comment refers to it.
    Omitted(String),
    Rule(Rule),
    /// Tokens with neither spelling nor pattern.
    Tokens(Vec<Name>),
    Token(Name, Matcher, Commands),
    Skip(Matcher, Commands),
    More(Matcher, Commands),
    Mode(String),
    /// The name and the pattern of a recursive lexical rule.
    Fragment(String, String),
    Precedence(Associativity, Vec<Term>),
    Start(Vec<Name>),
}

#[derive(Clone, Debug)]
pub struct Comment {
    /// With its `//` or `/* */`.
    pub text: String,
    pub starts_line: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Name {
    pub text: String,
    pub location: Location,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: Name,
    pub alternatives: Vec<Vec<Term>>,
    /// The symbol after `%prec`, by alternative.
    pub precedences: BTreeMap<usize, Term>,
    /// The name after `%as`, by alternative.
    pub node_names: BTreeMap<usize, String>,
    /// Whether each alternative is on its own line.
    pub is_multiline: bool,
}

#[derive(Clone, Debug)]
pub enum Term {
    Name(Name),
    Literal(String),
    Group(Vec<Vec<Term>>, Repetition),
    /// The label of the next symbol or group.
    Label(String),
    Comment(Comment),
}

impl Item {
    pub fn into_comment(self) -> Option<Comment> {
        if let Self::Comment(comment) = self { Some(comment) } else { None }
    }

    /// A comment that the importer adds.
    pub fn comment_line(text: &str) -> Self {
        Self::Comment(Comment { text: format!("// {text}"), starts_line: true })
    }

    pub fn left_out(what: &str) -> Self {
        Self::Omitted(format!("{what} is left out"))
    }

    pub fn skip(pattern: impl Into<String>) -> Self {
        Self::Skip(Matcher::Pattern(pattern.into()), Commands::new())
    }

    pub fn token(name: Name, matcher: Matcher) -> Self {
        Self::Token(name, matcher, Commands::new())
    }

    pub fn inlined(name: &str) -> Self {
        Self::Omitted(format!("{name} is spelled out where it is used"))
    }

    /// The rule or the tokens that the item defines.
    pub fn defined_names(&self) -> &[Name] {
        match self {
            Self::Rule(Rule { name, .. }) | Self::Token(name, ..) => std::slice::from_ref(name),
            Self::Tokens(names) => names,
            _ => &[],
        }
    }

    /// Visits the names and literals in a rule or a precedence line.
    pub fn for_each_symbol(&mut self, visit: &mut impl FnMut(&mut Term)) {
        match self {
            Self::Rule(rule) => {
                for_each_symbol(&mut rule.alternatives, visit);
                for symbol in rule.precedences.values_mut() {
                    visit(symbol);
                }
            }
            Self::Precedence(_, terms) => for_each_symbol(std::slice::from_mut(terms), visit),
            _ => {}
        }
    }

    /// A directive is one line, so the comments from inside its source go above it or after it.
    pub fn with_comments(self, mut comments: Vec<Comment>) -> Vec<Self> {
        let beside = match comments.as_slice() {
            [only] if !only.starts_line && !only.text.contains('\n') => comments.pop(),
            _ => None,
        };
        let above =
            comments.into_iter().map(|comment| Self::Comment(Comment { starts_line: true, ..comment }));
        above.chain([self]).chain(beside.map(Self::Comment)).collect()
    }
}

impl Rule {
    pub fn new(name: Name, alternatives: Vec<Vec<Term>>, is_multiline: bool) -> Self {
        Self { name, alternatives, precedences: BTreeMap::new(), node_names: BTreeMap::new(), is_multiline }
    }
}

impl Comment {
    pub fn block_text(body: &str) -> String {
        format!("/*{}*/", body.replace("*/", "* /").replace("\r\n", "\n").replace('\r', "\n"))
    }
}

impl Name {
    pub fn new(text: impl Into<String>, location: Location) -> Self {
        Self { text: text.into(), location }
    }

    /// An error whose message starts with this name.
    pub fn error(&self, predicate: &str) -> Error {
        Error::new(self.location, format!("`{}` {predicate}", self.text))
    }
}

impl Term {
    /// Whether it is a symbol or a group.
    pub fn is_grammar(&self) -> bool {
        !matches!(self, Self::Label(_) | Self::Comment(_))
    }

    pub fn name(&self) -> Option<&Name> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }

    pub fn repeated(self, repetition: Repetition) -> Self {
        match self {
            Self::Group(alternatives, inner) => Self::Group(alternatives, combined(inner, repetition)),
            term => Self::Group(vec![vec![term]], repetition),
        }
    }
}

/// Inserts items at the top of the file, below its header comments.
pub fn insert_preamble(items: &mut Vec<Item>, preamble: Vec<Item>) {
    let heading = items.iter().take_while(|item| matches!(item, Item::Comment(_) | Item::BlankLine));
    let end = items[..heading.count()].iter().rposition(|item| matches!(item, Item::BlankLine)).unwrap_or(0);
    items.splice(end..end, [Item::BlankLine].into_iter().chain(preamble).chain([Item::BlankLine]));
}

/// The text of every literal in the rules and precedence lines.
pub fn literals(items: &mut [Item]) -> FxHashSet<String> {
    let mut literals = FxHashSet::default();
    for item in items {
        item.for_each_symbol(&mut |symbol| {
            if let Term::Literal(text) = symbol {
                literals.insert(text.clone());
            }
        });
    }
    literals
}

/// The single operator that is equivalent to two in a row: `(x+)?` is `x*`.
pub fn combined(inner: Repetition, outer: Repetition) -> Repetition {
    match (inner, outer) {
        (Repetition::Once, other) | (other, Repetition::Once) => other,
        _ if inner == outer => inner,
        _ => Repetition::ZeroOrMore,
    }
}

pub fn for_each_symbol(alternatives: &mut [Vec<Term>], visit: &mut impl FnMut(&mut Term)) {
    for term in alternatives.iter_mut().flatten() {
        match term {
            Term::Group(alternatives, _) => for_each_symbol(alternatives, visit),
            Term::Name(_) | Term::Literal(_) => visit(term),
            Term::Label(_) | Term::Comment(_) => {}
        }
    }
}
