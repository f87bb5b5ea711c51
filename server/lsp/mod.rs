//! The language server.

use std::process::ExitCode;

pub fn serve() -> ExitCode {
    ExitCode::from(2)
}
