//! The fenced examples of a page, so that tests can hold the docs to the product.

pub struct Block {
    /// What follows the opening fence, such as `ll`.
    pub info: String,
    pub text: String,
    /// The nearest heading above it, without its `#` signs.
    pub heading: String,
}

/// `page` is a path from the project's root.
pub fn blocks(page: &str) -> Vec<Block> {
    let page = std::fs::read_to_string(super::command::root().join(page)).unwrap();
    let (mut blocks, mut heading, mut lines) = (Vec::new(), "", page.lines());
    while let Some(line) = lines.next() {
        if let Some(info) = line.strip_prefix("```") {
            let text =
                lines.by_ref().take_while(|line| *line != "```").flat_map(|line| [line, "\n"]).collect();
            blocks.push(Block { info: info.into(), text, heading: heading.into() });
        } else if line.starts_with('#') {
            heading = line.trim_start_matches('#').trim();
        }
    }
    blocks
}
