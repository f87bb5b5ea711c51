//! What the client can do, and what the server offers it.

use serde_json::{Value, json};
use tower_lsp::lsp_types::{ClientCapabilities, ServerCapabilities};

use super::positions::Unit;
use super::{commands, presentation};

#[derive(Clone, Debug, Default)]
pub struct Abilities {
    pub unit: Unit,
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
    pub most_folds: Option<usize>,
    pub progress: bool,
    pub configuration: bool,
    pub configuration_registration: bool,
    pub hint_refresh: bool,
    pub lens_refresh: bool,
}

impl Abilities {
    pub fn of(client: &ClientCapabilities) -> Self {
        let client = serde_json::to_value(client).unwrap_or_default();
        let at = |path: &str| client.pointer(path).unwrap_or(&Value::Null);
        let can = |path: &str| at(path) == true;
        let lists =
            |path: &str, wanted: Value| at(path).as_array().is_some_and(|list| list.contains(&wanted));
        Self {
            unit: if lists("/general/positionEncodings", json!("utf-8")) { Unit::Utf8 } else { Unit::Utf16 },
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
            most_folds: at("/textDocument/foldingRange/rangeLimit").as_u64().map(|limit| limit as usize),
            progress: can("/window/workDoneProgress"),
            configuration: can("/workspace/configuration"),
            configuration_registration: can("/workspace/didChangeConfiguration/dynamicRegistration"),
            hint_refresh: can("/workspace/inlayHint/refreshSupport"),
            lens_refresh: can("/workspace/codeLens/refreshSupport"),
        }
    }

    pub fn offer(&self) -> serde_json::Result<ServerCapabilities> {
        // The protocol allows options only to a client that has said that it reads them.
        let options_if = |is_read: bool, options: Value| if is_read { options } else { json!(true) };
        serde_json::from_value(json!({
            "positionEncoding": if self.unit == Unit::Utf8 { "utf-8" } else { "utf-16" },
            "textDocumentSync": { "openClose": true, "change": 2 },
            "hoverProvider": true,
            "completionProvider": { "triggerCharacters": ["%"] },
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "codeActionProvider": options_if(self.action_literals, json!({
                "codeActionKinds":
                    ["quickfix", "refactor.rewrite", "refactor.inline", "refactor.extract", "source.fixAll"],
                "resolveProvider": true,
            })),
            "codeLensProvider": { "resolveProvider": true },
            "documentFormattingProvider": true,
            "renameProvider": options_if(self.prepare_rename, json!({ "prepareProvider": true })),
            "foldingRangeProvider": true,
            "selectionRangeProvider": true,
            "callHierarchyProvider": true,
            "inlayHintProvider": true,
            "semanticTokensProvider": {
                "legend": {
                    "tokenTypes": presentation::TOKEN_TYPES.map(|(_, name)| name),
                    "tokenModifiers": presentation::TOKEN_MODIFIERS,
                },
                "full": true,
                "range": true,
            },
            "executeCommandProvider": { "commands": commands::ALL, "workDoneProgress": true },
        }))
    }
}
