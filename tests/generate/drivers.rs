//! Builds generated parsers, runs them on inputs, and describes what they return.
//!
//! The files stay in `target/tmp/generate`, where `tests/generate/lint` finds them.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::run::{Options, Runner, Tree};

use crate::support::command::{Run, llgram};

pub struct Case {
    pub grammar: String,
    pub inputs: Vec<String>,
}

pub fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("generate").join(name);
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

pub fn generate(grammar: &str, options: &[&str], path: &Path) {
    let run = llgram(&[&["generate", "-"], options].concat(), grammar);
    assert_eq!(run.status, 0, "{grammar}\n{run:?}");
    fs::write(path, run.stdout).unwrap();
}

pub fn execute(command: &mut Command, input: &str) -> Run {
    let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = spawned.unwrap_or_else(|error| panic!("these tests need {command:?}: {error}"));
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input.as_bytes()));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: output.status.code().unwrap_or(-1),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

/// Any warning fails the test.
pub fn compile(source: &Path) -> PathBuf {
    let program = source.with_extension("exe");
    let run = execute(
        Command::new("rustc").args(["--edition=2021", "-Dwarnings", "-o"]).args([&program, source]),
        "",
    );
    assert_eq!(run.status, 0, "{}", run.stderr);
    program
}

pub fn python(script: &Path) -> Command {
    let mut command = Command::new("python3");
    command.args(["-B", "-Werror", "-Xutf8"]).arg(script);
    command
}

/// Holds both generated parsers of each grammar to the predictive engine.
pub fn check_agreement(name: &str, cases: &[Case]) {
    let folder = folder(name);
    let (mut modules, mut calls, mut requests) = (String::new(), String::new(), String::new());
    for (number, case) in cases.iter().enumerate() {
        generate(&case.grammar, &["--lang", "rust"], &folder.join(format!("parser{number}.rs")));
        generate(&case.grammar, &["--lang", "python"], &folder.join(format!("parser{number}.py")));
        modules += &format!("mod parser{number};\n");
        calls += &format!("{number} => describe!(parser{number}, text),\n");
        requests.extend(case.inputs.iter().map(|input| format!("{number} {input}\0")));
    }
    let driver = include_str!("driver.rs.in").replace("%modules", &modules).replace("%calls", &calls);
    fs::write(folder.join("main.rs"), driver).unwrap();
    fs::write(folder.join("main.py"), include_str!("driver.py")).unwrap();

    let expected: Vec<_> = cases.iter().flat_map(describe_all).collect();
    for mut command in [python(&folder.join("main.py")), Command::new(compile(&folder.join("main.rs")))] {
        let run = execute(&mut command, &requests);
        assert_eq!(run.status, 0, "{command:?}: {}", run.stderr);
        let answers: Vec<_> = run.stdout.split_terminator('\0').collect();
        assert_eq!(answers.len(), expected.len());
        for (answer, (grammar, input, wanted)) in answers.into_iter().zip(&expected) {
            assert!(
                answer == wanted,
                "{command:?}\n{grammar}\non {input:?} gave\n{answer}\nand not\n{wanted}"
            );
        }
    }
}

/// The errors, the tree, and if there is no error the AST, as the drivers print them.
fn describe_all(case: &Case) -> Vec<(&str, &str, String)> {
    let document = Document::new(&case.grammar);
    let grammar = document.grammar();
    let runner = Runner::new(grammar, document.analysis(), &Cancellation::default()).unwrap();
    let nodes = |tree: &Tree| -> String {
        let line = |(index, node): (usize, &llgram::grammar::Node)| {
            let brackets = tree.brackets.get(&index).unwrap_or(&"");
            let [label, variant] =
                [&tree.labels, &tree.names].map(|names| names.get(&index).map_or("", |it| it));
            let name = grammar.label(node.symbol);
            format!("{} {label} {name} {variant} {:?} {brackets}\n", node.depth, node.span)
        };
        tree.nodes.iter().enumerate().map(line).collect()
    };
    let describe = |input| {
        let run = runner.parse(input, Options::default()).unwrap();
        let errors = run
            .errors
            .iter()
            .map(|error| format!("{:?} {}:{}: {}\n", error.span, error.line, error.column, error.message));
        let ast = if run.is_accepted() { nodes(&run.asts()[0]) } else { String::new() };
        errors.collect::<String>() + &nodes(&run.tree()) + &ast
    };
    case.inputs.iter().map(|input| (&*case.grammar, &**input, describe(input))).collect()
}
