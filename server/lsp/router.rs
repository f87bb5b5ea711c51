//! Sends each method to its handler. A handler must reach its file's queue before its first await, to keep the order.

use std::sync::Arc;

use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use super::adapter::raw_results;
use super::client::Client;
use super::context::Context;
use super::handlers::{
    actions, commands, completion, initialize, lenses, navigation, presentation, symbols, view, whole_file,
};
use super::queue::lock;
use super::session::Session;
use super::settings::SECTION;

pub struct Router {
    session: Arc<Session>,
}

pub fn service() -> (LspService<Router>, ClientSocket) {
    let builder =
        LspService::build(|connection| Router { session: Arc::new(Session::new(Client::new(connection))) })
            .custom_method("window/workDoneProgress/cancel", Router::cancel_progress)
            .custom_method(raw_results::METHOD, Router::whole_file)
            .custom_method("llgram/view", Router::view);
    #[cfg(debug_assertions)]
    let builder = builder.custom_method("llgram/panic", Router::panic);
    builder.finish()
}

impl Router {
    async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        if let Some(cancellation) = lock(&self.session.client.running).get(&params.token) {
            cancellation.cancel();
        }
    }

    async fn whole_file(&self, params: raw_results::Params) -> Result<Option<String>> {
        whole_file::answer(&self.session, params).await
    }

    async fn view(&self, params: view::Params) -> Result<Value> {
        view::render(&self.session, params).await
    }

    /// For the tests: panics on the queue of a file that is open, and otherwise in the handler.
    #[cfg(debug_assertions)]
    async fn panic(&self, file: TextDocumentIdentifier) -> Result<()> {
        self.session.read::<()>(&file.uri, |_| panic!("asked to")).await?;
        panic!("asked to")
    }

    async fn at_position<T: Send + 'static>(
        &self,
        target: TextDocumentPositionParams,
        answer: impl FnOnce(&Context<'_>, Position) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.session.read(&target.text_document.uri, move |context| answer(context, target.position)).await
    }

    /// Some clients ask for the whole file where others ask for the visible lines.
    async fn in_range<T: Send + 'static>(
        &self,
        file: TextDocumentIdentifier,
        range: Range,
        answer: impl FnOnce(&Context<'_>, Range) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        const MAX_VISIBLE_LINES: u32 = 500;
        if range.start.line.abs_diff(range.end.line) > MAX_VISIBLE_LINES {
            self.session.read_replica(&file.uri, move |context| answer(context, range)).await
        } else {
            self.session.read(&file.uri, move |context| Some(answer(context, range))).await
        }
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Router {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        // The adapter has moved the whole request into this field.
        Ok(initialize::initialize(&self.session.client, &params.initialization_options.unwrap_or_default()))
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.session.client.capabilities().configuration_registration {
            initialize::register_for_settings(&self.session.client);
        }
        if self.session.client.capabilities().configuration {
            self.session.pull_settings();
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        if self.session.client.capabilities().configuration && !params.settings[SECTION].is_object() {
            self.session.pull_settings();
        } else {
            self.session.configure(&params.settings);
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        initialize::change_folders(&self.session.client, params.event);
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
        let target = params.text_document_position_params;
        presentation::hover(&self.session, &target.text_document.uri, target.position).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let trigger = params.context.map(|context| context.trigger_kind);
        let is_refresh = trigger == Some(CompletionTriggerKind::TRIGGER_FOR_INCOMPLETE_COMPLETIONS);
        let answer = move |context: &Context<'_>, position| completion::list(context, position, is_refresh);
        Ok(self.at_position(params.text_document_position, answer).await?.map(Into::into))
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.at_position(params.text_document_position_params, navigation::definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let with_heads = params.context.include_declaration;
        let answer =
            move |context: &Context<'_>, position| navigation::references(context, position, with_heads);
        self.at_position(params.text_document_position, answer).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at_position(params.text_document_position_params, navigation::highlights).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.at_position(params, navigation::prepare_rename).await?.transpose()
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let target = params.text_document_position;
        let Some(snapshot) = self.session.snapshot(&target.text_document.uri).await? else { return Ok(None) };
        let edit =
            snapshot.work(move |context, _| navigation::rename(context, target.position, &params.new_name));
        edit.await?.map(Some)
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.at_position(params.text_document_position_params, navigation::prepare_calls).await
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
        let answer = move |context: &Context<'_>| {
            Some(
                params
                    .positions
                    .into_iter()
                    .map(|position| presentation::selection(context, position))
                    .collect(),
            )
        };
        self.session.read(&params.text_document.uri, answer).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.in_range(params.text_document, params.range, |context, range| {
            presentation::semantic_tokens(context, context.positions.offsets(range)).into()
        })
        .await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.in_range(params.text_document, params.range, presentation::inlay_hints).await
    }

    async fn code_lens_resolve(&self, lens: CodeLens) -> Result<CodeLens> {
        lenses::resolve(&self.session, lens).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        actions::list(&self.session, params).await
    }

    async fn code_action_resolve(&self, action: CodeAction) -> Result<CodeAction> {
        Ok(actions::resolve(&self.session, action).await)
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(&self.session, params).await.map(|()| None)
    }
}
