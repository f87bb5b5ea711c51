//! Sends each method to where it is answered. A handler reaches its file's queue before its first await.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::RegisterCapability;
use tower_lsp::lsp_types::*;
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use super::abilities::Abilities;
use super::context::Context;
use super::presentation::LensTicket;
use super::queue::lock;
use super::session::{Session, Start};
use super::settings::{SECTION, Settings};
use super::{actions, bulk, commands, internal_error, navigation, presentation, symbols, view};

pub struct Router {
    session: Arc<Session>,
    is_shut_down: AtomicBool,
}

pub fn service() -> (LspService<Router>, ClientSocket) {
    let router = |client| Router { session: Arc::new(Session::new(client)), is_shut_down: false.into() };
    let builder = LspService::build(router)
        .custom_method("window/workDoneProgress/cancel", Router::cancel_progress)
        .custom_method(bulk::METHOD, Router::bulk)
        .custom_method("llgram/view", Router::view);
    #[cfg(debug_assertions)]
    let builder = builder.custom_method("llgram/panic", Router::panic);
    builder.finish()
}

impl Router {
    pub fn is_shut_down(&self) -> bool {
        self.is_shut_down.load(Ordering::Relaxed)
    }

    async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        if let Some(cancellation) = lock(&self.session.running).get(&params.token) {
            cancellation.cancel();
        }
    }

    async fn bulk(&self, params: bulk::Params) -> Result<Option<String>> {
        bulk::answer(&self.session, params).await
    }

    async fn view(&self, params: view::Params) -> Result<view::Page> {
        view::render(&self.session, params).await
    }

    /// For the tests: panics on the queue of a file that is open, and otherwise in the handler.
    #[cfg(debug_assertions)]
    async fn panic(&self, file: TextDocumentIdentifier) -> Result<()> {
        self.session.read::<()>(&file.uri, |_| panic!("asked to")).await?;
        panic!("asked to")
    }

    async fn at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        question: impl FnOnce(&Context<'_>, Position) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.session.read(&place.text_document.uri, move |context| question(context, place.position)).await
    }

    async fn about<T: Send + 'static>(
        &self,
        file: TextDocumentIdentifier,
        question: impl FnOnce(&Context<'_>) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        self.session.read(&file.uri, |context| Some(question(context))).await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Router {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(&params.capabilities);
        let capabilities = abilities.offer().map_err(|_| internal_error())?;
        let settings = Settings::default().with(&params.initialization_options.unwrap_or_default());
        let roots: Vec<Url> = match params.workspace_folders {
            Some(folders) => folders.into_iter().map(|folder| folder.uri).collect(),
            None => params.root_uri.into_iter().collect(),
        };
        let folders = roots.iter().filter_map(|root| root.to_file_path().ok()).collect();
        self.session.begin(Start { abilities, settings, folders });
        let server_info =
            ServerInfo { name: "llgram".into(), version: Some(env!("CARGO_PKG_VERSION").into()) };
        Ok(InitializeResult { capabilities, server_info: Some(server_info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.session.abilities().configuration_registration {
            let registrations = vec![Registration {
                id: "settings".into(),
                method: "workspace/didChangeConfiguration".into(),
                register_options: Some(json!({ "section": SECTION })),
            }];
            drop(self.session.ask::<RegisterCapability>(RegistrationParams { registrations }));
        }
        if self.session.abilities().configuration {
            self.session.pull_settings();
        }
    }

    async fn shutdown(&self) -> Result<()> {
        self.is_shut_down.store(true, Ordering::Relaxed);
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        if self.session.abilities().configuration && !params.settings[SECTION].is_object() {
            self.session.pull_settings();
        } else {
            self.session.configure(&params.settings);
        }
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session.open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.session.change(&params.text_document.uri, params.text_document.version, params.content_changes);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session.close(params.text_document.uri);
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let place = params.text_document_position_params;
        presentation::hover(&self.session, &place.text_document.uri, place.position).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        Ok(self.at(params.text_document_position, presentation::completions).await?.map(Into::into))
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, navigation::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let with_definitions = params.context.include_declaration;
        self.at(params.text_document_position, move |context, position| {
            navigation::references(context, position, with_definitions)
        })
        .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, navigation::highlights).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.at(params, navigation::prepare_rename).await?.transpose()
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let place = params.text_document_position;
        let Some(snapshot) = self.session.snapshot(&place.text_document.uri).await? else { return Ok(None) };
        snapshot
            .work(move |context, _| navigation::rename(context, place.position, &params.new_name))
            .await?
            .map(Some)
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.at(params.text_document_position_params, navigation::prepare_calls).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        let CallHierarchyItem { uri, name, .. } = params.item;
        self.session.read(&uri, move |context| navigation::incoming_calls(context, &name)).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        let CallHierarchyItem { uri, name, .. } = params.item;
        self.session.read(&uri, move |context| navigation::outgoing_calls(context, &name)).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        symbols::in_workspace(&self.session, params.query).await.map(Some)
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.about(params.text_document, move |context| {
            params.positions.into_iter().map(|position| presentation::selection(context, position)).collect()
        })
        .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.about(params.text_document, move |context| {
            presentation::semantic_tokens(context, context.positions.offsets(params.range)).into()
        })
        .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.about(params.text_document, move |context| presentation::inlay_hints(context, params.range))
            .await
    }

    async fn code_lens_resolve(&self, lens: CodeLens) -> Result<CodeLens> {
        let Ok(LensTicket(uri)) = serde_json::from_value(lens.data.clone().unwrap_or_default()) else {
            return Ok(lens);
        };
        let resolved =
            self.session.read(&uri, move |context| presentation::resolve_lens(context, lens.range));
        resolved.await?.ok_or_else(Error::content_modified)
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        actions::list(&self.session, params).await
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        actions::resolve(&self.session, action).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(&self.session, params).await.map(|()| None)
    }
}
