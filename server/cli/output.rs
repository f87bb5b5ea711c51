//! Where results and messages go, and the exit status that ends a command.

use std::fmt::Display;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// The exit status of a command that was able to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Fine,
    /// The grammar has errors, the input is rejected, or the work could not be finished.
    Faulty,
}

#[derive(Debug)]
pub enum Failure {
    /// The command could not run, for this reason.
    Message(String),
    /// The reason has been printed. Holds [`Verdict::Faulty`] if the grammar is to blame.
    Reported(Option<Verdict>),
}

impl Verdict {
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

pub fn exit_code(result: Result<Verdict, Failure>) -> ExitCode {
    ExitCode::from(match result.map_err(Failure::report) {
        Ok(verdict) | Err(Failure::Reported(Some(verdict))) => u8::from(verdict == Verdict::Faulty),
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

#[derive(clap::Args)]
pub struct Destination {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

impl Destination {
    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// Refuses to replace one of the `inputs` that the text was made from.
    pub fn deliver(&self, inputs: &[impl AsRef<Path>], text: &str) -> Result<(), Failure> {
        let Some(path) = self.file() else { return print(text) };
        let real = |path: &Path| path.canonicalize().ok();
        if real(path)
            .is_some_and(|path| inputs.iter().any(|input| real(input.as_ref()).as_ref() == Some(&path)))
        {
            return Err(Failure::new(format!(
                "-o would replace {}, which is the input; choose another file",
                path.display()
            )));
        }
        replace_file(path, text.as_bytes())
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

/// Replaces a file atomically. Symbolic links and permissions are preserved.
pub fn replace_file(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let replace = || {
        let metadata = fs::metadata(path).ok();
        let Some(metadata) = metadata.filter(fs::Metadata::is_file) else { return fs::write(path, bytes) };
        if metadata.permissions().readonly() {
            return Err(io::Error::other("the file is read-only"));
        }
        let target = fs::canonicalize(path)?;
        let mut temporary = tempfile::NamedTempFile::new_in(target.parent().unwrap_or(Path::new(".")))?;
        temporary.as_file_mut().write_all(bytes)?;
        keep_owner(temporary.as_file(), &metadata);
        temporary.as_file().set_permissions(metadata.permissions())?;
        temporary.as_file().sync_all()?;
        temporary.persist(target).map(drop).map_err(|failure| failure.error)
    };
    replace().map_err(|error| Failure::io("write", path, &error))
}

/// Only root may change a file's owner, so an error is ignored.
#[cfg(unix)]
fn keep_owner(file: &fs::File, metadata: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    _ = fchown(file, Some(metadata.uid()), Some(metadata.gid()));
}

#[cfg(not(unix))]
fn keep_owner(_: &fs::File, _: &fs::Metadata) {}
