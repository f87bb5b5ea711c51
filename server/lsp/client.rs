//! The editor at the other end: its capabilities, its settings, and the requests that the server sends to it.

use std::path::PathBuf;
use std::sync::{Mutex, OnceLock};

use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::ProgressToken;

use super::adapter::output::Connection;
use super::capabilities::Capabilities;
use super::settings::Settings;
use crate::common::Cancellation;

pub struct Client {
    pub connection: Connection,
    pub initialization: OnceLock<Initialization>,
    pub settings: Mutex<Settings>,
    /// The work behind each progress bar, which the user can cancel.
    pub running: Mutex<FxHashMap<ProgressToken, Cancellation>>,
}

/// What the client said in `initialize`.
#[derive(Default)]
pub struct Initialization {
    pub capabilities: Capabilities,
    pub settings: Settings,
    pub folders: Vec<PathBuf>,
}

impl Client {
    pub fn new(connection: tower_lsp::Client) -> Self {
        let (initialization, settings, running) = Default::default();
        Self { connection: Connection(connection), initialization, settings, running }
    }

    pub fn initialization(&self) -> &Initialization {
        self.initialization.get_or_init(Initialization::default)
    }

    pub fn capabilities(&self) -> &Capabilities {
        &self.initialization().capabilities
    }
}
