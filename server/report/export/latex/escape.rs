//! Makes any text safe for LaTeX, in its default fonts and with no package.

use unicode_width::UnicodeWidthChar;

/// pdfLaTeX fails on a character that the document has not declared. This macro prints its code point instead.
pub const CHARACTER_MACRO: &str = r"\providecommand{\llgramchar}[2]{\ifdefined\Umathchar#1\else
  \ifcsname u8:\detokenize{#1}\endcsname#1\else[U+#2]\fi\fi}";

/// The first character in `latex` that pdfLaTeX prints as its code point.
pub fn unprintable(latex: &str) -> Option<char> {
    let arguments = latex.split(r"\llgramchar{").skip(1);
    arguments.filter_map(|rest| rest.chars().next()).find(|&character| is_unprintable(character))
}

/// LaTeX declares the Latin letters and the general punctuation.
fn is_unprintable(character: char) -> bool {
    !matches!(character, '\0'..='\u{17F}' | '\u{2010}'..='\u{2026}' | '€')
        && non_ascii(character).starts_with(r"\llgramchar")
}

/// An estimate, in characters of the typewriter font.
pub fn width(text: &str, is_code: bool) -> usize {
    let halves = |character: char| match character {
        _ if character.is_control() || is_unprintable(character) => 2 * "[U+0000]".len() + 2,
        '→' => 4,
        'A'..='Z' | 'm' | 'w' | '<' | '>' if !is_code => 3,
        _ => 2 * character.width().unwrap_or(0),
    };
    text.chars().map(halves).sum::<usize>().div_ceil(2)
}

/// One line of source text, for the typewriter font. Spaces are kept, and a long line can break.
pub fn code_line(line: &str) -> String {
    const MAX_UNBROKEN: usize = 30;
    let (mut text, mut unbroken) = (String::new(), 0);
    for character in line.replace('\t', "    ").chars() {
        unbroken = if character == ' ' { 0 } else { unbroken + 1 };
        match character {
            ' ' => text.push_str(r"\ "),
            // The typewriter font has these at their ASCII codes, all of one width. Braces prevent ligatures.
            '#' | '$' | '%' | '&' | '_' | '{' | '}' | '\\' | '^' | '~' | '<' | '>' | '|' | '"' | '`' => {
                text += &format!(r"{{\char{}}}", u32::from(character));
            }
            '-' | ',' | '\'' => text.extend([character, '{', '}']),
            _ => text += &escaped(character.encode_utf8(&mut [0; 4])),
        }
        if unbroken > 0 && unbroken % MAX_UNBROKEN == 0 {
            text.push_str(r"\allowbreak{}");
        }
    }
    text
}

pub fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            '\\' => escaped.push_str(r"\textbackslash{}"),
            '^' => escaped.push_str(r"\textasciicircum{}"),
            '~' => escaped.push_str(r"\textasciitilde{}"),
            '<' => escaped.push_str(r"\textless{}"),
            '>' => escaped.push_str(r"\textgreater{}"),
            '|' => escaped.push_str(r"\textbar{}"),
            // Babel makes it a command in several languages.
            '"' => escaped.push_str(r"\symbol{34}"),
            // These would join the next one in a ligature.
            '-' | ',' | '\'' | '`' | '!' | '?'
                if characters.peek().is_some_and(|next| "-,'`".contains(*next)) =>
            {
                escaped.extend([character, '{', '}']);
            }
            _ if character.is_control() => escaped += &format!("[U+{:04X}]", u32::from(character)),
            _ if character.is_ascii() => escaped.push(character),
            _ => escaped.push_str(&non_ascii(character)),
        }
    }
    escaped
}

fn non_ascii(character: char) -> String {
    const MATH: &str = "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ι iota κ kappa \
        λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi χ chi ψ psi ω omega Γ Gamma Δ Delta \
        Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega → to ← leftarrow ↔ leftrightarrow ⇒ Rightarrow \
        ⇔ Leftrightarrow ∧ wedge ∨ vee ¬ neg ∀ forall ∃ exists ∈ in ∪ cup ∩ cap ≤ leq ≥ geq ≠ neq ≡ equiv \
        × times ÷ div · cdot − mathord- ⊤ top ⊥ bot ⊢ vdash ⊣ dashv ∅ emptyset ⟨ langle ⟩ rangle … ldots";
    /// LaTeX knows these, but its default font encoding lacks them.
    const ONLY_IN_T1: &str = "«»‹›‚„ÐðÞþĐđŊŋĄąĘęĮįŲųǪǫ˛";
    let mut from_character = MATH.split(' ').skip_while(|word| !word.starts_with(character));
    match from_character.nth(1) {
        Some(name) => format!(r"$\{name}$"),
        None if ONLY_IN_T1.contains(character) => format!(r"{{\fontencoding{{T1}}\selectfont {character}}}"),
        None => format!(r"\llgramchar{{{character}}}{{{:04X}}}", u32::from(character)),
    }
}
