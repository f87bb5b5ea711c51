//! Recognises the other kinds of file that are named `.ll`, and grammars that are written for other tools.

use super::spelling::ARROWS;

/// Only this many bytes at the start of a file decide.
pub const SAMPLE_LENGTH: usize = 32 * 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Foreign {
    LlvmIr,
    Flex,
}

impl Foreign {
    /// The first line that belongs to just one language decides.
    pub fn recognise(sample: &str) -> Option<Self> {
        let mut lines = code_lines(sample).peekable();
        let mut has_c_prologue = false;
        while let Some(line) = lines.next() {
            if is_llvm(line) {
                return Some(Self::LlvmIr);
            }
            match line.split_whitespace().next().unwrap_or_default() {
                "%option" | "%x" | "%s" | "%top{" | "%top" => return Some(Self::Flex),
                // Bison has the same sections, and is nearly a grammar.
                "%token" | "%left" | "%right" | "%type" | "%union" | "%lex" | "%notation" => return None,
                "%%" if !sample.contains("\\begin{") => {
                    return lines
                        .peek()
                        .is_none_or(|next| !is_yacc_rule(next) && !is_equation(next))
                        .then_some(Self::Flex);
                }
                "%{" => has_c_prologue = true,
                _ if is_rule(line) && !has_c_prologue => return None,
                _ => {}
            }
        }
        has_c_prologue.then_some(Self::Flex)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::LlvmIr => "LLVM IR",
            Self::Flex => "a flex scanner",
        }
    }
}

/// A notation of another tool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Bison,
    Antlr,
    W3c,
    CocoR,
    JavaCc,
    Pest,
    Parol,
    Lelwel,
    Lark,
    Gold,
    Tatsu,
    Grammatica,
    Jison,
}

impl Format {
    /// By a line that only this format has. A file that reads without errors is a grammar all the same.
    pub fn recognise(text: &str) -> Option<Self> {
        const PAROL: [&str; 7] = [
            "%title",
            "%comment",
            "%line_comment",
            "%block_comment",
            "%grammar_type",
            "%scanner",
            "%auto_newline_off",
        ];
        let sample = &text[..text.floor_char_boundary(SAMPLE_LENGTH)];
        let lines: Vec<&str> = code_lines(sample).filter(|line| !line.starts_with("//")).collect();
        let has = |is_it: &dyn Fn(&str) -> bool| lines.iter().any(|line| is_it(line));
        let starts =
            |openings: &[&str]| has(&|line| openings.iter().any(|opening| line.starts_with(opening)));
        // `grammar Name;`
        let declares = |keyword: &str| {
            has(&|line| {
                line.strip_prefix(keyword)
                    .and_then(|rest| after_name(rest.trim_start()))
                    .is_some_and(|rest| rest.starts_with(';'))
            })
        };
        let is_pest_rule = |line: &str| {
            let body = after_name(line).and_then(|rest| rest.strip_prefix('='));
            body.is_some_and(|body| {
                body.trim_start().trim_start_matches(['_', '@', '$', '!']).trim_start().starts_with('{')
            })
        };
        let has_colon_rule = has(&|line| {
            after_name(line.trim_start_matches('?'))
                .is_some_and(|rest| rest.starts_with(':') && !rest.starts_with("::"))
                || line.starts_with(':')
        });
        let is_hex = |line: &str| {
            line.match_indices("#x")
                .any(|(at, _)| line[at + 2..].starts_with(|digit: char| digit.is_ascii_hexdigit()))
        };
        let formats = [
            (Self::Gold, starts(&["\"Start Symbol\""])),
            (Self::Tatsu, starts(&["@@grammar"])),
            (Self::Grammatica, starts(&["%productions%"])),
            (Self::Jison, starts(&["%lex"]) && starts(&["/lex"])),
            (Self::JavaCc, starts(&["PARSER_BEGIN"])),
            (Self::CocoR, starts(&["COMPILER "]) && starts(&["PRODUCTIONS", "TOKENS", "CHARACTERS"])),
            (
                Self::Antlr,
                has_colon_rule
                    && ["grammar ", "parser grammar ", "lexer grammar "]
                        .iter()
                        .any(|keyword| declares(keyword)),
            ),
            (Self::Parol, starts(&["%%"]) && starts(&PAROL)),
            (
                Self::Bison,
                has(&|line| line.starts_with("%%") && !line.starts_with("%%%")) && has_colon_rule
                    || starts(&["%union", "%type ", "%define "]),
            ),
            (Self::Lelwel, starts(&["token "]) && declares("start ") && has_colon_rule),
            (
                Self::Lark,
                has_colon_rule
                    && (starts(&["%import ", "%ignore ", "%declare "])
                        || has(&|line| line.strip_prefix('?').is_some_and(is_rule))),
            ),
            (
                Self::Pest,
                has(&is_pest_rule)
                    && (has(&|line| line.contains(" ~ "))
                        || sample.contains("= _{")
                        || sample.contains("= @{")),
            ),
            (
                Self::W3c,
                sample.contains("::=")
                    && has(&|line| {
                        is_hex(line)
                            || line.contains("[ wfc:")
                            || line.contains("[WFC:")
                            || line.starts_with("@terminals")
                    }),
            ),
        ];
        formats.into_iter().find(|(_, is_it)| *is_it).map(|(format, _)| format)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Bison => "Bison",
            Self::Antlr => "ANTLR",
            Self::W3c => "W3C EBNF",
            Self::CocoR => "Coco/R",
            Self::JavaCc => "JavaCC",
            Self::Pest => "pest",
            Self::Parol => "parol",
            Self::Lelwel => "lelwel",
            Self::Lark => "Lark",
            Self::Gold => "the GOLD parser",
            Self::Jison => "Jison",
            Self::Tatsu => "TatSu",
            Self::Grammatica => "Grammatica",
        }
    }

    /// Whether `llgram import` reads it.
    pub fn is_importable(self) -> bool {
        matches!(self, Self::Bison | Self::Antlr | Self::W3c)
    }
}

/// The lines that are not blank and do not start inside a `/* */` comment.
fn code_lines(text: &str) -> impl Iterator<Item = &str> {
    let mut in_comment = false;
    text.split(['\n', '\r']).map(|line| line.trim_start_matches('\u{feff}').trim()).filter(move |line| {
        let is_comment = in_comment || line.starts_with("/*");
        in_comment = is_comment && !line.contains("*/");
        !is_comment && !line.is_empty()
    })
}

fn is_llvm(line: &str) -> bool {
    const OPENINGS: [&str; 7] = [
        "; ModuleID",
        "; RUN:",
        "; Function Attrs:",
        "source_filename = \"",
        "target datalayout",
        "target triple",
        "attributes #",
    ];
    let is_function = (line.starts_with("define ") || line.starts_with("declare "))
        && line
            .split_once(" @")
            .is_some_and(|(before, after)| after.contains('(') && !before.contains(['=', ':', '\'', '"']))
        && !is_rule(line);
    let is_global = line.starts_with('@')
        && line.contains(" = ")
        && (line.contains("global ") || line.contains("constant "));
    let is_type = line.starts_with('%') && line.contains(" = type ");
    let is_metadata = line.starts_with('!') && line.contains(" = ") && line.contains("!{");
    is_function
        || is_global
        || is_type
        || is_metadata
        || OPENINGS.iter().any(|opening| line.starts_with(opening))
}

fn after_name(line: &str) -> Option<&str> {
    super::scan::name(line).map(|length| line[length..].trim_start())
}

fn is_rule(line: &str) -> bool {
    after_name(line)
        .is_some_and(|rest| ARROWS.iter().chain(&[": ", "= "]).any(|arrow| rest.starts_with(arrow)))
}

fn is_yacc_rule(line: &str) -> bool {
    after_name(line).is_some_and(|rest| rest.is_empty() || rest.starts_with(':'))
}

/// `name = …`
fn is_equation(line: &str) -> bool {
    after_name(line).is_some_and(|rest| rest.starts_with("= "))
}
