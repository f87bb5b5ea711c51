//! The `.ll` file to be: what every reader gives, and all that the writer knows.

use rustc_hash::FxHashSet;

use super::Location;
use crate::grammar::{Associativity, Matcher, Repetition};

/// The terminal that matches the end of the input, and needs no declaration.
pub const END_OF_INPUT: &str = "EOF";

#[derive(Clone, Debug)]
pub enum Item {
    Comment(Comment),
    BlankLine,
    /// Stands for something left out, and is written only where a comment needs it to make sense.
    Omitted(String),
    Rule(Rule),
    /// Tokens with neither spelling nor pattern.
    Tokens(Vec<Name>),
    Token(Name, Matcher),
    Skip(String),
    Precedence(Associativity, Vec<Term>),
    Start(Vec<Name>),
}

#[derive(Clone, Debug)]
pub struct Comment {
    /// With its `//` or `/* */`.
    pub text: String,
    pub starts_line: bool,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub place: Location,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: Name,
    pub alternatives: Vec<Vec<Term>>,
    /// Whether the author gave the alternatives lines of their own.
    pub is_spread: bool,
}

#[derive(Clone, Debug)]
pub enum Term {
    Name(Name),
    Literal(String),
    Group(Vec<Vec<Term>>, Repetition),
    Comment(Comment),
}

impl Item {
    pub fn into_comment(self) -> Option<Comment> {
        match self {
            Self::Comment(comment) => Some(comment),
            _ => None,
        }
    }

    /// A line of the importer's own.
    pub fn remark(text: &str) -> Self {
        Self::Comment(Comment { text: format!("// {text}"), starts_line: true })
    }

    pub fn left_out(what: &str) -> Self {
        Self::Omitted(format!("{what} is left out"))
    }

    pub fn fragment(name: &str) -> Self {
        Self::Omitted(format!("{name} is spelled out where it is used"))
    }

    /// The rule or the tokens that the item brings in.
    pub fn defined_names(&self) -> &[Name] {
        match self {
            Self::Rule(Rule { name, .. }) | Self::Token(name, _) => std::slice::from_ref(name),
            Self::Tokens(names) => names,
            _ => &[],
        }
    }

    /// Visits the names and literals in a rule's alternatives or a precedence line.
    pub fn for_each_symbol(&mut self, visit: &mut impl FnMut(&mut Term)) {
        match self {
            Self::Rule(rule) => rule.alternatives.iter_mut().for_each(|terms| for_each_symbol(terms, visit)),
            Self::Precedence(_, terms) => for_each_symbol(terms, visit),
            _ => {}
        }
    }

    /// The item with the comments that stood inside it, for which its one line has no room.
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

impl Comment {
    pub fn block_text(body: &str) -> String {
        format!("/*{}*/", body.replace("*/", "* /").replace("\r\n", "\n").replace('\r', "\n"))
    }
}

impl Name {
    pub fn new(text: impl Into<String>, place: Location) -> Self {
        Self { text: text.into(), place }
    }
}

impl Term {
    pub fn name(&self) -> Option<&Name> {
        match self {
            Self::Name(name) => Some(name),
            _ => None,
        }
    }

    /// A choice of single symbols, in brackets only if there are several.
    pub fn one_of(symbols: Vec<Self>) -> Self {
        match <[Self; 1]>::try_from(symbols) {
            Ok([only]) => only,
            Err(symbols) => {
                Self::Group(symbols.into_iter().map(|symbol| vec![symbol]).collect(), Repetition::Once)
            }
        }
    }

    pub fn repeated(self, repetition: Repetition) -> Self {
        match self {
            Self::Group(alternatives, inner) => Self::Group(alternatives, combined(inner, repetition)),
            term => Self::Group(vec![vec![term]], repetition),
        }
    }
}

/// Adds lines of the importer's own at the top, but below the comments that head the file.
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

/// The one operator that does what two do in a row: `(x+)?` is `x*`.
pub fn combined(inner: Repetition, outer: Repetition) -> Repetition {
    match (inner, outer) {
        (Repetition::Once, other) | (other, Repetition::Once) => other,
        _ if inner == outer => inner,
        _ => Repetition::ZeroOrMore,
    }
}

fn for_each_symbol(terms: &mut [Term], visit: &mut impl FnMut(&mut Term)) {
    for term in terms {
        match term {
            Term::Group(alternatives, _) => {
                alternatives.iter_mut().for_each(|terms| for_each_symbol(terms, visit));
            }
            Term::Name(_) | Term::Literal(_) => visit(term),
            Term::Comment(_) => {}
        }
    }
}
