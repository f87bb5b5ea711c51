//! No import cycles between the files of `server/ide/` and `server/lsp/`.
//!
//! A file depends on the file that defines each item that it names. Re-exports are followed, and a
//! `mod` declaration is no dependency.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::command::root;

/// Such as `["ide", "hover", "sets"]`.
type Path = Vec<String>;

#[derive(Default)]
struct Module {
    /// Each name that a `use` binds, and its path.
    imports: BTreeMap<String, Path>,
    /// Those paths, and the qualified paths in the code.
    paths: Vec<Path>,
}

type Modules = BTreeMap<Path, Module>;

/// Identifiers, `::` and single characters, without line comments and literals.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let through =
            |start: usize, end: &str| text[start..].find(end).map_or(text.len(), |at| start + at + end.len());
        let (length, is_kept) = match text.as_bytes() {
            [b'/', b'/', ..] => (through(2, "\n"), false),
            [b'r', b'#', b'"', ..] => (through(3, "\"#"), false),
            [b'r', b'"', ..] => (through(2, "\""), false),
            [b'\'', b'"', b'\'', ..] => (3, false),
            [b'"', rest @ ..] => {
                let mut end = 0;
                while rest[end] != b'"' {
                    end += if rest[end] == b'\\' { 2 } else { 1 };
                }
                (end + 2, false)
            }
            [b':', b':', ..] => (2, true),
            _ if is_in_name(first) => (text.find(|next| !is_in_name(next)).unwrap_or(text.len()), true),
            _ => (first.len_utf8(), !first.is_whitespace()),
        };
        if is_kept {
            tokens.push(&text[..length]);
        }
        text = &text[length..];
    }
    tokens
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn parse(text: &str) -> Module {
    let (tokens, mut module) = (tokens(text), Module::default());
    let is_name = |token: &str| token.starts_with(is_in_name);
    let mut index = 0;
    while index < tokens.len() {
        if tokens[index] == "use" && tokens[index + 1] != "<" {
            let end = index + tokens[index..].iter().position(|&token| token == ";").unwrap();
            parse_use(&tokens[index + 1..=end], &mut module);
            index = end;
        } else if is_name(tokens[index]) {
            let mut path = vec![tokens[index].to_owned()];
            while tokens.get(index + 1) == Some(&"::") && is_name(tokens[index + 2]) {
                index += 2;
                path.push(tokens[index].into());
            }
            if path.len() > 1 {
                module.paths.push(path);
            }
        }
        index += 1;
    }
    module
}

fn parse_use(tokens: &[&str], module: &mut Module) {
    let (mut path, mut group_starts, mut name) = (Path::new(), vec![0], None::<String>);
    for (index, &token) in tokens.iter().enumerate() {
        match token {
            "::" | "as" => {}
            "{" => group_starts.push(path.len()),
            "," | "}" | ";" => {
                if let Some(name) = name.take() {
                    module.imports.insert(name, path.clone());
                    module.paths.push(path.clone());
                }
                if token == "}" {
                    group_starts.pop();
                }
                path.truncate(*group_starts.last().unwrap());
            }
            "self" if !path.is_empty() => name = path.last().cloned(),
            _ => {
                if index == 0 || tokens[index - 1] != "as" {
                    path.push(token.into());
                }
                name = Some(token.into());
            }
        }
    }
}

/// The module that defines the item at `path`, seen from `from`. `None` if the path names a module.
fn definer(modules: &Modules, from: &[String], path: &[String]) -> Option<Path> {
    let (first, rest) = path.split_first()?;
    let child = [from, &path[..1]].concat();
    let import = modules.get(from).and_then(|module| module.imports.get(first));
    match (first.as_str(), import) {
        ("crate", _) => definer(modules, &[], rest),
        ("self", _) => definer(modules, from, rest),
        ("super", _) => definer(modules, &from[..from.len() - 1], rest),
        // A function may have the name of its module.
        _ if modules.contains_key(&child) && (import.is_none() || !rest.is_empty()) => {
            definer(modules, &child, rest)
        }
        (_, Some(import)) if import[0] != *first || modules.contains_key(&child) => {
            definer(modules, from, &[import, rest].concat())
        }
        _ => Some(from.to_vec()),
    }
}

/// Each import that lies on a cycle.
fn cyclic_imports(modules: &Modules) -> Vec<String> {
    let dependencies = |from: &Path| -> BTreeSet<Path> {
        let definers = modules[from].paths.iter().filter_map(|path| definer(modules, from, path));
        definers.filter(|to| to != from && modules.contains_key(to)).collect()
    };
    let graph: BTreeMap<_, _> = modules.keys().map(|from| (from, dependencies(from))).collect();
    let reaches = |start: &Path, goal: &Path| {
        let (mut seen, mut stack) = (BTreeSet::new(), vec![start]);
        while let Some(next) = stack.pop() {
            stack.extend(graph[next].iter().filter(|&to| seen.insert(to)));
        }
        seen.contains(goal)
    };
    let edges = graph.iter().flat_map(|(&from, targets)| targets.iter().map(move |to| (from, to)));
    let cyclic = edges.filter(|(from, to)| reaches(to, from));
    cyclic.map(|(from, to)| format!("{} -> {}", from.join("::"), to.join("::"))).collect()
}

fn module_path(file: &str) -> Path {
    let parts = file.trim_end_matches(".rs").split(['/', '\\']);
    parts.filter(|&part| part != "mod").map(String::from).collect()
}

#[test]
fn the_files_of_ide_and_lsp_have_no_import_cycle() {
    let (server, mut modules) = (root().join("server"), Modules::new());
    for entry in ["ide", "lsp"].into_iter().flat_map(|folder| walkdir::WalkDir::new(server.join(folder))) {
        let file = entry.unwrap().into_path();
        if file.extension().is_some_and(|extension| extension == "rs") {
            let path = module_path(file.strip_prefix(&server).unwrap().to_str().unwrap());
            modules.insert(path, parse(&std::fs::read_to_string(file).unwrap()));
        }
    }
    let cyclic = cyclic_imports(&modules);
    assert!(cyclic.is_empty(), "these imports lie on cycles:\n{}", cyclic.join("\n"));
}

#[test]
fn a_cycle_is_found_through_a_re_export_and_a_qualified_path() {
    let files = [
        ("ide/mod.rs", "mod a; mod b; mod c; pub use a::{self as first, Item};"),
        ("ide/a.rs", "use crate::ide::{b::{self}}; fn f() { b::g(\"super::c::h\") } // super::c::h"),
        ("ide/b.rs", "fn g(_: super::Item) {}"),
        ("ide/c.rs", "use super::Item;"),
    ];
    let modules = files.into_iter().map(|(file, text)| (module_path(file), parse(text))).collect();
    assert_eq!(cyclic_imports(&modules), ["ide::a -> ide::b", "ide::b -> ide::a"]);
}
