//! Keeps the imports of `server/` one-way, as `docs/architecture.md` draws them.

use std::fs;

use crate::support::command::root;

/// A folder may use only those in later rows.
const ROWS: [&[&str]; 11] = [
    &["cli"],
    &["lsp"],
    &["ide"],
    &["report", "generate"],
    &["import", "compare"],
    &["document"],
    &["rewrite", "run"],
    &["analysis"],
    &["grammar"],
    &["syntax"],
    &["common"],
];

/// Each Rust file under `server/` that lies in a folder: that folder, its path and its text.
fn sources() -> Vec<(String, String, String)> {
    let server = root().join("server");
    let files =
        walkdir::WalkDir::new(&server).min_depth(2).into_iter().map(|entry| entry.unwrap().into_path());
    let describe = |path: std::path::PathBuf| {
        let relative = path.strip_prefix(&server).unwrap();
        let folder = relative.iter().next().unwrap().to_str().unwrap().to_owned();
        (folder, relative.display().to_string(), fs::read_to_string(&path).unwrap())
    };
    files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).map(describe).collect()
}

fn row(folder: &str) -> usize {
    ROWS.iter().position(|row| row.contains(&folder)).unwrap_or_else(|| panic!("`{folder}` is in no row"))
}

#[test]
fn a_folder_imports_only_from_below() {
    for (folder, path, text) in sources() {
        for rest in text.split("crate::").skip(1) {
            let used = rest.split(|character: char| !character.is_ascii_lowercase()).next().unwrap();
            assert!(used == folder || row(used) > row(&folder), "{path} uses `{used}`");
        }
    }
}

#[test]
fn only_the_front_ends_do_input_and_output_and_only_one_knows_the_protocol() {
    for (folder, path, text) in sources() {
        let banned: &[&str] = match folder.as_str() {
            "lsp" => &[],
            "cli" => &["tower_lsp", "tokio"],
            // The parsers that it writes read their own input.
            "generate" => &["tower_lsp", "tokio", "std::fs"],
            "grammar" | "analysis" | "rewrite" => {
                &["tower_lsp", "tokio", "std::fs", "println!", "syntax::Span", "TextEdit", "SyntaxTree"]
            }
            _ => &["tower_lsp", "tokio", "std::fs", "println!"],
        };
        for name in banned {
            assert!(!text.contains(name), "{path} uses `{name}`");
        }
    }
}
