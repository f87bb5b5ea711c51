//! Opening, editing, hovering and memory over the protocol, and `check` as a batch, beside the peers
//! that are installed. `docs/performance.md` has the method and the figures.
//!
//!     cargo bench --bench editing [-- SIZE…]

mod batch;
mod client;
mod memory;
mod session;
mod whole_file;
mod workload;

use std::time::Duration;

use session::{Figures, Peer, SCENARIOS};
use workload::Workload;

const LLGRAM: &str = env!("CARGO_BIN_EXE_llgram");

fn main() {
    let given: Vec<usize> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    let sizes = if given.is_empty() { vec![100, 1_000, 10_000, 100_000] } else { given };
    let scenarios = SCENARIOS.map(|scenario| scenario.name).join(" | ");
    println!("| Server | Rules | Open | {scenarios} | Hover | Peak memory |");
    println!("|---|{}", "--:|".repeat(SCENARIOS.len() + 4));
    for &size in &sizes {
        print_row("llgram", size, &session::measure(Peer::Llgram, &Workload::new(size)));
    }
    if is_installed("lelwel-ls") {
        // At 10,000 rules one edit takes it many seconds.
        for &size in sizes.iter().filter(|&&size| size <= 1_000) {
            print_row("lelwel-ls", size, &session::measure(Peer::Lelwel, &Workload::new(size)));
        }
    } else {
        println!("\nlelwel-ls is not installed: cargo install lelwel@0.10.4 --features cli,lsp");
    }
    whole_file::measure(10_000);
    memory::measure(&Workload::new(1_000));
    batch::compare(&Workload::new(1_000));
}

fn print_row(server: &str, size: usize, figures: &Figures) {
    let edits: Vec<_> = figures.edits.iter().map(|&time| milliseconds(time)).collect();
    let memory = megabytes(figures.peak_megabytes);
    let (open, hover) = (milliseconds(figures.open), milliseconds(figures.hover));
    println!("| {server} | {size} | {open} | {} | {hover} | {memory} |", edits.join(" | "));
}

fn milliseconds(time: Duration) -> String {
    let count = time.as_secs_f64() * 1000.0;
    let decimals = usize::from(count < 1.0) + usize::from(count < 10.0);
    format!("{count:.decimals$} ms")
}

fn megabytes(count: Option<usize>) -> String {
    count.map_or("unknown".into(), |count| format!("{count} MB"))
}

fn median(mut times: Vec<Duration>) -> Duration {
    times.sort();
    times[times.len() / 2]
}

fn is_installed(program: &str) -> bool {
    std::env::var_os("PATH")
        .is_some_and(|path| std::env::split_paths(&path).any(|folder| folder.join(program).is_file()))
}
