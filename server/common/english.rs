//! Numbers and lists as English text.

/// `1 rule`, `2 rules`, `20,000 rules`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(count), if count == 1 { "" } else { "s" })
}

pub fn number(count: usize) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `a`, `a or b`, `a, b or c`, `a, b, c or 5 more`. Up to `most + 1` items are shown whole, because
/// "1 more" is no shorter than the item that it hides.
pub fn listed(items: impl ExactSizeIterator<Item = String>, most: usize, conjunction: &str) -> String {
    let count = items.len();
    let mut shown: Vec<_> = items.take(if count > most + 1 { most } else { count }).collect();
    if count > shown.len() {
        shown.push(format!("{} more", number(count - shown.len())));
    }
    match shown.pop() {
        Some(last) if !shown.is_empty() => format!("{} {conjunction} {last}", shown.join(", ")),
        last => last.unwrap_or_default(),
    }
}
