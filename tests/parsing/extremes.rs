//! Deep and long input. A step budget shows that work is linear, without a clock.

use std::io::{Result, Write};

use llgram::common::Cancellation;
use llgram::document::Document;
use llgram::run::{Engine, Options, Runner, print};

use crate::support::command::llgram;

/// Counts bytes.
struct Sink(usize);

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> Result<usize> {
        self.0 += bytes.len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}

/// In the test's own thread, whose stack is small.
#[test]
fn input_nested_100_000_deep_overflows_no_engine_and_no_printer() {
    const DEPTH: usize = 100_000;
    let document = Document::new("S -> [ S ] | x");
    let runner = Runner::new(document.grammar(), document.analysis(), &Cancellation::default()).unwrap();
    let input = format!("{}x{}", "[".repeat(DEPTH), "]".repeat(DEPTH));
    let run = runner.parse(&input, Options::default()).unwrap();
    let (trees, out) = ([run.tree()], &mut Sink(0));
    for engine in [Engine::Backtracking, Engine::General] {
        let other = runner.parse(&input, Options { engine: Some(engine), ..Options::default() }).unwrap();
        assert!(other.tree() == trees[0]);
    }
    assert_eq!(run.asts()[0].nodes.last().unwrap().depth, DEPTH);
    print::write_text(out, &run, &trees[0]).unwrap();
    print::write_brackets(out, &run, &trees[0]).unwrap();
    print::write_json(out, &run, &trees[0]).unwrap();
    print::write_dot(out, &run, &trees).unwrap();
    assert!(out.0 < 1_000 * DEPTH);
    assert!(print::derivation(&run, &trees[0]).nth(DEPTH).unwrap().starts_with("… [ ["));
    assert_eq!(run.trace().steps.len(), 3 * DEPTH + 3);
}

#[test]
fn the_rows_of_a_trace_stay_short() {
    let input = "[".repeat(500);
    let run = llgram(&["parse", "grammars/json.ll", "--show", "trace", "--input", &input], "");
    assert!(run.stdout.lines().count() > 2_000 && run.stdout.lines().all(|line| line.len() < 400));
}

#[test]
fn a_long_list_takes_steps_in_proportion_in_every_engine() {
    let input = "1 + ".repeat(10_000) + "1";
    for engine in super::ENGINES {
        let arguments =
            ["parse", "grammars/arithmetic-ll1.ll", "-q", "--engine", engine, "--max-steps", "2000000"];
        assert_eq!(llgram(&arguments, &input).status, 0, "{engine}");
    }
}

#[test]
fn input_that_is_too_long_or_binary_is_refused_with_the_cause() {
    for (input, cause) in
        [(vec![b'['; 16_000_001], "is over 16 MB"), (b"\x7fELF\x02\x01\x01\0\0\0\xff".to_vec(), "is binary")]
    {
        let run = llgram(&["parse", "grammars/json.ll"], input);
        assert!(run.status == 2 && run.stderr.contains(&format!("the input {cause}")), "{run:?}");
    }
}

#[test]
fn a_sample_too_long_to_write_is_not_attempted() {
    let rules: String = (0..70).map(|level| format!("r{level} -> r{0} r{0}\n", level + 1)).collect();
    let run = llgram(&["sample", "-"], rules + "r70 -> x");
    assert_eq!((run.status, &*run.stdout), (1, ""));
    assert!(run.stderr.contains("too long"), "{run:?}");
}
