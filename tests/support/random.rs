//! Seeded random grammars: small, and thick with ε, cycles and shared prefixes.

use fastrand::Rng;

use super::oracle::Plain;

const RULES: [&str; 5] = ["Alpha", "Bravo", "Cocoa", "Delta", "Eagle"];
const TERMINALS: [&str; 3] = ["x", "y", "z"];

/// All chance in the tests comes from here. `LLGRAM_SEED=7 cargo test` gives every test other cases.
pub fn seeded(seed: u64) -> Rng {
    let shift: u64 = std::env::var("LLGRAM_SEED").map_or(0, |shift| shift.parse().unwrap());
    Rng::with_seed(seed + (shift << 32))
}

/// How many cases a slow property test tries: a quarter of `full`, unless `LLGRAM_THOROUGH` is set, as in CI.
pub fn case_count(full: usize) -> usize {
    if std::env::var_os("LLGRAM_THOROUGH").is_some() { full } else { full.div_ceil(4) }
}

/// An endless run of plain grammars, some with useless rules: filter by [`Plain::is_reduced`].
pub fn plain_grammars(seed: u64) -> impl Iterator<Item = Plain> {
    let mut rng = seeded(seed);
    std::iter::repeat_with(move || {
        let rules = &RULES[..rng.usize(1..=RULES.len())];
        let symbols = [rules, &TERMINALS].concat();
        let mut plain = Plain::default();
        for rule in rules {
            for _ in 0..rng.usize(1..=3) {
                let alternative: Vec<_> =
                    (0..length(&mut rng)).map(|_| pick(&mut rng, &symbols).to_owned()).collect();
                if !plain.alternatives(rule).is_some_and(|known| known.contains(&alternative)) {
                    plain.add(rule, alternative);
                }
            }
        }
        plain
    })
}

/// An endless run of EBNF texts, with groups, options and loops two deep.
pub fn ebnf_grammars(seed: u64) -> impl Iterator<Item = String> {
    let mut rng = seeded(seed);
    std::iter::repeat_with(move || {
        let rules = &RULES[..rng.usize(1..=4)];
        rules.iter().map(|rule| format!("{rule} : {} ;\n", choice(&mut rng, rules, 2))).collect()
    })
}

pub fn pick<'a>(rng: &mut Rng, options: &[&'a str]) -> &'a str {
    options[rng.usize(..options.len())]
}

fn length(rng: &mut Rng) -> usize {
    [0, 1, 1, 2, 2, 2, 3, 4][rng.usize(..8)]
}

fn choice(rng: &mut Rng, rules: &[&str], depth: usize) -> String {
    let sequence = |rng: &mut Rng| {
        (0..length(rng).min(depth + 2)).map(|_| term(rng, rules, depth)).collect::<Vec<_>>().join(" ")
    };
    (0..rng.usize(1..=depth.max(1) + 1)).map(|_| sequence(rng)).collect::<Vec<_>>().join(" | ")
}

fn term(rng: &mut Rng, rules: &[&str], depth: usize) -> String {
    if depth > 0 && rng.usize(..6) == 0 {
        let (opening, closing) =
            [("(", ")"), ("(", ")*"), ("(", ")+"), ("(", ")?"), ("[", "]"), ("{", "}")][rng.usize(..6)];
        return format!("{opening} {} {closing}", choice(rng, rules, depth - 1));
    }
    let symbol =
        if rng.usize(..5) < 2 { pick(rng, rules).to_owned() } else { format!("'{}'", pick(rng, &TERMINALS)) };
    symbol + pick(rng, &["", "", "", "", "", "", "", "", "", "?", "*", "+"])
}
