//! Where the translation of a Bison, ANTLR or W3C grammar goes.
//!
//! Text that was pasted into a `.ll` file or an unnamed buffer is replaced. Any other file belongs to its own
//! tool, so it is left as it is, and the translation becomes a new `.ll` file beside it.

use std::path::Path;

use serde_json::json;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::request::ShowDocument;
use tower_lsp::lsp_types::{
    Command, CreateFile, DocumentChangeOperation, DocumentChanges, OneOf,
    OptionalVersionedTextDocumentIdentifier, Range, ResourceOp, ShowDocumentParams, TextDocumentEdit,
    TextEdit, Url, WorkspaceEdit,
};

use crate::ide::{Outcome, Progress, import_offer, wording};
use crate::lsp::adapter::uris;
use crate::lsp::client::Client;
use crate::lsp::context::Context;
use crate::lsp::progress::run_with_progress;
use crate::lsp::reports::Report;
use crate::lsp::session::Session;

pub const COMMAND: &str = "llgram.import";
pub const TITLE: &str = "Import";

pub fn command(title: String, uri: &Url) -> Command {
    Command::new(title, COMMAND.into(), Some(vec![json!(uri)]))
}

pub fn needs_new_file(uri: &Url) -> bool {
    let uri = uris::original(uri);
    !uri.starts_with("untitled:") && Path::new(&*uri).extension().is_some_and(|extension| extension != "ll")
}

pub async fn into_new_file(session: &Session, uri: &Url) -> Result<()> {
    let work = |context: &Context<'_>, progress: &mut Progress<'_>| {
        import_offer::translate(context.document, progress)
    };
    let created =
        match run_with_progress(session.snapshot_of_open(uri).await?, TITLE.into(), None, work).await? {
            Ok(outcome) => create(&session.client, uri, outcome).await,
            Err(reason) => Err(reason),
        };
    created.unwrap_or_else(|reason| Report::failure(uri, TITLE, &reason)).show(&session.client).await;
    Ok(())
}

async fn create(client: &Client, source: &Url, outcome: Outcome) -> std::result::Result<Report, String> {
    if !client.capabilities().create_files {
        return Err("this editor does not let a server create a file: run `llgram import`".into());
    }
    let (Outcome { edits, mut notes }, target) = (outcome, free_name(source));
    // Without options, the editor refuses to overwrite a file.
    let create = CreateFile { uri: target.clone(), options: None, annotation_id: None };
    let write = TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier { uri: target.clone(), version: None },
        edits: edits
            .into_iter()
            .map(|edit| OneOf::Left(TextEdit::new(Range::default(), edit.text)))
            .collect(),
    };
    let changes =
        vec![DocumentChangeOperation::Op(ResourceOp::Create(create)), DocumentChangeOperation::Edit(write)];
    let edit =
        WorkspaceEdit { document_changes: Some(DocumentChanges::Operations(changes)), ..Default::default() };
    client.apply_edit(TITLE, edit).await?;

    if client.capabilities().show_document {
        let params = ShowDocumentParams {
            uri: target.clone(),
            external: None,
            take_focus: Some(true),
            selection: None,
        };
        drop(client.connection.request::<ShowDocument>(params));
    }
    let name = uris::to_path(&target).and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()));
    let name = name.unwrap_or_else(|| uris::original(&target).into());
    let summary = format!("{}. It is in {}", notes.pop().unwrap_or_default(), wording::code(&name));
    Ok(Report::message(&target, TITLE, summary, notes))
}

/// `a.y` gives `a.ll`, or `a-2.ll` if that exists.
fn free_name(source: &Url) -> Url {
    let source = uris::original(source);
    let stem = source.rsplit_once('.').map_or(&*source, |(stem, _)| stem);
    let (mut target, mut number) = (uris::parse(&format!("{stem}.ll")), 1);
    while uris::to_path(&target).is_some_and(|path| path.exists()) {
        number += 1;
        target = uris::parse(&format!("{stem}-{number}.ll"));
    }
    target
}
