//! Parses a `%` line, and checks that its arguments have the right shape.

use super::mode_command;
use super::parser::invalid_token;
use super::{DirectiveKind, DirectiveNode, ErrorKind, Notation, Span, SyntaxError, Token, TokenKind};

/// The sets for k tokens can grow as the k-th power of the number of terminals.
pub const MAX_LOOKAHEAD: usize = 16;

pub fn parse(text: &str, keyword: Span, tokens: &[Token], errors: &mut Vec<SyntaxError>) -> DirectiveNode {
    let name = &text[keyword];
    let error = |span, message| SyntaxError { span, message, kind: ErrorKind::Other };
    let Some(&(_, kind)) = DirectiveKind::ALL.iter().find(|(known, _)| *known == name) else {
        errors.push(error(keyword, unknown_directive(name)));
        return DirectiveNode { kind: None, keyword, arguments: Box::default() };
    };

    let shape = Shape::of(kind);
    let (tokens, commands) = mode_command::split(kind, text, tokens);
    let mut arguments: Vec<Token> = Vec::new();
    for &token in tokens {
        let written = &text[token.span];
        if !shape.takes_signs && matches!(written, "," | ";") {
            continue;
        }
        if token.kind == TokenKind::Invalid {
            errors.push(invalid_token(text, token.span));
        } else if arguments.len() == shape.max_arguments {
            errors
                .push(error(token.span, format!("expected the end of the line, as in `{}`", shape.example)));
        } else if fits(kind, token.kind, written, arguments.last()) {
            arguments.push(token);
            continue;
        } else {
            errors.push(error(token.span, format!("expected {}, as in `{}`", shape.wanted, shape.example)));
        }
        break;
    }
    if errors.is_empty() && arguments.len() < shape.min_arguments {
        errors.push(error(
            keyword,
            format!("expected {} after `{name}`, as in `{}`", shape.wanted, shape.example),
        ));
    }
    if errors.is_empty() {
        errors.extend(mode_command::parse(text, commands).err());
    }
    let is_empty = |token: &&Token| token.kind == TokenKind::Literal && token.value(text).is_empty();
    if matches!(kind, DirectiveKind::Skip | DirectiveKind::More)
        && let Some(empty) = arguments.iter().find(is_empty).filter(|_| commands.is_empty())
    {
        errors.push(error(
            empty.span,
            format!("empty text is only for changing the mode, as in `{name} '' -> pop`"),
        ));
    }
    DirectiveNode { kind: Some(kind), keyword, arguments: arguments.into() }
}

struct Shape {
    wanted: String,
    example: &'static str,
    min_arguments: usize,
    max_arguments: usize,
    /// Whether `,` and `;` are terminals here, and not separators.
    takes_signs: bool,
}

impl Shape {
    fn of(kind: DirectiveKind) -> Self {
        let lookahead = format!("a number from 1 to {MAX_LOOKAHEAD}, or `*`");
        let (wanted, example, min_arguments, max_arguments) = match kind {
            DirectiveKind::Start => ("the name of a rule", "%start program", 1, usize::MAX),
            DirectiveKind::Token => ("the name of a token", "%token ID /[a-z]+/", 1, usize::MAX),
            DirectiveKind::Skip => ("a pattern", r"%skip /\s+/", 1, usize::MAX),
            DirectiveKind::More => ("a pattern", "%more /[^\"]/", 1, usize::MAX),
            DirectiveKind::Mode => ("the name of a mode", "%mode string", 1, usize::MAX),
            DirectiveKind::Fragment => ("a name and a pattern", "%fragment DIGIT /[0-9]/", 2, 2),
            DirectiveKind::Lookahead => (lookahead.as_str(), "%lookahead 2", 1, 1),
            DirectiveKind::Prefer => ("a rule and a token", "%prefer tail else", 2, usize::MAX),
            DirectiveKind::Precedence(_) => ("an operator", "%left '+' '-'", 1, usize::MAX),
            DirectiveKind::Accept => ("quoted text", "%accept \"1 + 2\"", 1, usize::MAX),
            DirectiveKind::Reject => ("quoted text", "%reject \"1 +\"", 1, usize::MAX),
            DirectiveKind::Epsilon => ("a spelling of empty", "%epsilon null", 1, usize::MAX),
            DirectiveKind::Notation => ("`textbook` or `ebnf`", "%notation textbook", 1, 1),
        };
        let takes_signs = matches!(kind, DirectiveKind::Prefer | DirectiveKind::Precedence(_));
        Self { wanted: wanted.into(), example, min_arguments, max_arguments, takes_signs }
    }
}

fn fits(directive: DirectiveKind, kind: TokenKind, written: &str, previous: Option<&Token>) -> bool {
    match directive {
        DirectiveKind::Start | DirectiveKind::Mode => kind == TokenKind::Name,
        DirectiveKind::Token if kind == TokenKind::Pattern => {
            previous.is_some_and(|name| name.kind.is_symbol())
        }
        DirectiveKind::Token if kind == TokenKind::Literal => written.chars().nth(2).is_some(),
        DirectiveKind::Skip | DirectiveKind::More => matches!(kind, TokenKind::Pattern | TokenKind::Literal),
        DirectiveKind::Fragment => {
            kind == if previous.is_none() { TokenKind::Name } else { TokenKind::Pattern }
        }
        DirectiveKind::Lookahead if written == "*" => true,
        DirectiveKind::Lookahead => written.parse().is_ok_and(|count| (1..=MAX_LOOKAHEAD).contains(&count)),
        DirectiveKind::Prefer if previous.is_none() => kind == TokenKind::Name,
        DirectiveKind::Token => kind == TokenKind::Name,
        DirectiveKind::Prefer | DirectiveKind::Precedence(_) => kind.is_symbol(),
        DirectiveKind::Accept | DirectiveKind::Reject => kind == TokenKind::Literal,
        DirectiveKind::Epsilon => matches!(kind, TokenKind::Name | TokenKind::Punctuation | TokenKind::Empty),
        DirectiveKind::Notation => Notation::named(written).is_some(),
    }
}

fn unknown_directive(name: &str) -> String {
    let known = DirectiveKind::ALL.map(|(known, _)| known);
    match known.iter().find(|known| strsim::osa_distance(known, &name.to_lowercase()) <= 1) {
        Some(near) => format!("there is no directive `{name}`: did you mean `{near}`?"),
        None => format!("there is no directive `{name}`: expected one of {}", known.join(" ")),
    }
}
