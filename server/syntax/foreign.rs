//! Recognises the other kinds of file that are named `.ll`.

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
                "%token" | "%left" | "%right" | "%type" | "%union" | "%notation" => return None,
                "%%" => return lines.peek().is_none_or(|next| !is_yacc_rule(next)).then_some(Self::Flex),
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
