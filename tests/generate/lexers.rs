//! The generated lexers give the engine's tokens.

use super::drivers::{Case, check_agreement};
use crate::support::random::{pick, seeded};

/// A grammar that accepts any tokens, on random strings of the pieces.
fn case(tokens: &str, lexer: &str, pieces: &[&str]) -> Case {
    let mut random = seeded(0);
    let inputs = (0..150).map(|length| (0..length % 40).map(|_| pick(&mut random, pieces)).collect());
    Case { grammar: format!("S : ({tokens})* ;\n{lexer}"), inputs: inputs.collect() }
}

#[test]
fn on_modes_nested_tokens_and_automata_that_are_too_large_to_merge() {
    let modes = r#"
%token WORD /[a-zé]+/ -> switch after
%token OPEN '<' -> push tag
%more '"' -> push string
%mode after
%token END /\n/ -> pop
%skip '' -> switch default
%mode tag
%token NAME /[+\--9a-c]+/
%token OPEN '<' -> pop, push tag, push tag
%more '' -> push tag
%mode string
%more /[^">]/
%token STRING /"/ -> pop
%mode tag string
%skip '>' -> pop
"#;
    let nested = r#"
%fragment C /\/\*((?&C)|.)*?\*\//s
%skip /(?&C)/ / /
%token EARLY /\(\)/
%token LIST /\(((?&LIST)|[^()])*\)|é?/
%token LATE /\(a\)|[()*\/a]/
"#;
    let counters: String =
        [2, 3, 5, 7, 11, 13].iter().rev().map(|n| format!("%token N{n} /(a{{{n}}})+/\n")).collect();
    let long = "a".repeat(70);
    check_agreement(
        "lexers",
        &[
            case(
                "WORD | OPEN | END | NAME | STRING",
                modes,
                &["a", "é", "<", ">", ">", "\"", "\n", " ", "-", ","],
            ),
            case("EARLY | LIST | LATE", nested, &["/*", "*/", "(", ")", "a", "é", " "]),
            case("N2 | N3 | N5 | N7 | N11 | N13 | 'a'", &counters, &["a", "aaa", " "]),
            case("FAR | 'a' | 'é'", "%token FAR /[aé]+b/", &[&long, "é", "a", "a", "é", "b"]),
        ],
    );
}
