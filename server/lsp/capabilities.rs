//! The client capabilities that change what the server sends.

use serde_json::{Value, json};
use tower_lsp::lsp_types::ClientCapabilities;

use super::positions::Encoding;

#[derive(Clone, Debug, Default)]
pub struct Capabilities {
    pub encoding: Encoding,
    pub markdown_hover: bool,
    pub related_information: bool,
    pub diagnostic_tags: bool,
    pub status: bool,
    pub action_literals: bool,
    pub action_resolve: bool,
    pub disabled_actions: bool,
    pub apply_edit: bool,
    pub versioned_edits: bool,
    pub prepare_rename: bool,
    pub definition_links: bool,
    pub symbol_hierarchy: bool,
    pub max_folds: Option<usize>,
    pub progress: bool,
    pub configuration: bool,
    pub configuration_registration: bool,
    pub hint_refresh: bool,
    pub lens_refresh: bool,
}

impl Capabilities {
    pub fn of(client: &ClientCapabilities) -> Self {
        let client = serde_json::to_value(client).unwrap_or_default();
        let at = |path: &str| client.pointer(path).unwrap_or(&Value::Null);
        let can = |path: &str| at(path) == true;
        let lists =
            |path: &str, wanted: Value| at(path).as_array().is_some_and(|list| list.contains(&wanted));
        Self {
            encoding: if lists("/general/positionEncodings", json!("utf-8")) {
                Encoding::Utf8
            } else {
                Encoding::Utf16
            },
            markdown_hover: at("/textDocument/hover/contentFormat/0") == "markdown",
            related_information: can("/textDocument/publishDiagnostics/relatedInformation"),
            diagnostic_tags: lists("/textDocument/publishDiagnostics/tagSupport/valueSet", json!(1)),
            status: can("/experimental/llgramStatus"),
            action_literals: at("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            action_resolve: lists("/textDocument/codeAction/resolveSupport/properties", json!("edit")),
            disabled_actions: can("/textDocument/codeAction/disabledSupport"),
            apply_edit: can("/workspace/applyEdit"),
            versioned_edits: can("/workspace/workspaceEdit/documentChanges"),
            prepare_rename: can("/textDocument/rename/prepareSupport"),
            definition_links: can("/textDocument/definition/linkSupport"),
            symbol_hierarchy: can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            max_folds: at("/textDocument/foldingRange/rangeLimit").as_u64().map(|limit| limit as usize),
            progress: can("/window/workDoneProgress"),
            configuration: can("/workspace/configuration"),
            configuration_registration: can("/workspace/didChangeConfiguration/dynamicRegistration"),
            hint_refresh: can("/workspace/inlayHint/refreshSupport"),
            lens_refresh: can("/workspace/codeLens/refreshSupport"),
        }
    }
}
