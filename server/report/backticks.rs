//! Finds the user's symbols in a message, which has them in backticks.

/// The text before the first symbol, that symbol, and the rest.
pub fn split_at_code(text: &str) -> Option<(&str, &str, &str)> {
    let (before, quoted) = text.split_once('`')?;
    // A symbol can hold backticks too, so the closing one is recognised by the character after it.
    let is_closing = |&end: &usize| {
        end > 0 && quoted[end + 1..].chars().next().is_none_or(|next| " \n,.:;)".contains(next))
    };
    let end = quoted.match_indices('`').map(|(end, _)| end).find(is_closing)?;
    Some((before, &quoted[..end], &quoted[end + 1..]))
}

/// Converts a message part by part: its plain text with `plain`, and its symbols with `code`.
pub fn convert(text: &str, plain: impl Fn(&str) -> String, code: impl Fn(&str) -> String) -> String {
    let (mut converted, mut rest) = (String::new(), text);
    while let Some((before, symbol, after)) = split_at_code(rest) {
        converted += &(plain(before) + &code(symbol));
        rest = after;
    }
    converted + &plain(rest)
}
