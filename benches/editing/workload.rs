//! A seeded LL(1) grammar of any size, in the notation of each tool.
//!
//! Rules come in towers of ten, where each can start with the next, like levels of precedence. Every
//! alternative opens with a keyword and refers to rules anywhere in the file, often in last place, so
//! FOLLOW flows through one large cycle. One rule in five is nullable, and every tower ends in `atom`.

use fastrand::Rng;

const TOWER: usize = 10;
const OPENERS: usize = 200;
const CLOSERS: std::ops::Range<usize> = 240..300;
/// `atom` and `leaf` own the tokens from 300 on.
pub const TOKENS: usize = 310;

pub struct Workload {
    /// The first is the start.
    pub rules: Vec<(String, Vec<Vec<Symbol>>)>,
}

#[derive(Clone)]
pub enum Symbol {
    Rule(String),
    Token(usize),
}

impl Workload {
    pub fn new(size: usize) -> Self {
        let mut rng = Rng::with_seed(1);
        let count = (size - 3).next_multiple_of(TOWER).max(TOWER);
        let rule = |name: &str| Symbol::Rule(name.into());
        let mut rules = vec![("top".into(), vec![vec![rule("r0"), Symbol::Token(300), rule("leaf")]])];
        for tower in (0..count).step_by(TOWER) {
            let mut openers: Vec<_> = (0..OPENERS).collect();
            rng.shuffle(&mut openers);
            for index in tower..tower + TOWER {
                rules.push((format!("r{index}"), alternatives(index, count, &mut openers, &mut rng)));
            }
        }
        let middle = rules.len() / 2;
        rules.insert(middle, ("atom".into(), vec![vec![Symbol::Token(301)], vec![Symbol::Token(302)]]));
        rules.insert(middle, ("leaf".into(), vec![vec![Symbol::Token(304)], vec![Symbol::Token(305)]]));
        Self { rules }
    }

    /// EBNF that both llgram and lelwel read. lelwel has no empty alternative, so that is an option.
    pub fn ebnf(&self) -> String {
        self.write(|name, body| format!("{name}: {body};\n"), |token| format!("'t{token}'"), true)
    }

    pub fn lelwel(&self) -> String {
        let tokens: String = (0..TOKENS).map(|token| format!("token T{token}='t{token}';\n")).collect();
        format!("{tokens}start top;\n{}", self.ebnf())
    }

    pub fn bison(&self) -> String {
        let tokens: String = (0..TOKENS).map(|token| format!(" T{token}")).collect();
        let rules = self.write(|name, body| format!("{name}: {body};\n"), |token| format!("T{token}"), false);
        format!("%token{tokens}\n%%\n{rules}")
    }

    pub fn coco(&self) -> String {
        let rules =
            self.write(|name, body| format!("{name} = {body}.\n"), |token| format!("\"t{token}\""), true);
        format!("COMPILER top\nPRODUCTIONS\n{rules}END top.\n")
    }

    fn write(
        &self,
        rule: impl Fn(&str, String) -> String,
        token: impl Fn(usize) -> String,
        has_options: bool,
    ) -> String {
        let word = |symbol: &Symbol| match symbol {
            Symbol::Rule(name) => name.clone(),
            Symbol::Token(number) => token(*number),
        };
        let choice = |alternatives: &[Vec<Symbol>]| {
            alternatives
                .iter()
                .map(|symbols| symbols.iter().map(word).collect::<Vec<_>>().join(" "))
                .collect::<Vec<_>>()
                .join(" | ")
        };
        let body = |alternatives: &[Vec<Symbol>]| match alternatives.split_last() {
            Some((last, others)) if last.is_empty() && has_options => format!("[{}]", choice(others)),
            _ => choice(alternatives),
        };
        self.rules.iter().map(|(name, alternatives)| rule(name, body(alternatives))).collect()
    }
}

/// The last two rules of a tower are nullable. Nothing starts with them, and only closers follow them.
fn alternatives(index: usize, count: usize, openers: &mut Vec<usize>, rng: &mut Rng) -> Vec<Vec<Symbol>> {
    let rule = |index: usize| Symbol::Rule(format!("r{index}"));
    let level = index % TOWER;
    let mut alternatives = Vec::new();
    for _ in 0..rng.usize(2..=3) {
        let mut symbols = Vec::from_iter(openers.pop().map(Symbol::Token));
        for _ in 0..rng.usize(0..=2) {
            symbols.extend([Symbol::Token(rng.usize(CLOSERS)), rule(rng.usize(..count))]);
        }
        alternatives.push(symbols);
    }
    // A binary tree over the towers, so that the start reaches every rule.
    let child = (index / TOWER * 2 + level + 1) * TOWER;
    match level {
        0 | 1 if child < count => alternatives[0].extend([Symbol::Token(rng.usize(CLOSERS)), rule(child)]),
        7 | 8 => alternatives[0].extend([Symbol::Token(rng.usize(CLOSERS)), rule(index + 1)]),
        _ => {}
    }
    alternatives.push(match level {
        0..7 => vec![rule(index + 1)],
        7 => vec![Symbol::Rule("atom".into())],
        _ => Vec::new(),
    });
    alternatives
}
