//! The generated parsers give the predictive engine's errors, trees, spans and ASTs.

use llgram::analysis::Analysis;
use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::run::{Runner, sample};

use super::drivers::{Case, check_agreement};
use crate::support::command::root;
use crate::support::oracle::Plain;
use crate::support::random::{case_count, ebnf_grammars, pick, plain_grammars, seeded};

#[test]
fn on_grammars_that_use_every_feature() {
    let paths =
        ["json", "pl0", "arithmetic-ll1", "pebble"].map(|name| format!("grammars/{name}.ll")).into_iter();
    let paths = paths.chain(
        ["names", "operators", "lookahead", "ends", "adaptive", "views", "everything"]
            .map(|name| format!("tests/generate/grammars/{name}.ll")),
    );
    let read = |path| {
        case(std::fs::read_to_string(root().join(&path)).unwrap(), case_count(60))
            .unwrap_or_else(|| panic!("{path} has a conflict"))
    };
    let mut cases: Vec<_> = paths.map(read).collect();
    cases.extend(
        [
            "S -> ε",
            "%skip /[^\\s\\S]/\nS -> a S | b",
            "%token A /a+/\nS -> A",
            "%prefer S a\nS -> a | A\nA -> a b",
        ]
        .map(|text| case(text.into(), 5).unwrap()),
    );
    let given = |grammar: &str, input: &str| Case { grammar: grammar.into(), inputs: vec![input.into()] };
    cases.extend([
        // A `+` that finds no first round recovers only once.
        given("S : ('z' 'x' 'y'+ W)* ;\nW : 'w' 'v' ;", "z x z w v w"),
        // No token can be expected.
        given("S : EOF 'x' ;", "x"),
    ]);
    check_agreement("features", &cases);
}

#[test]
fn on_random_grammars() {
    let mut random = seeded(0);
    let is_rich = |text: &String| text.split_whitespace().count() > 16;
    let plain =
        |seed| plain_grammars(seed).filter(Plain::is_reduced).map(|plain| plain.to_string()).filter(is_rich);
    let ebnf = |seed, k| ebnf_grammars(seed).filter(is_rich).map(move |text| with_keywords(&text, k));
    let prefer_all = |text: String| {
        let rules = text.lines().filter_map(|line| line.split(' ').next());
        rules.map(|rule| format!("%prefer {rule} 'x' 'y' 'z' $\n")).collect::<String>() + &text
    };
    let needs_more = |text: &String| {
        let document = Document::new(text);
        let analysis = document.analysis();
        is_reduced(analysis)
            && document.grammar().rules().any(|rule| analysis.contested_tokens(rule).is_some())
    };
    let look_further = |k| move |text| format!("%lookahead {k}\n{text}");
    let as_operators = |text: String| {
        let signs = ["'+'", "'('", "','", "'['", "EOF", "'z'"];
        let text = text.replace("'x'", "'^'").replace("'y'", "num").replace("'z'", pick(&mut random, &signs));
        format!("%right '^'\n{text}")
    };
    let mut cases = some(plain(0));
    cases.extend(some(ebnf(1, 1)));
    cases.extend(some(ebnf(2, 1).map(as_operators)));
    cases.extend(some(ebnf(3, 1).filter(needs_more).map(prefer_all)));
    for k in [2, 3] {
        cases.extend(some(plain(10 + k).filter(needs_more).map(look_further(k))));
        cases.extend(some(ebnf(20 + k, k).filter(needs_more).map(look_further(k))));
    }
    let with_star = |text| format!("%lookahead *\n%left 'x'\n%right 'y'\n{text}");
    let is_left_recursive = |text: &String| !Plain::read(text).left_recursive().is_empty();
    cases.extend(some(plain(30).filter(is_left_recursive).map(with_star)));
    cases.extend(some(ebnf(31, 2).filter(needs_more).map(with_star)));
    check_agreement("random", &cases);
}

/// Gives most alternatives a keyword of their own as token `k`. Hardly any random grammar is LL(k) otherwise.
fn with_keywords(ebnf: &str, k: u64) -> String {
    let shared = "'x' ".repeat(k as usize - 1);
    let mut random = seeded(ebnf.len() as u64);
    let word = |(index, word): (usize, &str)| match word {
        ":" | "|" | "(" | "[" | "{" if random.usize(..8) > 0 => format!("{word} {shared}'k{index}'"),
        _ => word.to_owned(),
    };
    ebnf.split(' ').enumerate().map(word).collect::<Vec<_>>().join(" ")
}

fn some(grammars: impl Iterator<Item = String>) -> Vec<Case> {
    grammars.filter_map(|text| case(text, 12)).take(case_count(4)).collect()
}

fn is_reduced(analysis: &Analysis) -> bool {
    analysis.unproductive_rules().chain(analysis.unreachable_rules()).next().is_none()
}

/// Sentences, and each of them corrupted in a few ways. None if no parser can be generated.
fn case(grammar: String, count: usize) -> Option<Case> {
    let document = Document::new(&grammar);
    let (rules, analysis) = (document.grammar(), document.analysis());
    is_reduced(analysis).then_some(())?;
    let runner = Runner::new(rules, analysis, &Cancellation::default()).unwrap();
    runner.plan().ok()?;
    let mut inputs = sample::sample(&runner, count, 1).unwrap().sentences;
    inputs.extend(sample::cover(&runner, 1).unwrap().samples.sentences);
    let words: Vec<_> = inputs.iter().flat_map(|input| input.split(' ')).chain(["§", "\r\n"]).collect();
    // The grammar seeds this, so that each one gets its own mistakes.
    let mut random = seeded(grammar.bytes().map(u64::from).sum());
    let mut corrupt = |input: &String| {
        let mut corrupted: Vec<_> = input.split(' ').collect();
        for _ in 0..random.usize(1..=3) {
            let start = random.usize(..=corrupted.len());
            let end = (start + random.usize(..2)).min(corrupted.len());
            corrupted.splice(start..end, (0..random.usize(..3)).map(|_| pick(&mut random, &words)));
        }
        corrupted.join(" ")
    };
    let corrupted: Vec<_> = inputs.iter().cycle().take(4 * inputs.len()).map(&mut corrupt).collect();
    inputs.extend(corrupted);
    inputs.push(String::new());
    Some(Case { grammar, inputs })
}
