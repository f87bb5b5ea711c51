//! `llgram check` beside Bison and Coco/R on one grammar. Those two also generate a parser.

use std::process::Command;
use std::time::Instant;

use crate::workload::Workload;
use crate::{LLGRAM, is_installed, median, milliseconds};

pub fn compare(workload: &Workload) {
    let tools: [(&str, &str, &[&str], &str, String); 3] = [
        ("llgram check", LLGRAM, &["check"], "grammar.ll", workload.ebnf()),
        ("Bison", "bison", &["-Wnone"], "grammar.y", workload.bison()),
        ("Coco/R", "cococpp", &["-frames", "/usr/share/coco-cpp"], "grammar.atg", workload.coco()),
    ];
    let folder = tempfile::tempdir().unwrap();
    println!("\n| Tool | {} rules |\n|---|--:|", workload.rules.len());
    for (name, program, arguments, file, text) in tools {
        if program != LLGRAM && !is_installed(program) {
            println!("| {name} | `{program}` is not installed |");
            continue;
        }
        std::fs::write(folder.path().join(file), text).unwrap();
        let run = |_| {
            let began = Instant::now();
            let output =
                Command::new(program).args(arguments).arg(file).current_dir(&folder).output().unwrap();
            assert!(output.status.success(), "{name}: {output:?}");
            began.elapsed()
        };
        println!("| {name} | {} |", milliseconds(median((0..5).map(run).collect())));
    }
}
