//! The HTML that every section is made of: escaped text, symbols, sets, links and tables.

use std::borrow::Cow;
use std::cell::RefCell;
use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;
use serde_json::json;

use crate::analysis::lookahead::Word;
use crate::common::english::number;
use crate::grammar::RuleId;
use crate::report::Listing;
use crate::report::listing::{Mark, Piece};

pub struct Markup<'a> {
    pub listing: &'a Listing<'a>,
    /// The page holds the productions up to this number.
    pub shown_productions: usize,
    has_sources: bool,
    folded: RefCell<FoldedSets>,
}

/// The hidden members of long sets, which the script shows on demand. Interned, since sets often repeat.
#[derive(Default)]
struct FoldedSets {
    words: FxHashMap<Word, usize>,
    /// Each set with its index, and the indices of its words.
    sets: FxHashMap<Box<[Word]>, (usize, Vec<usize>)>,
}

impl<'a> Markup<'a> {
    pub fn new(listing: &'a Listing<'a>, has_sources: bool) -> Self {
        Self {
            listing,
            shown_productions: productions_to_show(listing),
            has_sources,
            folded: RefCell::default(),
        }
    }

    /// A large page lays out only what is on the screen.
    pub fn is_large(&self) -> bool {
        self.listing.productions.len() > 400
    }

    /// Whether all productions of a rule are on the page, and so its sets and its row of the table.
    pub fn shows(&self, rule: RuleId) -> bool {
        self.listing.numbers(rule).last().is_some_and(|&last| last <= self.shown_productions)
    }

    /// The `data-source` attribute for a byte range. Its offsets are in UTF-16 units.
    pub fn source(&self, range: &Range<usize>) -> String {
        if !self.has_sources {
            return String::new();
        }
        let rope = self.listing.document.rope();
        let [start, end] =
            [range.start, range.end].map(|offset| rope.char_to_utf16_cu(rope.byte_to_char(offset)));
        format!(r#" data-source="{start}:{end}""#)
    }

    /// The id of a rule's diagram. It is derived from the name, so it is stable across edits.
    pub fn anchor(&self, rule: RuleId) -> String {
        let safe = |character: char| match character {
            _ if character.is_ascii_alphanumeric() || character == '_' => character.to_string(),
            _ => format!("-{:x}-", u32::from(character)),
        };
        format!("rule-{}", self.listing.grammar.name(rule).chars().map(safe).collect::<String>())
    }

    /// A phrase with each nonterminal linked to its diagram.
    pub fn linked_phrase(&self, phrase: &[Piece]) -> String {
        self.joined(phrase, |piece| match *piece {
            Piece::Rule(rule, _) if self.shows(self.listing.grammar.owner(rule)) => {
                format!(r##"<a href="#{}">{}</a>"##, self.anchor(rule), self.piece(piece))
            }
            _ => self.piece(piece),
        })
    }

    pub fn phrase(&self, phrase: &[Piece]) -> String {
        self.joined(phrase, |piece| self.piece(piece))
    }

    pub fn piece(&self, piece: &Piece) -> String {
        let text = escape(&self.listing.text(piece));
        match *piece {
            Piece::Rule(..) => format!("<var>{text}</var>"),
            Piece::Terminal(_) | Piece::Code(_) => format!("<kbd>{text}</kbd>"),
            Piece::Set(name, rule) => format!("{name}({})", self.piece(&Piece::Rule(rule, None))),
            Piece::Mark(mark) => {
                format!(r#"<b class="mark {}" title="{}">{text}</b>"#, class_of(mark), mark.meaning())
            }
            Piece::Empty | Piece::Arrow | Piece::Prose(_) | Piece::Message(_) => text,
        }
    }

    /// `content`, after the production's number and linked to it.
    pub fn production_link(&self, rule: RuleId, index: usize, content: &str) -> String {
        let number = self.listing.numbers(rule)[index];
        let content = format!("<small>{number}</small>{content}");
        if number > self.shown_productions {
            return content;
        }
        format!(r##"<a href="#production-{number}">{content}</a>"##)
    }

    pub fn set(&self, words: &[Word]) -> String {
        let limit = if self.is_large() { 8 } else { 40 };
        let (shown, rest) = words.split_at(if words.len() > limit + 2 { limit } else { words.len() });
        let member = |word: &Word| {
            if word.is_empty() {
                "ε".into()
            } else {
                format!("<kbd>{}</kbd>", escape(&self.listing.word_text(word)))
            }
        };
        let mut members: Vec<_> = shown.iter().map(member).collect();
        if !rest.is_empty() {
            let (set, count) = (self.folded.borrow_mut().intern(rest), number(rest.len()));
            members.push(format!(r#"<button type="button" data-set="{set}">{count} more</button>"#));
        }
        if members.is_empty() { "∅".into() } else { members.join(" ") }
    }

    /// The attribute that holds what [`Self::set`] has folded away so far.
    pub fn folded_sets(&self) -> String {
        let FoldedSets { words, sets } = self.folded.take();
        let sets = sets.into_values().map(|(index, members)| (members, index)).collect();
        let words: Vec<_> = by_index(words).iter().map(|word| self.listing.word_text(word)).collect();
        format!(r#" data-folded="{}""#, escape(&json!({"words": words, "sets": by_index(sets)}).to_string()))
    }

    /// On a large page the rows come as several tables, since a browser cannot skip off-screen rows.
    pub fn table(&self, class: &str, header: &[&str], rows: &[String]) -> String {
        let header: String = header.iter().map(|title| format!(r#"<th scope="col">{title}</th>"#)).collect();
        let table = |rows: &[String]| {
            let rows = rows.join("\n");
            format!(
                r#"<div class="sheet"><table class="{class}"><thead><tr>{header}</tr></thead><tbody>{rows}</tbody></table></div>"#
            )
        };
        rows.chunks(if self.is_large() { 50 } else { usize::MAX }).map(table).collect()
    }

    /// On a large page, groups `parts` into few elements, since a browser tests each for visibility on every frame.
    pub fn batches(&self, class: &str, parts: &[String]) -> String {
        let batches = parts.chunks(if self.is_large() { 10 } else { usize::MAX });
        batches.map(|batch| format!(r#"<div class="{class}">{}</div>"#, batch.concat())).collect()
    }

    fn joined(&self, phrase: &[Piece], render: impl Fn(&Piece) -> String) -> String {
        const MAX_PIECES: usize = 200;
        let mut pieces: Vec<_> = phrase.iter().take(MAX_PIECES).map(render).collect();
        if phrase.len() > MAX_PIECES {
            pieces.push(format!("… {} more", number(phrase.len() - MAX_PIECES)));
        }
        pieces.join(" ")
    }
}

/// For text and for attributes in double quotes.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// Shortens a text for a heading.
pub fn truncated(text: &str) -> Cow<'_, str> {
    const MAX_CHARACTERS: usize = 200;
    match text.char_indices().nth(MAX_CHARACTERS) {
        Some((cut, _)) => format!("{}…", &text[..cut]).into(),
        None if text.is_empty() => "ε".into(),
        None => text.into(),
    }
}

pub fn class_of(mark: Mark) -> &'static str {
    match mark {
        Mark::Conflict => "conflict",
        Mark::Preferred => "preferred",
        Mark::Overruled => "overruled",
        Mark::Later => "later",
    }
}

impl FoldedSets {
    fn intern(&mut self, words: &[Word]) -> usize {
        if let Some(&(index, _)) = self.sets.get(words) {
            return index;
        }
        let members = words.iter().map(|word| index_in(&mut self.words, word.clone())).collect();
        self.sets.insert(words.into(), (self.sets.len(), members));
        self.sets.len() - 1
    }
}

fn index_in<Key: Eq + Hash>(indices: &mut FxHashMap<Key, usize>, key: Key) -> usize {
    let next = indices.len();
    *indices.entry(key).or_insert(next)
}

fn by_index<Key>(indices: FxHashMap<Key, usize>) -> Vec<Key> {
    let mut entries: Vec<_> = indices.into_iter().collect();
    entries.sort_unstable_by_key(|&(_, index)| index);
    entries.into_iter().map(|(key, _)| key).collect()
}

/// Sets can grow with the square of a grammar, so their members count as well as the productions.
fn productions_to_show(listing: &Listing<'_>) -> usize {
    const MAX_PRODUCTIONS: usize = 20_000;
    const MAX_MEMBERS: usize = 3_000_000;
    let Listing { grammar, analysis, .. } = listing;
    let mut members = 0;
    let fits = |&&(rule, index): &&(RuleId, usize)| {
        members += analysis.predict(rule, &grammar.productions(rule)[index]).len();
        members += if index == 0 { analysis.follow(rule).len() } else { 0 };
        members <= MAX_MEMBERS
    };
    listing.productions.iter().take(MAX_PRODUCTIONS).take_while(fits).count()
}
