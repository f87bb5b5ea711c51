//! Recognises the read-only copies of a file that an editor opens to show a diff or its history.

use tower_lsp::lsp_types::Url;

use super::adapter::uris;

/// A list of these, and not of the editable schemes, because any remote file system brings a new scheme.
const SCHEMES: [&str; 14] = [
    "diffview",
    "fugitive",
    "git",
    "git-graph",
    "gitlens",
    "gitsigns",
    "hg",
    "jj",
    "perforce",
    "pr",
    "review",
    "svn",
    "vscode-local-history",
    "vscode-scm",
];

/// Such a document gets no diagnostics, since they would repeat those of the file, and no fixes.
pub fn is_revision(uri: &Url) -> bool {
    let uri = uris::original(uri);
    uri.split_once(':')
        .is_some_and(|(scheme, _)| SCHEMES.iter().any(|known| scheme.eq_ignore_ascii_case(known)))
}
