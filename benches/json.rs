//! Parses JSON at 1 MB and 10 MB with the predictive engine and both generated parsers, beside
//! serde_json and Python's `json`. Run it with `cargo bench --bench json`; it needs rustc and python3.
//!
//! Each time is the best of several runs, from text in memory to a whole tree, and its drop.

use std::fs;
use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::generate::{Language, generate};
use llgram::run::{Options, Runner};
use serde_json::{Value, json};

const RUNS: usize = 7;
const PYTHON_RUNS: usize = 2;

const RUST_TIMER: &str = r#"
mod parser;

fn main() {
    let mut arguments = std::env::args().skip(1);
    let text = std::fs::read_to_string(arguments.next().unwrap()).unwrap();
    let time = |_| {
        let start = std::time::Instant::now();
        assert!(std::hint::black_box(parser::parse(&text)).errors.is_empty());
        start.elapsed()
    };
    println!("{}", (0..arguments.next().unwrap().parse::<u32>().unwrap()).map(time).min().unwrap().as_secs_f64());
}
"#;

const PYTHON_TIMER: &str = r#"
import json, parser, sys, timeit

text = open(sys.argv[1], encoding="utf-8").read()
def generated():
    assert not parser.parse(text).errors
work = generated if sys.argv[3] == "generated" else lambda: json.loads(text)
print(min(timeit.repeat(work, "import gc; gc.enable()", repeat=int(sys.argv[2]), number=1)))
"#;

fn main() {
    let document = Document::new(include_str!("../grammars/json.ll"));
    let runner = Runner::new(document.grammar(), document.analysis(), &Cancellation::default()).unwrap();
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    for (name, language) in [("parser.rs", Language::Rust), ("parser.py", Language::Python)] {
        fs::write(folder.join(name), generate(&document, &runner, language, false).unwrap()).unwrap();
    }
    fs::write(folder.join("timer.rs"), RUST_TIMER).unwrap();
    fs::write(folder.join("timer.py"), PYTHON_TIMER).unwrap();
    output(folder, "rustc", &["--edition=2021", "-Copt-level=3", "timer.rs"]);

    println!("| Input | Parser | Time | Ratio |\n|---|---|---|---|");
    for megabytes in [1, 10] {
        let text = records(megabytes * 1_000_000);
        fs::write(folder.join("input.json"), &text).unwrap();
        let seconds =
            |program, arguments: &[&str]| output(folder, program, arguments).trim().parse::<f64>().unwrap();
        let python =
            |runs: usize, which| seconds("python3", &["timer.py", "input.json", &runs.to_string(), which]);
        let timer = folder.join("timer");

        let serde =
            ("serde_json's `Value`", best(|| drop(black_box(serde_json::from_str::<Value>(&text).unwrap()))));
        let rust = ("generated Rust", seconds(timer.to_str().unwrap(), &["input.json", &RUNS.to_string()]));
        let engine = best(|| {
            let run = runner.parse(&text, Options::default()).unwrap();
            assert!(run.is_accepted());
            black_box(run.tree());
        });
        let json = ("Python's `json`", python(RUNS, "json"));
        let generated = ("generated Python", python(PYTHON_RUNS, "generated"));
        for ((name, time), (base, base_time)) in [
            (serde, serde),
            (rust, serde),
            (("predictive engine", engine), serde),
            (json, json),
            (generated, json),
        ] {
            let ratio =
                if name == base { String::new() } else { format!("{:.1} × {base}", time / base_time) };
            println!("| {megabytes} MB | {name} | {:.0} ms | {ratio} |", time * 1e3);
        }
    }
}

/// An array of records with strings, numbers, lists and nested objects, without white space.
fn records(bytes: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = String::from("[");
    while text.len() < bytes {
        let mut word = || (0..random.usize(3..12)).map(|_| random.lowercase()).collect::<String>();
        let (name, note, tags) =
            (word(), format!("\"{}\" é {}\n{}", word(), word(), word()), [word(), word(), word()]);
        let record = json!({
            "id": random.u32(..),
            "name": name,
            "note": note,
            "tags": tags,
            "active": random.bool(),
            "parent": null,
            "position": {"x": random.f64() * 1e3, "y": random.f64() - 0.5},
            "counts": [random.u8(..), random.u8(..), random.u16(..), random.i16(..)],
        });
        text += &format!("{record},");
    }
    text + "{}]"
}

fn best(work: impl Fn()) -> f64 {
    let time = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (0..RUNS).map(time).fold(f64::INFINITY, f64::min)
}

fn output(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{program}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}
