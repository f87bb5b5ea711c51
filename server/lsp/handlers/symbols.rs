//! The rules and tokens of a file, and of the whole workspace.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use futures::future::join_all;
use rustc_hash::FxHashSet;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{DocumentSymbol, DocumentSymbolResponse, SymbolInformation, SymbolKind, Url};
use walkdir::{DirEntry, WalkDir};

use crate::document::Document;
use crate::ide::completion::match_rank;
use crate::ide::outline::{self, Entry};
use crate::lsp::adapter::uris;
use crate::lsp::background::run_in_background;
use crate::lsp::context::Context;
use crate::lsp::queue::lock;
use crate::lsp::revisions::is_revision;
use crate::lsp::session::Session;
use crate::syntax::encoding;

const MAX_RESULTS: usize = 256;

/// A search of the folders stops at these, since a checkout of LLVM has 40,000 `.ll` files.
const MAX_ENTRIES: usize = 20_000;
const MAX_BYTES: u64 = 4 << 20;

#[expect(deprecated, reason = "the field `deprecated` has to be given")]
pub fn in_document(context: &Context<'_>) -> DocumentSymbolResponse {
    let entries = outline::entries(context.document).into_iter();
    if !context.capabilities.symbol_hierarchy {
        return entries.map(|entry| information(context, entry)).collect::<Vec<_>>().into();
    }
    let symbol = |entry: Entry| DocumentSymbol {
        kind: kind(&entry),
        detail: Some(outline::detail(context.document, &entry)).filter(|detail| !detail.is_empty()),
        range: context.positions.range(&entry.target.whole),
        selection_range: context.positions.range(&entry.target.name),
        name: entry.name,
        tags: None,
        deprecated: None,
        children: None,
    };
    entries.map(symbol).collect::<Vec<_>>().into()
}

/// The best matches in the open files, and in the other grammars under the workspace's folders.
pub async fn in_workspace(session: &Session, query: String) -> Result<Vec<SymbolInformation>> {
    let open = session.open_files();
    let asked = open.iter().filter(|uri| !is_revision(uri)).map(|uri| {
        let query = query.clone();
        session.read_replica(uri, move |context| matches(context, &query))
    });
    let mut found: Vec<_> = join_all(asked).await.into_iter().flatten().flatten().flatten().collect();

    let client = Arc::clone(&session.client);
    let searched = run_in_background(move |cancellation| {
        let open: Vec<_> = open.iter().filter_map(uris::to_path).collect();
        let folders = lock(&client.folders).clone();
        let saved = grammar_files(&folders).filter(|path| !open.contains(path));
        for (uri, document) in
            saved.take_while(|_| !cancellation.is_cancelled()).filter_map(|path| read(&path))
        {
            found.extend(matches(&Context::new(&client, &uri, 0, &document), &query));
        }
        found.sort_by_key(|(match_rank, _)| *match_rank);
        found.into_iter().take(MAX_RESULTS).map(|(_, symbol)| symbol).collect()
    });
    searched.await
}

fn matches(context: &Context<'_>, query: &str) -> Vec<(u8, SymbolInformation)> {
    let entries = outline::entries(context.document).into_iter();
    let mut matching: Vec<_> =
        entries.filter_map(|entry| Some((match_rank(query, &entry.name)?, entry))).collect();
    matching.sort_by_key(|(match_rank, _)| *match_rank);
    matching.truncate(MAX_RESULTS);
    matching.into_iter().map(|(match_rank, entry)| (match_rank, information(context, entry))).collect()
}

fn grammar_files(folders: &[PathBuf]) -> impl Iterator<Item = PathBuf> {
    let is_searched = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !(name.starts_with('.') || name == "target" || name == "node_modules")
    };
    let entries = folders.iter().flat_map(move |folder| {
        WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_searched)
    });
    // Folders may be nested.
    let (mut bytes_left, mut seen) = (MAX_BYTES, FxHashSet::default());
    entries.take(MAX_ENTRIES).flatten().filter_map(move |entry| {
        (entry.file_type().is_file() && entry.path().extension()? == "ll").then_some(())?;
        seen.insert(entry.path().to_owned()).then_some(())?;
        bytes_left = bytes_left.checked_sub(entry.metadata().ok()?.len())?;
        Some(entry.into_path())
    })
}

fn read(path: &Path) -> Option<(Url, Document)> {
    let (text, _) = encoding::decode(&std::fs::read(path).ok()?).ok()?;
    Some((Url::from_file_path(path).ok()?, Document::new(&text)))
}

#[expect(deprecated, reason = "the field `deprecated` has to be given")]
fn information(context: &Context<'_>, entry: Entry) -> SymbolInformation {
    SymbolInformation {
        kind: kind(&entry),
        location: context.location(&entry.target.whole),
        name: entry.name,
        tags: None,
        deprecated: None,
        container_name: None,
    }
}

/// Two of the kinds that every client knows.
fn kind(entry: &Entry) -> SymbolKind {
    if entry.is_rule { SymbolKind::FUNCTION } else { SymbolKind::CONSTANT }
}
