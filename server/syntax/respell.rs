//! Writes a file whose dialect was inferred in llgram's own notation, token by token, so that its layout stays.

use std::ops::Range;

use super::spelling::{ARROWS, is_line_end, is_name_character, is_space, quote};
use super::{
    Dialect, ItemRef, Notation, Repetition, SyntaxTree, TextEdit, Token, TokenKind, characters, scan,
};

/// The edits after which the text reads as `tree` does, with no inference. The tokens at `terminals` become
/// quoted terminals. `is_pinned` asks for a `%notation` line even where the result does not need one.
pub fn respell(
    tree: &SyntaxTree,
    terminals: &[Range<usize>],
    is_pinned: bool,
    line_end: &str,
) -> Vec<TextEdit> {
    let text = tree.text();
    let with_directives = |notation: Notation, is_pinned: bool| {
        let dialect = Dialect { notation, ..tree.dialect() };
        let mut lines = String::new();
        if is_pinned {
            lines += &format!("%notation {}{line_end}", notation.name());
        }
        if let Some(start) = tree.inferred().and_then(|inferred| inferred.start.as_ref()) {
            lines += &format!("%start {}{line_end}", plain_name(start));
        }
        let mut edits = Speller { tree, text: &text, dialect, terminals, line_end }.edits();
        if !lines.is_empty() {
            edits.insert(0, TextEdit::insert(0, lines));
        }
        edits
    };
    let read = |edits: &[TextEdit]| SyntaxTree::parse(&TextEdit::apply_all(edits, &text));

    // EBNF under `%notation` can say anything. Textbook notation is kept where it reads the same.
    let mut notation = tree.dialect().notation;
    let mut pinned = with_directives(notation, true);
    if notation == Notation::Textbook && roles(&read(&pinned), &[]) != roles(tree, terminals) {
        notation = Notation::Ebnf;
        pinned = with_directives(notation, true);
    }
    let unpinned = with_directives(notation, false);
    let result = read(&unpinned);
    let is_same = result.inferred().is_none() && roles(&result, &[]) == roles(&read(&pinned), &[]);
    if is_same && !is_pinned { unpinned } else { pinned }
}

/// The kinds of the tokens of all rules, with the kinds of symbols taken as one.
fn roles(tree: &SyntaxTree, terminals: &[Range<usize>]) -> Vec<TokenKind> {
    let mut roles = Vec::new();
    for item in tree.items().filter(|item| item.rule().is_some()) {
        for token in
            item.tokens.iter().filter(|token| !token.kind.is_trivia() && token.kind != TokenKind::Comma)
        {
            let is_symbol = token.kind.is_symbol() && token.kind != TokenKind::InlinePattern;
            roles.push(if is_symbol || terminals.contains(&item.range(token.span)) {
                TokenKind::Name
            } else {
                token.kind
            });
        }
    }
    roles
}

/// A name that the lexer takes whole: `X*` becomes `<X*>`, and `[S]` becomes `<S>`.
pub fn plain_name(name: &str) -> String {
    if scan::name(name) == Some(name.len()) {
        return name.into();
    }
    let words = name.trim_start_matches(|first| !is_name_character(first));
    let words = if words.len() < name.len() {
        words.trim_end_matches(|last| !is_name_character(last))
    } else {
        words
    };
    let words = words.replace(['<', '>', '⟨', '⟩', '|', '"'], "′");
    format!("<{words}{}>", if words.ends_with(['-', '=']) { "_" } else { "" })
}

struct Speller<'a> {
    tree: &'a SyntaxTree,
    text: &'a str,
    dialect: Dialect,
    terminals: &'a [Range<usize>],
    line_end: &'a str,
}

/// A token of the file with its new text.
struct Piece {
    kind: TokenKind,
    range: Range<usize>,
    text: String,
}

impl Speller<'_> {
    fn edits(&self) -> Vec<TextEdit> {
        let mut pieces = Vec::new();
        for item in self.tree.items() {
            for (index, token) in item.tokens.iter().enumerate() {
                let text = self.spelling(item, index).unwrap_or_else(|| item.text[token.span].into());
                pieces.push(Piece { kind: token.kind, range: item.range(token.span), text });
            }
        }
        move_prefix_operators(&mut pieces);
        let mut edits = Vec::new();
        for line in pieces.split_inclusive_mut(|piece| piece.kind == TokenKind::Newline) {
            self.adjust_spaces(line);
            let range = line[0].range.start..line[line.len() - 1].range.end;
            let new: String = line.iter().map(|piece| piece.text.as_str()).collect();
            if new != self.text[range.clone()] {
                edits.push(TextEdit::minimal(range.start, &self.text[range], &new));
            }
        }
        edits
    }

    /// Removes the space that dropped markup leaves at either end of a line, and parts tokens that would merge.
    fn adjust_spaces(&self, line: &mut [Piece]) {
        let is_visible = |piece: &Piece| {
            !piece.text.is_empty() && !matches!(piece.kind, TokenKind::Space | TokenKind::Newline)
        };
        let is_dropped = |piece: &Piece| piece.text.is_empty() && !piece.range.is_empty();
        let (first, last) =
            (line.iter().position(is_visible).unwrap_or(line.len()), line.iter().rposition(is_visible));
        let after = last.map_or(0, |last| last + 1);
        let starts_rule =
            line.get(first).is_some_and(|piece| matches!(piece.kind, TokenKind::Head | TokenKind::Comment));
        let is_cut =
            [line[..first].iter().any(is_dropped) && starts_rule, line[after..].iter().any(is_dropped)];
        for (range, is_cut) in [0..first, after..line.len()].into_iter().zip(is_cut) {
            for piece in line[range].iter_mut().filter(|piece| is_cut && piece.kind == TokenKind::Space) {
                piece.text.clear();
            }
        }
        let mut previous: Option<(TokenKind, bool)> = None;
        for piece in line.iter_mut().filter(|piece| !piece.text.is_empty()) {
            let (is_shown, is_changed) = (is_visible(piece), piece.text != self.text[piece.range.clone()]);
            let must_part = previous.is_some_and(|(kind, was_changed)| {
                let clings =
                    matches!(piece.kind, TokenKind::Operator | TokenKind::Comma | TokenKind::Close(_))
                        || matches!(kind, TokenKind::Open(_));
                let are_words = [kind, piece.kind]
                    .iter()
                    .all(|kind| matches!(kind, TokenKind::Name | TokenKind::Literal | TokenKind::Empty));
                !clings
                    && (is_changed
                        || was_changed
                        || are_words && !piece.text.starts_with('<')
                        || self.tree.runs_together())
            });
            if is_shown && must_part {
                piece.text.insert(0, ' ');
            }
            previous = (is_shown && !piece.text.ends_with(is_line_end)).then_some((piece.kind, is_changed));
        }
    }

    /// `None` if the token stays as it is.
    fn spelling(&self, item: ItemRef<'_>, index: usize) -> Option<String> {
        let token = item.tokens[index];
        let (written, value) = (&item.text[token.span], item.value(token));
        let is_ebnf = self.dialect.notation == Notation::Ebnf;
        let next =
            || item.tokens[index + 1..].iter().find(|next| !next.kind.is_trivia()).map(|next| next.kind);
        let previous = || {
            item.tokens[..index]
                .iter()
                .rfind(|previous| !previous.kind.is_trivia())
                .map(|previous| previous.kind)
        };
        Some(match token.kind {
            _ if self.terminals.contains(&item.range(token.span)) => quote(written),
            TokenKind::Comment | TokenKind::Action => return self.comment(item, token),
            TokenKind::Label => {
                let is_own = scan::label(written) == Some(written.len())
                    || written.bytes().all(|byte| byte.is_ascii_digit());
                (!is_own || !self.starts_line(item.range(token.span).start)).then(String::new)?
            }
            _ if item.rule().is_none() => return None,
            TokenKind::Head | TokenKind::Name => {
                (scan::name(written) != Some(written.len())).then(|| plain_name(&value))?
            }
            TokenKind::Arrow => {
                let first =
                    self.tree.first_rule().and_then(|first| Some(&first.item.text[first.item.rule()?.arrow]));
                let is_own = written == self.dialect.arrow
                    && (first == Some(written) || !first.is_some_and(|first| ARROWS.contains(&first)));
                let is_weak_kept = !first.is_some_and(|first| ARROWS.contains(&first));
                (!ARROWS.contains(&written) && !is_own).then(|| {
                    if is_weak_kept || ARROWS.contains(&self.dialect.arrow) {
                        self.dialect.arrow
                    } else {
                        ARROWS[0]
                    }
                    .into()
                })?
            }
            TokenKind::Bar => "|".into(),
            TokenKind::Empty => {
                (self.dialect.kind_of(written) != Some(TokenKind::Empty)).then(|| "ε".into())?
            }
            TokenKind::Open(bracket) if is_ebnf => bracket.pair().0.into(),
            TokenKind::Close(bracket) if is_ebnf => bracket.pair().1.into(),
            TokenKind::Operator => Repetition::of_operator(written).operator().into(),
            TokenKind::Comma if !is_ebnf => " ".into(),
            TokenKind::Comma if written != "," => String::new(),
            TokenKind::Terminator
                if !matches!(written, ";" | ".") || self.dialect.terminator.is_none() && !is_ebnf =>
            {
                self.line_end.into()
            }
            TokenKind::Punctuation if is_ebnf && written == "#" => {
                let ends = |kind: Option<TokenKind>| {
                    kind.is_none_or(|kind| {
                        matches!(kind, TokenKind::Arrow | TokenKind::Bar | TokenKind::Terminator)
                    })
                };
                if ends(previous()) && ends(next()) { "ε".into() } else { quote(written) }
            }
            TokenKind::Punctuation
                if is_ebnf && written != "$" && self.tree.dialect().notation == Notation::Textbook =>
            {
                quote(written)
            }
            TokenKind::Verbatim => quote(&value),
            TokenKind::Literal => (scan::literal(written) != Some(written.len())).then(|| quote(&value))?,
            TokenKind::Range if characters::dotted_range(written) != Some(written.len()) => range(written),
            TokenKind::InlinePattern => value.into(),
            _ => return None,
        })
    }

    fn comment(&self, item: ItemRef<'_>, token: Token) -> Option<String> {
        let (written, range) = (&item.text[token.span], item.range(token.span));
        let is_ebnf = self.dialect.notation == Notation::Ebnf;
        let mut after =
            item.tokens[item.tokens.partition_point(|next| next.span.start < token.span.end)..].iter();
        let next = after.find(|next| !matches!(next.kind, TokenKind::Space | TokenKind::Label));
        let ends_line = match next {
            Some(next) => next.kind == TokenKind::Newline || item.text[next.span].starts_with("//"),
            None => item.end() == self.text.len(),
        };
        let is_own = written.starts_with("//")
            || written.starts_with("/*") && written.ends_with("*/")
            || written.starts_with('#')
                && ends_line
                && (self.starts_line(range.start) || is_ebnf && written.starts_with("# "))
            || is_ebnf && written.starts_with("(*") && written.ends_with("*)");
        if token.kind == TokenKind::Action && is_ebnf {
            let is_own = written.starts_with("@{") || !written.contains(is_line_end);
            return (!is_own).then(|| format!("@{{{}}}@", written.trim_matches('@')));
        }
        let enclosures = [("(*", "*)"), ("<!--", "-->"), ("{-", "-}"), ("\"\"\"", "\"\"\"")];
        let inside = enclosures
            .iter()
            .find_map(|(opening, closing)| written.strip_prefix(opening)?.strip_suffix(closing));
        let words = ["-- ", "; ", ";; ", "# ", "% "]
            .iter()
            .find_map(|mark| written.strip_prefix(mark))
            .unwrap_or(written);
        (!is_own).then(|| match inside {
            Some(inside) => format!("/*{}*/", inside.replace("*/", "* /")),
            None if ends_line && !words.contains(is_line_end) => format!("// {words}"),
            None => format!("/* {} */", words.replace("*/", "* /")),
        })
    }

    fn starts_line(&self, offset: usize) -> bool {
        self.text[..offset].trim_end_matches(is_space).chars().next_back().is_none_or(is_line_end)
    }
}

/// `*(a b)` becomes `(a b)*`.
fn move_prefix_operators(pieces: &mut [Piece]) {
    for index in 0..pieces.len() {
        if pieces[index].kind != TokenKind::Prefix {
            continue;
        }
        let operator = Repetition::of_operator(&std::mem::take(&mut pieces[index].text)).operator();
        let mut depth = 0;
        let ends_operand = |piece: &&mut Piece| {
            depth += i32::from(matches!(piece.kind, TokenKind::Open(_)))
                - i32::from(matches!(piece.kind, TokenKind::Close(_)));
            depth == 0
        };
        if let Some(last) = pieces[index + 1..].iter_mut().find(ends_operand) {
            last.text += operator;
        }
    }
}

/// A class as ranges and literals, or as a pattern if it is large.
fn range(written: &str) -> String {
    let Some(ranges) = characters::ranges(written) else { return characters::slashed(written).into() };
    let literal = |character: char| quote(character.encode_utf8(&mut [0; 4]));
    let part = |&(low, high): &(char, char)| {
        if low == high { literal(low) } else { format!("{}..{}", literal(low), literal(high)) }
    };
    let parts: Vec<String> = ranges.iter().map(part).collect();
    if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(" | ")) }
}
