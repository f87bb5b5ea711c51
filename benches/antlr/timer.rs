//! Parses every file that `inputs` lists with a generated parser, and prints the seconds of each round.

#[allow(dead_code)]
mod parser;

use std::error::Error;
use std::time::Instant;

fn main() -> Result<(), Box<dyn Error>> {
    let rounds: usize = std::env::args().nth(1).ok_or("give the number of rounds")?.parse()?;
    let paths = std::fs::read_to_string("inputs")?;
    let sources = paths.lines().map(std::fs::read_to_string).collect::<Result<Vec<_>, _>>()?;
    for _ in 0..rounds {
        let start = Instant::now();
        for (path, source) in paths.lines().zip(&sources) {
            if let Some(error) = std::hint::black_box(parser::parse(source)).errors.first() {
                return Err(format!("{path}:{error}").into());
            }
        }
        println!("{}", start.elapsed().as_secs_f64());
    }
    Ok(())
}
