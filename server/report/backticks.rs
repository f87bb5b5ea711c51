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
