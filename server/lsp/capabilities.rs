//! The client capabilities that change what the server sends.

use serde_json::{Value, json};

use super::positions::Encoding;

#[derive(Clone, Debug, Default)]
pub struct Capabilities {
    pub encoding: Encoding,
    pub markdown_hover: bool,
    pub related_information: bool,
    pub diagnostic_tags: bool,
    pub status: bool,
    pub outcome: bool,
    pub explicit_completion: bool,
    pub message_buttons: bool,
    pub show_document: bool,
    pub create_files: bool,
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
    pub fn of(client: &Value) -> Self {
        let at = |path: &str| client.pointer(path).unwrap_or(&Value::Null);
        let can = |path: &str| at(path) == true;
        let lists =
            |path: &str, wanted: Value| at(path).as_array().is_some_and(|list| list.contains(&wanted));
        let hover_formats = at("/textDocument/hover/contentFormat").as_array().into_iter().flatten();
        let mut known_formats = hover_formats.filter(|&format| format == "markdown" || format == "plaintext");
        Self {
            encoding: if lists("/general/positionEncodings", json!("utf-8")) {
                Encoding::Utf8
            } else {
                Encoding::Utf16
            },
            markdown_hover: known_formats.next().is_some_and(|format| format == "markdown"),
            related_information: can("/textDocument/publishDiagnostics/relatedInformation"),
            diagnostic_tags: lists("/textDocument/publishDiagnostics/tagSupport/valueSet", json!(1)),
            status: can("/experimental/llgramStatus"),
            outcome: can("/experimental/llgramOutcome"),
            explicit_completion: can("/experimental/llgramExplicitCompletion"),
            message_buttons: at("/window/showMessage/messageActionItem").is_object(),
            show_document: can("/window/showDocument/support"),
            create_files: lists("/workspace/workspaceEdit/resourceOperations", json!("create")),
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
