//! The commands after the arrow of a `%token`, `%skip` or `%more` line, as in `-> pop, push tag`.

use super::{DirectiveKind, ErrorKind, Item, Span, SyntaxError, Token, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModeCommand<Mode> {
    /// Enters a mode, and remembers the current one.
    Push(Mode),
    /// Returns to the mode that the last `push` left, or else to the default mode.
    Pop,
    Switch(Mode),
}

impl<Mode> ModeCommand<Mode> {
    pub fn target(&self) -> Option<&Mode> {
        if let Self::Push(mode) | Self::Switch(mode) = self { Some(mode) } else { None }
    }

    pub fn map<Other>(&self, convert: impl FnOnce(&Mode) -> Other) -> ModeCommand<Other> {
        match self {
            Self::Push(mode) => ModeCommand::Push(convert(mode)),
            Self::Pop => ModeCommand::Pop,
            Self::Switch(mode) => ModeCommand::Switch(convert(mode)),
        }
    }
}

impl Item {
    /// The commands of a directive, or none if they have a syntax error.
    pub fn mode_commands(&self) -> Vec<ModeCommand<Token>> {
        parse(&self.text, self.command_tokens()).unwrap_or_default()
    }

    pub fn command_arrow(&self) -> Option<Token> {
        self.command_tokens().first().copied()
    }

    fn command_tokens(&self) -> &[Token] {
        let kind = self.directive().and_then(|directive| directive.kind);
        kind.map_or(&[], |kind| split(kind, &self.text, &self.tokens).1)
    }
}

/// The tokens before the arrow, and those from the arrow on.
pub(super) fn split<'a>(kind: DirectiveKind, text: &str, tokens: &'a [Token]) -> (&'a [Token], &'a [Token]) {
    let has_commands = matches!(kind, DirectiveKind::Token | DirectiveKind::Skip | DirectiveKind::More);
    let arrow = tokens.iter().position(|token| has_commands && matches!(&text[token.span], "->" | "→"));
    tokens.split_at(arrow.unwrap_or(tokens.len()))
}

/// `tokens` starts with the arrow.
pub(super) fn parse(text: &str, tokens: &[Token]) -> Result<Vec<ModeCommand<Token>>, SyntaxError> {
    let error = |span: Span, message: String| SyntaxError { span, message, kind: ErrorKind::Other };
    let wanted = |span| error(span, "expected `push MODE`, `pop` or `switch MODE`".into());
    let mut words =
        tokens.iter().filter(|token| !token.kind.is_trivia() && !matches!(&text[token.span], "," | ";"));
    let Some(arrow) = words.next() else { return Ok(Vec::new()) };
    let mut commands = Vec::new();
    while let Some(word) = words.next() {
        let written = &text[word.span];
        let mut mode = || {
            let name = words.next().copied().filter(|name| name.kind == TokenKind::Name);
            name.ok_or_else(|| error(word.span, format!("expected the name of a mode after `{written}`")))
        };
        commands.push(match written {
            "push" => ModeCommand::Push(mode()?),
            "pop" => ModeCommand::Pop,
            "switch" => ModeCommand::Switch(mode()?),
            "skip" | "more" => {
                return Err(error(
                    word.span,
                    format!("`{written}` is no command: start the line with `%{written}`"),
                ));
            }
            _ => return Err(wanted(word.span)),
        });
    }
    if commands.is_empty() { Err(wanted(arrow.span)) } else { Ok(commands) }
}
