//! Holds `docs/notation.md` to the product.

use llgram::syntax::guess::words::USUAL_WORDS;

use super::messages;
use crate::support::docs::blocks;
use crate::support::oracle::Plain;

#[test]
fn each_example_reads_as_the_page_says() {
    let blocks = blocks("docs/notation.md");
    for block in blocks.iter().filter(|block| block.info.starts_with("ll")) {
        assert_eq!(
            [messages(&block.text, "syntax"), messages(&block.text, "undefined")].concat(),
            [""; 0],
            "{}",
            block.text
        );
    }
    let pairs: Vec<_> = blocks.windows(2).filter(|pair| pair[1].info == "ll plain").collect();
    assert_eq!(pairs.len(), 4);
    for pair in pairs {
        let [typed, plain] = [&pair[0], &pair[1]].map(|block| {
            let grammar = Plain::as_read_by_llgram(&block.text);
            grammar.languages(7).remove(grammar.start()).unwrap()
        });
        assert_eq!(typed, plain, "{}", pair[0].heading);
    }
}

#[test]
fn the_page_lists_the_usual_words() {
    let listed = blocks("docs/notation.md").into_iter().find(|block| block.info == "text").unwrap();
    assert!(listed.text.split_whitespace().eq(USUAL_WORDS.split_whitespace()));
}
