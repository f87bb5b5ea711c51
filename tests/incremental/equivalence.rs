use std::ops::Range;

use fastrand::Rng;
use llgram::analysis::TokenSet;
use llgram::document::Document;
use llgram::ide::diagnostics;

use crate::support::random::{case_count, pick, seeded};

/// All that a document knows, in terms that do not depend on ids.
fn facts(document: &Document) -> Vec<String> {
    let (grammar, analysis) = (document.grammar(), document.analysis());
    let names = |tokens: &TokenSet| {
        Vec::from_iter(grammar.sorted(tokens.iter()).into_iter().map(|token| grammar.terminal_label(token)))
    };
    let starts = Vec::from_iter(grammar.starts().iter().map(|&start| grammar.name(start)));
    let mut facts = vec![format!(
        "{:?} {starts:?} {:?}",
        document.tree().dialect(),
        names(&grammar.terminals().collect())
    )];
    for named in document.rules_in_order() {
        for &rule in [named].iter().chain(grammar.helpers(named)) {
            let productions = grammar.productions(rule).iter();
            let productions = Vec::from_iter(
                productions
                    .map(|symbols| Vec::from_iter(symbols.iter().map(|&symbol| grammar.label(symbol)))),
            );
            let flags =
                [analysis.is_nullable(rule), analysis.is_productive(rule), analysis.is_reachable(rule)];
            let sets =
                [Some(analysis.first(rule)), Some(analysis.follow(rule)), analysis.contested_tokens(rule)]
                    .map(|set| set.map(names));
            let group = analysis.left_recursive_group(rule).map(<[_]>::len);
            let annotations = Vec::from_iter((0..productions.len()).map(|at| grammar.annotation(rule, at)));
            facts.push(format!(
                "{} {:?} {productions:?} {annotations:?} {flags:?} {sets:?} {group:?}",
                grammar.rule_label(rule),
                grammar.role(rule)
            ));
        }
    }
    for limit in [3, usize::MAX] {
        let found = diagnostics::plain(document, limit).shown.into_iter();
        facts.extend(
            found.map(|diagnostic| format!("{:?}", diagnostics::Diagnostic { conflict: None, ..diagnostic })),
        );
    }
    facts
}

#[track_caller]
fn edit_and_compare(document: &mut Document, range: Range<usize>, new: &str) {
    let before = document.text();
    let mut text = before.clone();
    text.replace_range(range.clone(), new);
    document.edit(range.clone(), new);
    let fresh = Document::new(&text);
    let context = format!("after {new:?} at {range:?} in {before:?}");

    let items = |document: &Document| {
        Vec::from_iter(document.tree().items().map(|item| (item.start, item.item.clone())))
    };
    assert!(items(document) == items(&fresh), "the trees differ {context}");
    if fresh.refusal().is_none() {
        let tokens = fresh
            .tree()
            .items()
            .flat_map(|item| item.item.tokens.iter().map(move |token| &item.item.text[token.span]));
        assert_eq!(tokens.collect::<String>(), text, "the tokens lose text {context}");
    }
    let (edited, fresh) = (facts(document), facts(&fresh));
    edited.iter().zip(&fresh).for_each(|(edited, fresh)| assert_eq!(edited, fresh, "{context}"));
    assert_eq!(edited.len(), fresh.len(), "{context}");
}

#[test]
fn typing_anything_gives_the_result_of_a_fresh_parse() {
    const FILES: [&str; 11] = [
        "Terminals: a b\n```\n- `S ===> a S b | @`\n- `T ===> [0-9]+ S`\n```\nend\n",
        "s : /[a-z]+/ t | 'a'..'f' ;\nt : /[0-9]/ s | ;\nu : /[a-z]+/ ;\n",
        "top : head=item rest=(',' item)+ %as List | all=item* ;\nitem : name=ID %as Name\n  | '(' inner=top ')' ;\n",
        "E -> E + T | T\nT -> int | int * T | ( E )\n\n// last\nF -> x\n  | y\nG -> F\n",
        "expr : term ('+' term)* ; // sum\nterm : 'x' | 'x' '!'\n  | '(' expr ')' ;\nspare\n  : ID+ ; more : spare ;\n",
        "Exercise 3\n1. S → ES’\n2. S’ → ε | +S\n3. E → num | (S)\n4. T → ab\n",
        "L->I|L,I;\r\nI->x|[L];\r\nJ->a; K->b;\r\nM->c;\r\n",
        "(* lists *)\nlist = \"(\" [ item { \",\" item } ] \")\" .\nitem = name | list .\nrest = item @act@ .\n",
        "%token ID /[a-z]+/ PLUS '+'\n%start top\ntop: ID PLUS part\npart: eps | ID\n# note\nlast: '+' ID\n%prefer part ID\n",
        "<sum> ::= <part> { + <part> }\r<part> ::= n | stmt* | ( a | b )\r<more> ::= null\r<less> ::= null\r",
        "Grammar:\nstmt -> expr ;\nexpr -> term\nterm -> exrp\nlist -> item\nitem -> a\n%notation textbook\n",
    ];
    const PIECES: [&str; 58] = [
        "",
        "",
        "",
        "",
        " ",
        " ",
        "\n",
        "\n",
        "\r",
        "\r\n",
        "|",
        " E ",
        "T",
        "S",
        "x",
        " -> ",
        "->",
        ":",
        "=",
        "'",
        "\"",
        "’",
        "'😀'",
        "é",
        "/*",
        "*/",
        "//",
        "(*",
        "*)",
        "#",
        "@",
        "@{",
        "(",
        ")*",
        "{",
        "}",
        "[",
        "?",
        ";",
        ".",
        "ε",
        "eps",
        "$",
        "<",
        ">",
        "1.",
        "\nQ -> Q x\n",
        "\nterm\n",
        "\neps -> a\n",
        "\n%start T\n",
        "\n%token x\n",
        "\n%epsilon null\n",
        "\n%notation ebnf\n",
        "\n%notation textbook\n",
        "%",
        "%%\n",
        "\u{200b}",
        "\\",
    ];
    for seed in 0..case_count(33) as u64 {
        let mut rng = seeded(seed);
        let mut document = Document::new(FILES[seed as usize % FILES.len()]);
        for _ in 0..25 {
            let rope = document.rope();
            let start = rng.usize(..=rope.len_chars());
            let end = rope.len_chars().min(start + [0, 0, 0, 1, 1, 3, 12][rng.usize(..7)]);
            let range = rope.char_to_byte(start)..rope.char_to_byte(end);
            edit_and_compare(&mut document, range, pick(&mut rng, &PIECES));
        }
    }
}

#[test]
fn adding_removing_and_renaming_rules_gives_the_analysis_of_a_fresh_parse() {
    for seed in 0..case_count(20) as u64 {
        let mut rng = seeded(seed);
        let names = rng.usize(3..20);
        let rules: String =
            (0..names).map(|index| format!("r{index} :{} ;\n", random_body(&mut rng, names))).collect();
        let mut document = Document::new(&format!("%notation ebnf\n{rules}"));
        for _ in 0..30 {
            let rope = document.rope();
            let line = rng.usize(1..rope.len_lines());
            let (start, end) = (rope.line_to_byte(line), rope.line_to_byte((line + 1).min(rope.len_lines())));
            let colon = document.slice(start..end).find(" :").map(|offset| start + offset);
            let (name, body) = (format!("r{}", rng.usize(..names + 2)), random_body(&mut rng, names + 2));
            let (range, new) = match (rng.usize(..13), colon) {
                (0..=4, Some(colon)) => (colon + 2..end - 2, body),
                (5, Some(_)) => (end - 2..end - 2, format!("|{body} ")),
                (6, Some(colon)) => (start..colon, name),
                (7 | 8, _) => (start..end, String::new()),
                (9, _) => (start..start, format!("%start {name}\n")),
                (10, _) => {
                    let (token, matcher) = (
                        pick(&mut rng, &["t1", "t2", "r1", "T"]),
                        pick(&mut rng, &["", "/a/", "'t1'", "'t3'", "'r2'"]),
                    );
                    (start..start, format!("%token {token} {matcher}\n"))
                }
                _ => (start..start, format!("{name} :{body} ;\n")),
            };
            edit_and_compare(&mut document, range, &new);
        }
    }
}

fn random_body(rng: &mut Rng, names: usize) -> String {
    let term = |rng: &mut Rng| {
        let symbol =
            if rng.bool() { format!("r{}", rng.usize(..names)) } else { format!("'t{}'", rng.usize(..8)) };
        format!(" {symbol}{}", pick(rng, &["", "", "", "", "", "", "", "?", "*", "+"]))
    };
    let alternative = |rng: &mut Rng| (0..rng.usize(..4)).map(|_| term(rng)).collect::<String>();
    (0..rng.usize(1..4)).map(|_| alternative(rng)).collect::<Vec<_>>().join(" |")
}
