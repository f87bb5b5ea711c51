//! The conventions that inference can find in a file, beyond llgram's own notation.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Convention {
    /// `===>`, `>`, `\to`
    Arrow,
    /// `S a S b`
    NoArrow,
    /// Quoted terminals in a file whose bare punctuation is terminals too
    BareSigns,
    /// `[ x ]` and `{ x }` as operators in such a file
    Operators,
    /// `[ x ]` as a group, not an option
    Groups,
    /// `a, b` for a sequence in such a file, or `a + b` in any
    Commas,
    /// `;` at the end of most rules, or `,` between rules
    Terminator,
    /// `S -> a A   A -> b`
    RulesOnOneLine,
    AlternativePerLine,
    /// `exprₒₚₜ` in the C standard
    OptSuffix,
    /// `||`, `/` or `\mid` between alternatives
    Bar,
    /// A bar before the first alternative
    LeadingBar,
    /// `«a»`, `\+`
    Quotes,
    /// `item list`, `X*`, `[S]`
    Name,
    /// `PPK`
    Capitals,
    /// `while -> while E do S`
    Keyword,
    /// `λ x . E`
    Lambda,
    /// `a-z`, `[0-9]`
    Range,
    /// `[a-z]+`, `/\d+/`
    Pattern,
    /// `? any character ?`
    Description,
    /// `- "b"` after a symbol, which is skipped
    Exception,
    /// PEG's `!x` and `&x`, which are skipped
    Predicate,
    /// `[0.25]`, `(1)`, `-> name` or `{ $$ = 1; }` after an alternative
    Annotation,
    /// lola's `@ … @` over several lines
    Action,
    /// lola's `{FEATURE … }`
    Section,
    /// `-- …`, `; …`
    Comment,
    Prose,
    /// Markdown, LaTeX or the marks of quoted mail
    Markup,
    /// A sign or a word for empty
    Empty,
    /// The start rule, where it is not the first
    Start,
}

/// One place where a convention is used, as offsets in the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub convention: Convention,
    pub range: Range<usize>,
}
