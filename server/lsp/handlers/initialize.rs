//! The start of a session, and the workspace folders.

use serde_json::{Value, json};
use tower_lsp::lsp_types::request::RegisterCapability;
use tower_lsp::lsp_types::*;

use super::{actions, commands, presentation};
use crate::lsp::adapter::uris;
use crate::lsp::capabilities::Capabilities;
use crate::lsp::client::{Client, Initialization};
use crate::lsp::positions::Encoding;
use crate::lsp::queue::lock;
use crate::lsp::settings::{SECTION, Settings};

/// `params` is the JSON that the client sent, so a value that lsp-types does not know does no harm.
pub fn initialize(client: &Client, params: &Value) -> InitializeResult {
    let roots = match params["workspaceFolders"].as_array().filter(|folders| !folders.is_empty()) {
        Some(folders) => folders.iter().map(|folder| &folder["uri"]).collect(),
        None => vec![&params["rootUri"]],
    };
    *lock(&client.folders) =
        roots.into_iter().filter_map(|root| uris::to_path(&uris::parse(root.as_str()?))).collect();
    let settings = Settings::default().with(&params["initializationOptions"]);
    *lock(&client.settings) = settings;
    _ = client
        .initialization
        .set(Initialization { capabilities: Capabilities::of(&params["capabilities"]), settings });
    let server_info = ServerInfo { name: "llgram".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
    InitializeResult {
        capabilities: server_capabilities(client.capabilities()),
        server_info: Some(server_info),
    }
}

pub fn register_for_settings(client: &Client) {
    let registrations = vec![Registration {
        id: "settings".into(),
        method: "workspace/didChangeConfiguration".into(),
        register_options: Some(json!({ "section": SECTION })),
    }];
    drop(client.connection.request::<RegisterCapability>(RegistrationParams { registrations }));
}

pub fn change_folders(client: &Client, event: WorkspaceFoldersChangeEvent) {
    let paths =
        |folders: Vec<WorkspaceFolder>| folders.into_iter().filter_map(|folder| uris::to_path(&folder.uri));
    let mut folders = lock(&client.folders);
    for removed in paths(event.removed) {
        folders.retain(|folder| *folder != removed);
    }
    folders.extend(paths(event.added));
}

fn server_capabilities(client: &Capabilities) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..Default::default()
    };
    let completion = CompletionOptions { trigger_characters: Some(vec!["%".into()]), ..Default::default() };
    let actions = CodeActionOptions {
        code_action_kinds: Some(actions::KINDS.map(|(_, name)| CodeActionKind::new(name)).into()),
        resolve_provider: Some(true),
        ..Default::default()
    };
    let rename =
        RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    let semantic_tokens = SemanticTokensOptions {
        legend: SemanticTokensLegend {
            token_types: presentation::TOKEN_TYPES.map(|(_, name)| name.into()).into(),
            token_modifiers: presentation::TOKEN_MODIFIERS.map(Into::into).into(),
        },
        full: Some(SemanticTokensFullOptions::Bool(true)),
        range: Some(true),
        ..Default::default()
    };
    let commands = ExecuteCommandOptions {
        commands: commands::names(),
        work_done_progress_options: WorkDoneProgressOptions { work_done_progress: Some(true) },
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    ServerCapabilities {
        position_encoding: Some(match client.encoding {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
        }),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(completion),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        // The protocol allows these two options only if the client has said that it supports them.
        code_action_provider: Some(if client.action_literals { actions.into() } else { true.into() }),
        rename_provider: Some(if client.prepare_rename { OneOf::Right(rename) } else { OneOf::Left(true) }),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(true) }),
        document_formatting_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        call_hierarchy_provider: Some(true.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        semantic_tokens_provider: Some(semantic_tokens.into()),
        execute_command_provider: Some(commands),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..Default::default()
    }
}
