//! Where results and messages go, and the exit status that ends a command.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

/// The exit status of a command that was able to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine,
    /// The grammar has errors, the input is rejected, or the work could not be finished.
    Faulty,
}

/// The `--format` of a command that has only these two.
#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum Format {
    #[default]
    Human,
    Json,
}

#[derive(Debug)]
pub enum Failure {
    /// The command could not run, for this reason.
    Message(String),
    /// The reason has been printed. Holds [`Status::Faulty`] if the grammar is to blame.
    Reported(Option<Status>),
}

impl Status {
    pub fn faulty_if(is_faulty: bool) -> Self {
        if is_faulty { Self::Faulty } else { Self::Fine }
    }
}

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self::Message(message.to_string())
    }

    /// `cannot read a.ll: no such file or directory`
    pub fn io(action: &str, path: &Path, error: &io::Error) -> Self {
        let text = error.to_string();
        let reason = text.split(" (os error").next().unwrap_or(&text).to_lowercase();
        Self::new(format!("cannot {action} {}: {reason}", path.display()))
    }

    /// Prints the reason, for a command that goes on to other files.
    pub fn report(self) -> Self {
        match self {
            Self::Message(message) => {
                note(format!("llgram: {message}"));
                Self::Reported(None)
            }
            reported => reported,
        }
    }
}

pub fn exit_code(result: Result<Status, Failure>) -> ExitCode {
    ExitCode::from(match result.map_err(Failure::report) {
        Ok(status) | Err(Failure::Reported(Some(status))) => u8::from(status == Status::Faulty),
        Err(_) => 2,
    })
}

/// Writes to standard output, byte for byte.
pub fn print(text: &str) -> Result<(), Failure> {
    stream(|out| out.write_all(text.as_bytes()))
}

/// Streams a result to standard output. A closed pipe is not an error.
pub fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::io("write to", Path::new("standard output"), &error))
        }
        _ => Ok(()),
    }
}

/// One line on standard error. Unlike `eprintln!`, it cannot panic.
pub fn note(message: impl Display) {
    _ = writeln!(io::stderr().lock(), "{message}");
}

/// Replaces control characters, so that a grammar cannot send escape codes to the console.
pub fn printable(text: &str) -> String {
    text.replace(|character: char| character.is_control() && character != '\n', "\u{fffd}")
}

/// Whether to write colour codes to a stream: on a terminal, unless `NO_COLOR` is set.
pub fn wants_colour(stream: &impl anstream::stream::RawStream) -> bool {
    anstream::AutoStream::choice(stream) != anstream::ColorChoice::Never
}
