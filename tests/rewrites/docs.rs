//! Each before and after of `docs/rewrites.md` is what the product does.

use super::check_assist;
use crate::support::command::llgram;
use crate::support::docs::blocks;

/// A block marked `ll action=TITLE` is followed by its result. With `ll fix FLAGS`, the steps follow too.
#[test]
fn the_examples_are_true() {
    let (blocks, mut checked) = (blocks("docs/rewrites.md"), 0);
    for (index, before) in blocks.iter().enumerate() {
        if let Some(title) = before.info.strip_prefix("ll action=") {
            check_assist(title.trim_matches('"'), &before.text, &blocks[index + 1].text);
        } else if let Some(flags) = before.info.strip_prefix("ll fix") {
            let arguments: Vec<_> = ["fix", "-"].into_iter().chain(flags.split_whitespace()).collect();
            let run = llgram(&arguments, &before.text);
            assert_eq!((&run.stdout, &run.stderr), (&blocks[index + 1].text, &blocks[index + 2].text));
        } else {
            continue;
        }
        checked += 1;
    }
    assert_eq!(2 * checked, blocks.iter().filter(|block| block.info.starts_with("ll")).count());
}
