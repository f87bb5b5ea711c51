//! Operators group after `fix` as they are declared, or else as their author most likely means.

use std::collections::BTreeSet;

use serde_json::Value;

use super::fixed;
use crate::support::command::llgram;
use crate::support::random::seeded;

/// The phrases of two or more tokens in the AST that the predictive engine gives.
fn phrases(grammar: &str, sentence: &str) -> BTreeSet<(usize, usize)> {
    let flags = ["--engine", "predictive", "--show", "ast", "--format", "json"];
    let run = llgram(&[&["parse", "-", "--input", sentence][..], &flags].concat(), grammar);
    assert_eq!(run.status, 0, "`{sentence}` is rejected by\n{grammar}\n{}", run.stderr);
    let result: Value = serde_json::from_str(&run.stdout).unwrap();
    let (mut found, mut pending) = (BTreeSet::new(), vec![&result["trees"][0]]);
    while let Some(node) = pending.pop() {
        let [start, end] = [0, 1].map(|side| node["span"][side].as_u64().unwrap() as usize);
        if sentence[start..end].contains(' ') {
            found.insert((start, end));
        }
        pending.extend(node["children"].as_array().into_iter().flatten());
    }
    found
}

/// `marked` is a sentence with one phrase between `«` and `»`.
#[track_caller]
fn check_phrase(grammar: &str, marked: &str) {
    let (sentence, range) = super::unmarked(marked);
    let result = fixed(grammar, &[]);
    assert!(phrases(&result, &sentence).contains(&(range.start, range.end)), "no {marked} with\n{result}");
}

#[test]
fn a_loose_prefix_takes_the_tighter_operators() {
    let grammar = "%left and\n%right not\n%left =\nE -> E and E | not E | E = E | a\n";
    check_phrase(grammar, "not «a = a» and a");
    check_phrase(grammar, "«not a = a» and a");
    check_phrase(grammar, "a = not «a = a»");
}

#[test]
fn without_declarations_a_binder_reaches_as_far_as_it_can_and_a_sign_does_not() {
    check_phrase("T -> fn x . T | T T | x\n", "fn x . «x x»");
    check_phrase("E -> E + E | let x in E | x = E | - E | x\n", "let x in «x + x»");
    check_phrase("E -> E + E | let x in E | x = E | - E | x\n", "x = «x + x»");
    check_phrase("E -> E + E | let x in E | x = E | - E | x\n", "«- x» + x");
    check_phrase("E -> E and E | E < E | not E | x\n", "«not x < x» and x");
}

#[test]
fn an_operand_that_ends_in_its_own_level_is_not_flattened() {
    check_phrase("E -> T op E | T\nT -> id | not E\n", "not «id op id»");
    check_phrase("e : t ('+' t)* ;\nt : 'n' | lambda ;\nlambda : 'fn' e ;\n", "fn «n + n»");
}

#[test]
fn well_known_operators_in_no_order_get_their_usual_precedence() {
    let grammar = "E -> E + E | E * E | E < E | E ^ E | n\n";
    check_phrase(grammar, "«n + n» < n");
    check_phrase(grammar, "n ^ «n ^ n»");
}

#[test]
fn operators_keep_their_levels_inside_and_beside_other_rules() {
    let levels = "%left '+'\n%left '*'\n";
    check_phrase(&format!("{levels}e : e op e | 'n' ;\nop : '*' | '+' ;\n"), "n + «n * n»");
    check_phrase(
        &format!("{levels}s : e | 'op' op ;\ne : e '*' e | e '+' e | 'n' ;\nop : '*' | '+' ;\n"),
        "n + «n * n»",
    );
    check_phrase(
        &format!("{levels}e : product | sum | 'n' ;\nsum : e '+' e ;\nproduct : e '*' e ;\n"),
        "n + «n * n»",
    );
}

#[test]
fn a_rule_is_left_alone_if_its_preference_could_lose_a_sentence() {
    let text = "%right 'not'\n%left '+'\ns : e '+' 'end' ;\ne : e '+' e | 'not' e | 'n' ;\n";
    let run = llgram(&["fix", "-"], text);
    assert_eq!((run.status, &*run.stdout), (1, text));
    assert!(run.stderr.contains("would need a `%prefer` on `+`"), "{}", run.stderr);
}

#[test]
fn a_list_is_not_called_precedence() {
    let run = llgram(&["fix", "-"], "list -> item | list , list\n");
    assert!(
        run.status == 0 && run.stderr.contains("as a list") && !run.stderr.contains("precedence"),
        "{run:?}"
    );
    assert_eq!(fixed("r : r (',' r)* '=>' r | 'k' ;\n", &[]), "r : 'k' ((',' 'k')* '=>' 'k')* ;\n");
}

#[test]
fn a_prec_stays_with_its_alternative_or_is_reported() {
    let text = "%right NEG\ns : '-' s %prec NEG | 'a' 'b' | 'a' ;\n";
    assert_eq!(fixed(text, &[]), "%right NEG\ns : '-' s %prec NEG | 'a' 'b'? ;\n");
    let run = llgram(&["fix", "-"], "%right NEG\ns : '-' s %prec NEG | '-' '!' | 'a' ;\n");
    assert!(run.status == 0 && run.stderr.contains("Dropped the `%prec`"), "{run:?}");
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Left,
    Right,
    Prefix,
    Postfix,
}

/// Precedence climbing over one-letter tokens, where the operator `SIGNS[i]` has level `i`. Returns the end.
fn climb(
    kinds: &[Kind],
    tokens: &[char],
    start: usize,
    least: usize,
    found: &mut BTreeSet<(usize, usize)>,
) -> usize {
    let level = |index: usize| SIGNS.iter().position(|sign| Some(sign) == tokens.get(index));
    let mut end = start + 1;
    if let Some(level) = level(start) {
        end = climb(kinds, tokens, end, level, found);
        found.insert((2 * start, 2 * end - 1));
    }
    while let Some(level) = level(end).filter(|&level| level >= least) {
        end = match kinds[level] {
            Kind::Postfix => end + 1,
            kind => climb(kinds, tokens, end + 1, level + usize::from(kind == Kind::Left), found),
        };
        found.insert((2 * start, 2 * end - 1));
    }
    end
}

const SIGNS: [char; 5] = ['+', '*', '!', '^', '~'];

#[test]
fn random_tables_group_as_precedence_climbing_does() {
    let mut rng = seeded(1);
    for _ in 0..12 {
        let mut kinds = [Kind::Left; 5];
        kinds[1..].fill_with(|| rng.choice([Kind::Left, Kind::Right, Kind::Prefix, Kind::Postfix]).unwrap());
        rng.shuffle(&mut kinds);
        let (mut lines, mut alternatives) = (String::new(), String::new());
        for (sign, kind) in SIGNS.iter().zip(kinds) {
            let (line, alternative) = match kind {
                Kind::Left => (format!("%left '{sign}'"), format!("e '{sign}' e")),
                Kind::Right => (format!("%right '{sign}'"), format!("e '{sign}' e")),
                Kind::Prefix => {
                    (format!("%right L{}", *sign as u8), format!("'{sign}' e %prec L{}", *sign as u8))
                }
                Kind::Postfix => (format!("%left '{sign}'"), format!("e '{sign}'")),
            };
            lines += &format!("{line}\n");
            alternatives += &format!("{alternative} | ");
        }
        let grammar = fixed(&format!("{lines}e : {alternatives}'n' ;\n"), &[]);

        let mut tokens = Vec::new();
        for index in 0..8 {
            let mut any = |wanted: &[Kind]| {
                rng.choice((0..5).filter(|&i| wanted.contains(&kinds[i])).collect::<Vec<_>>())
            };
            let [infix, prefix, postfix] =
                [&[Kind::Left, Kind::Right][..], &[Kind::Prefix], &[Kind::Postfix]]
                    .map(|wanted| any(wanted).map(|i| SIGNS[i]));
            tokens.extend(infix.filter(|_| index > 0));
            tokens.extend(
                prefix.filter(|_| rng.bool()).into_iter().chain(['n']).chain(postfix.filter(|_| rng.bool())),
            );
        }
        let mut wanted = BTreeSet::new();
        climb(&kinds, &tokens, 0, 0, &mut wanted);
        let sentence = tokens.iter().map(char::to_string).collect::<Vec<_>>().join(" ");
        assert_eq!(phrases(&grammar, &sentence), wanted, "{sentence}\n{grammar}");
    }
}
