//! `llgram generate`: a recursive-descent parser in Rust or Python.

use std::path::PathBuf;

use super::destination::{Content, Destination};
use super::output::{self, Failure, Status};
use super::parse::{refuse, runner};
use super::source::Source;
use crate::generate::{self, Language, Obstacle};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  llgram generate json.ll --lang rust -o src/json.rs      a module with `parse(text)`
  llgram generate json.ll --lang python --main -o p.py    a program: python3 p.py < data.json
  llgram generate json.ll --lang rust -o src/json.rs --check    fails if that file is stale

Exits 1, and writes nothing, if the grammar has a conflict. With `%lookahead *` it has none.")]
pub struct Arguments {
    /// The grammar
    file: PathBuf,
    #[arg(long, value_enum)]
    lang: Lang,
    /// Add a program that parses standard input and prints the tree
    #[arg(long)]
    main: bool,
    /// Write nothing, and exit 1 if the file of -o is not what would be written
    #[arg(long, requires = "output")]
    check: bool,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Lang {
    Rust,
    Python,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let source = Source::read_grammar(&arguments.file)?;
    let runner = runner(&source, source.document.grammar(), source.document.analysis())?;
    let (language, content) = match arguments.lang {
        Lang::Rust => (Language::Rust, Content::Rust),
        Lang::Python => (Language::Python, Content::Python),
    };
    let text =
        generate::generate(&source.document, &runner, language, arguments.main).map_err(|obstacle| {
            match obstacle {
                Obstacle::Grammar(refusal) => refuse(&source, &refusal),
                Obstacle::TooLarge | Obstacle::TooDeepForPython { .. } => Failure::new(obstacle),
            }
        })?;
    if arguments.check {
        return check(&arguments.destination, &text);
    }
    arguments.destination.deliver(&[&arguments.file], content, &text)?;
    Ok(Status::Fine)
}

fn check(destination: &Destination, text: &str) -> Result<Status, Failure> {
    let path = destination.file().ok_or_else(|| Failure::new("--check needs a file after -o"))?;
    let state = match std::fs::read(path) {
        // A checkout may have changed the line ends.
        Ok(bytes) if String::from_utf8_lossy(&bytes).lines().eq(text.lines()) => return Ok(Status::Fine),
        Ok(_) => "is out of date",
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => "does not exist",
        Err(error) => return Err(Failure::io("read", path, &error)),
    };
    output::note(format!("{} {state}; run the same command without --check", path.display()));
    Ok(Status::faulty_if(true))
}
