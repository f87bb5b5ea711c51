//! The editor at the other end: its capabilities, its settings, and the requests that the server sends to it.

use std::path::PathBuf;
use std::sync::{Mutex, OnceLock};

use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::request::ApplyWorkspaceEdit;
use tower_lsp::lsp_types::{ApplyWorkspaceEditParams, ProgressToken, WorkspaceEdit};

use super::adapter::output::Connection;
use super::capabilities::Capabilities;
use super::settings::Settings;
use crate::common::Cancellation;

pub struct Client {
    pub connection: Connection,
    pub initialization: OnceLock<Initialization>,
    pub settings: Mutex<Settings>,
    pub folders: Mutex<Vec<PathBuf>>,
    /// The work behind each progress bar, which the user can cancel.
    pub running: Mutex<FxHashMap<ProgressToken, Cancellation>>,
}

/// What the client said in `initialize`.
#[derive(Default)]
pub struct Initialization {
    pub capabilities: Capabilities,
    pub settings: Settings,
}

impl Client {
    pub fn new(connection: tower_lsp::Client) -> Self {
        let (initialization, settings, folders, running) = Default::default();
        Self { connection: Connection(connection), initialization, settings, folders, running }
    }

    pub fn initialization(&self) -> &Initialization {
        self.initialization.get_or_init(Initialization::default)
    }

    pub fn capabilities(&self) -> &Capabilities {
        &self.initialization().capabilities
    }

    /// Fails with the reason if the editor says that it did not apply the edit.
    pub async fn apply_edit(&self, label: &str, edit: WorkspaceEdit) -> Result<(), String> {
        let params = ApplyWorkspaceEditParams { label: Some(label.into()), edit };
        match self.connection.request::<ApplyWorkspaceEdit>(params).await {
            Ok(reply) if !reply.applied => {
                let reason = reply.failure_reason.map(|reason| format!(" ({reason})")).unwrap_or_default();
                Err(format!("the editor did not apply the edit{reason}"))
            }
            _ => Ok(()),
        }
    }
}
