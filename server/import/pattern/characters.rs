//! Sets of characters: Unicode properties, and case as ANTLR ignores it.

use regex_syntax::hir::{Class, ClassUnicode, HirKind};

use crate::import::expression::class_of;

pub fn union<'class>(classes: impl IntoIterator<Item = &'class ClassUnicode>) -> ClassUnicode {
    ClassUnicode::new(classes.into_iter().flat_map(|class| class.iter().copied()))
}

pub fn contains(class: &ClassUnicode, character: char) -> bool {
    let index = class.ranges().partition_point(|range| range.end() < character);
    class.ranges().get(index).is_some_and(|range| range.start() <= character)
}

pub fn complement(class: &ClassUnicode) -> ClassUnicode {
    without(&class_of(&[(0, char::MAX.into())]), class)
}

pub fn without(class: &ClassUnicode, excluded: &ClassUnicode) -> ClassUnicode {
    let mut rest = class.clone();
    rest.difference(excluded);
    rest
}

/// The characters of `\p{…}` or `\P{…}`, if patterns know the property.
pub fn property(written: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(written).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Class(class) if class.is_empty() => Some(ClassUnicode::empty()),
        HirKind::Literal(literal) => {
            let only = str::from_utf8(&literal.0).ok()?.chars().next()?.into();
            Some(class_of(&[(only, only)]))
        }
        _ => None,
    }
}

/// ANTLR looks only at the ends of a range: `[a-f]` gains `[A-F]`, and `[\u0080-\uFFFF]` gains nothing.
/// Unicode's folding would add `k` to the latter, for the Kelvin sign.
pub fn in_both_cases((first, last): (u32, u32)) -> Vec<(u32, u32)> {
    let lower = (recased(first, char::to_lowercase), recased(last, char::to_lowercase));
    let upper = (recased(first, char::to_uppercase), recased(last, char::to_uppercase));
    let is_one_case = (lower.0 == first) == (lower.1 == last);
    let is_parallel = lower.0 <= lower.1 && lower.1.checked_sub(lower.0) == upper.1.checked_sub(upper.0);
    if is_one_case && is_parallel { vec![(first, last), lower, upper] } else { vec![(first, last)] }
}

fn recased<Cased: ExactSizeIterator<Item = char>>(code: u32, recase: impl Fn(char) -> Cased) -> u32 {
    let single = char::from_u32(code).map(recase).filter(|cased| cased.len() == 1);
    single.and_then(|mut cased| cased.next()).map_or(code, u32::from)
}
