//! Lowers the lines that describe the lexer. A `%mode` line holds for the lines below it, up to the next.

use super::directives::token_declarations;
use crate::grammar::{DEFAULT_MODE, LexerDirectives, LexerRule, Matcher, Output, TokenDeclaration};
use crate::syntax::{DirectiveKind, SyntaxTree, Token, TokenKind};

/// `tokens` has the declarations of all the `%token` lines in order, and then those of the patterns in rules.
pub fn read(tree: &SyntaxTree, tokens: &[TokenDeclaration]) -> LexerDirectives {
    let (mut lexer, mut tokens) = (LexerDirectives::default(), tokens.iter());
    let mut modes = vec![DEFAULT_MODE.to_owned()];
    for item in tree.directives() {
        let Some(directive) = item.item.directive() else { continue };
        let value = |token: &Token| item.value(*token).into_owned();
        let commands: Vec<_> = item.item.mode_commands().iter().map(|command| command.map(value)).collect();
        let rule =
            |output, matcher| LexerRule { output, matcher, modes: modes.clone(), commands: commands.clone() };
        match (directive.kind, &directive.arguments[..]) {
            (Some(DirectiveKind::Token), _) => {
                for declared in tokens.by_ref().take(token_declarations(item.item).count()) {
                    lexer.rules.push(rule(Output::Token(declared.terminal), declared.matcher.clone()));
                }
            }
            (Some(kind @ (DirectiveKind::Skip | DirectiveKind::More)), arguments) => {
                let output = if kind == DirectiveKind::Skip { Output::Skip } else { Output::More };
                for token in arguments {
                    let matcher =
                        if token.kind == TokenKind::Pattern { Matcher::Pattern } else { Matcher::Spelling };
                    lexer.rules.push(rule(output, Some(matcher(value(token)))));
                }
            }
            (Some(DirectiveKind::Mode), names @ [_, ..]) => {
                modes = names.iter().map(value).collect();
                modes.sort_unstable();
                modes.dedup();
                lexer.modes.extend_from_slice(&modes);
            }
            (Some(DirectiveKind::Fragment), [name, pattern]) => {
                lexer.fragments.push((value(name), value(pattern)))
            }
            _ => {}
        }
    }
    for declared in tokens {
        lexer.rules.push(LexerRule {
            output: Output::Token(declared.terminal),
            matcher: declared.matcher.clone(),
            modes: vec![DEFAULT_MODE.to_owned()],
            commands: Vec::new(),
        });
    }
    lexer
}
