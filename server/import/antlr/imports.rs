//! Joins the files of a grammar in the way that ANTLR's `import` and `tokenVocab` do.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Entry, File};
use crate::grammar::DEFAULT_MODE;
use crate::import::Error;
use crate::import::draft::{END_OF_INPUT, Item, Name};
use crate::import::expression::Definition;
use crate::import::notes::Notes;

pub fn missing(files: &[File]) -> impl Iterator<Item = &Name> {
    let needed = files.iter().flat_map(|file| file.imports.iter().chain(&file.vocabulary));
    needed.filter(|name| !files.iter().any(|file| file.header.name == name.text))
}

/// The entries of all files, and whether the literals of parser rules ignore case. A rule overrides those
/// of its name in later files.
pub fn merge(mut files: Vec<File>, notes: &mut Notes) -> Result<(Vec<Entry>, bool), Error> {
    for Name { text: name, location } in missing(&files) {
        notes.add(*location, format!("the rules of `{name}` are missing: give `{name}.g4` as well"));
    }
    let order = order(&files);
    let ignores_case = |file: &File| file.ignores_case.is_some_and(|(ignores_case, _)| ignores_case);
    let (mut entries, mut earlier) = (Vec::new(), FxHashSet::default());
    for &(index, root) in &order {
        let inherited = ignores_case(&files[root]);
        if let Some((_, location)) = files[index].ignores_case.filter(|&(own, _)| own != inherited) {
            notes.add(location, "`caseInsensitive` is ignored in an imported grammar, as in ANTLR");
        }
        let (mut own, mut has_modes) = (FxHashSet::default(), false);
        for mut entry in std::mem::take(&mut files[index].entries) {
            if let Some(Definition { name, .. }) = entry.definition() {
                if !own.insert(name.text.clone()) {
                    return Err(name.error("is defined twice"));
                } else if name.text == END_OF_INPUT {
                    return Err(name.error("is built in, and cannot have a rule"));
                } else if earlier.contains(&name.text) {
                    notes.add(
                        name.location,
                        format!("`{}` is left out: another file overrides it", name.text),
                    );
                    continue;
                }
            }
            if let Entry::LexerRule(rule) = &mut entry {
                rule.definition.ignores_case = rule.ignores_case.unwrap_or(inherited);
            }
            has_modes |= matches!(entry, Entry::Mode(_));
            entries.push(entry);
        }
        entries.push(Entry::Item(Item::BlankLine));
        if has_modes {
            entries.push(Entry::Mode(DEFAULT_MODE.into()));
        }
        earlier.extend(own);
    }
    Ok((entries, order.first().is_some_and(|&(first, _)| ignores_case(&files[first]))))
}

/// Each file with its root, whatever order they were given in. A root is a file that none imports, and
/// parsers come before lexers. After each file come those that it imports, depth first.
fn order(files: &[File]) -> Vec<(usize, usize)> {
    let by_name: FxHashMap<_, _> =
        files.iter().enumerate().map(|(index, file)| (&file.header.name, index)).collect();
    let imported: FxHashSet<_> = files.iter().flat_map(|file| &file.imports).map(|name| &name.text).collect();
    let vocabularies: FxHashSet<_> =
        files.iter().flat_map(|file| &file.vocabulary).map(|name| &name.text).collect();
    // Imported files are roots only if they are left over, as in a cycle.
    let mut roots: Vec<_> = (0..files.len()).collect();
    roots.sort_by_key(|&index| {
        let file @ File { header, .. } = &files[index];
        let is_vocabulary = vocabularies.contains(&header.name);
        let stands_alone = file.imports.is_empty() && file.vocabulary.is_none();
        (imported.contains(&header.name), header.is_lexer, is_vocabulary != header.is_lexer, stands_alone)
    });
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    for root in roots {
        let mut pending = vec![root];
        while let Some(index) = pending.pop() {
            if seen.insert(index) {
                order.push((index, root));
                pending.extend(files[index].imports.iter().rev().filter_map(|name| by_name.get(&name.text)));
            }
        }
    }
    order
}
