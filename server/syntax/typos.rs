//! When one name is likely a slip for another.

use super::guess::is_usual_word;

/// Shorter words are too often one letter apart by chance.
pub const MIN_LETTERS: usize = 4;

/// Whether the terminal `word` may be meant as `rule`.
pub fn is_typo(word: &str, rule: &str) -> bool {
    // `NUMBER` beside `number` is a token beside a rule, as `a` is beside `A`.
    let is_upper_case = |name: &str| !name.contains(char::is_lowercase);
    if word == rule || (is_upper_case(word) && !is_upper_case(rule)) {
        return false;
    }
    let (ours, theirs) = (folded(word).collect::<String>(), folded(rule).collect::<String>());
    let differs_in_brackets = word.starts_with('<') != rule.starts_with('<');
    if ours == theirs {
        return letter_count(word) > 1 || differs_in_brackets;
    }
    let marks = |name: &str| name.chars().filter(|character| !character.is_alphabetic()).collect::<String>();
    letter_count(word).max(letter_count(rule)) >= MIN_LETTERS
        && marks(&ours) == marks(&theirs)
        && strsim::osa_distance(&ours, &theirs) == 1
        && !is_usual_word(word)
}

/// A name without what people get wrong most: case, angle brackets, and what joins its words.
pub fn folded(name: &str) -> impl Iterator<Item = char> + Clone + '_ {
    name.chars().filter(|character| !"<>_- ".contains(*character)).flat_map(char::to_lowercase)
}

pub fn letter_count(name: &str) -> usize {
    name.chars().filter(|character| character.is_alphabetic()).count()
}
