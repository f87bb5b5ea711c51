//! The `-o` flag: where a result goes, and the names that it must not go to.

use std::io;
use std::path::{Path, PathBuf};

use super::files;
use super::output::{self, Failure};

#[derive(clap::Args)]
pub struct Destination {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
}

/// What a command writes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Grammar,
    Diff,
    Rust,
    Python,
    Html,
    Latex,
    Markdown,
    Json,
    /// No extension promises it, so it is not in [`Self::ALL`].
    Text,
}

/// Extensions that promise a format which llgram never writes with `-o`.
const FOREIGN_EXTENSIONS: &str = "pdf ps eps doc docx odt rtf xls xlsx csv png jpg jpeg gif svg dot zip \
                                  y yy g4 c h cc cpp hpp cs go java js kt ts";

impl Destination {
    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// What the extension of the file calls for.
    pub fn content(&self) -> Option<Content> {
        let extension = self.extension()?;
        Content::ALL.into_iter().find(|content| content.extensions().contains(&extension.as_str()))
    }

    /// Refuses to replace one of the `inputs` that the text was made from.
    pub fn deliver(&self, inputs: &[impl AsRef<Path>], content: Content, text: &str) -> Result<(), Failure> {
        let Some(path) = self.file() else { return output::print(text) };
        if files::is_behind_standard_input(path)
            || inputs.iter().any(|input| files::are_same(input.as_ref(), path))
        {
            let path = path.display();
            return Err(Failure::new(format!(
                "-o would replace {path}, which is the input; choose another file"
            )));
        }
        self.check_extension(content)?;
        match files::write(path, text.as_bytes()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Failure::io("write", path, &error))
            }
            _ => Ok(()),
        }
    }

    /// Fails if the name of the file promises another format. An unknown extension promises nothing.
    pub fn check_extension(&self, content: Content) -> Result<(), Failure> {
        let (Some(path), Some(extension)) = (self.file(), self.extension()) else { return Ok(()) };
        let is_foreign = FOREIGN_EXTENSIONS.split(' ').any(|foreign| foreign == extension);
        if self.content().map_or(!is_foreign, |promised| promised == content) {
            return Ok(());
        }
        let renamed = |extension| path.with_extension(extension).display().to_string();
        let advice = match (content, extension.as_str()) {
            (Content::Html | Content::Latex | Content::Markdown, "pdf") => {
                format!("for a PDF, write {0} and run `pdflatex {0}`", renamed("tex"))
            }
            _ => format!("name it {}", renamed(content.extensions()[0])),
        };
        Err(Failure::new(format!(
            "{} would hold {}, which its name does not say; {advice}",
            path.display(),
            content.name()
        )))
    }

    fn extension(&self) -> Option<String> {
        Some(self.file()?.extension()?.to_str()?.to_ascii_lowercase())
    }
}

impl Content {
    const ALL: [Self; 8] = [
        Self::Grammar,
        Self::Diff,
        Self::Rust,
        Self::Python,
        Self::Html,
        Self::Latex,
        Self::Markdown,
        Self::Json,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Grammar => "an .ll grammar",
            Self::Diff => "a diff",
            Self::Rust => "Rust",
            Self::Python => "Python",
            Self::Html => "HTML",
            Self::Latex => "LaTeX",
            Self::Markdown => "Markdown",
            Self::Json => "JSON",
            Self::Text => "plain text",
        }
    }

    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Grammar => &["ll"],
            Self::Diff => &["diff", "patch"],
            Self::Rust => &["rs"],
            Self::Python => &["py"],
            Self::Html => &["html", "htm"],
            Self::Latex => &["tex"],
            Self::Markdown => &["md", "markdown"],
            Self::Json => &["json"],
            Self::Text => &["txt"],
        }
    }
}
