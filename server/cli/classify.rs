//! `llgram classify`.

use super::output::{Failure, Verdict};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: &Arguments) -> Result<Verdict, Failure> {
    Err(Failure::new("not built yet"))
}
