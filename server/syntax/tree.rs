//! The items of a file in order, and where each one starts.

use std::ops::{Deref, Range};

use rustc_hash::FxHashSet;

use super::guess::{Evidence, Reading, Survey};
use super::infer::{self, Inferred};
use super::outline::{Draft, outline};
use super::{Dialect, DirectiveKind, Item, ItemKind, Notation, Span, Token, guess, parser};

/// Identifies an item until an edit changes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemId(u32);

/// An item with its place in the file.
#[derive(Clone, Copy, Debug)]
pub struct ItemRef<'a> {
    pub id: ItemId,
    pub start: usize,
    pub item: &'a Item,
}

#[derive(Clone, Debug)]
pub struct SyntaxTree {
    pub(super) survey: Survey,
    pub(super) reading: Reading,
    pub(super) tally: Evidence,
    pub(super) order: Vec<ItemId>,
    items: Vec<Option<Item>>,
    /// By id, apart from the items, so that an edit shifts them in one pass over a small array.
    starts: Vec<u32>,
    vacant: Vec<ItemId>,
    directives: FxHashSet<ItemId>,
    remarkable: FxHashSet<ItemId>,
    with_patterns: FxHashSet<ItemId>,
    inferred: Option<Inferred>,
}

impl SyntaxTree {
    /// Never fails. The text must be shorter than 4 GiB.
    pub fn parse(text: &str) -> Self {
        let plain = Self::parse_plainly(text);
        infer::is_invited(&plain).then(|| infer::infer(text, &plain)).flatten().unwrap_or(plain)
    }

    /// Reads the text in llgram's own notation, whatever it looks like.
    fn parse_plainly(text: &str) -> Self {
        let survey = Survey::of(text);
        let tree = Self::parse_as(text, survey);
        match tree.declared_notation() {
            Some(notation) if notation != survey.dialect.notation => {
                Self::parse_as(text, survey.overruled(notation))
            }
            _ => tree,
        }
    }

    pub fn dialect(&self) -> Dialect {
        self.survey.dialect
    }

    /// How the file departs from llgram's own notation, if it does.
    pub fn inferred(&self) -> Option<&Inferred> {
        self.inferred.as_ref()
    }

    /// The syntax errors, and the stray lines that are no title.
    pub fn error_count(&self) -> usize {
        let first_rule = self.first_rule();
        let is_stray = |item: &ItemRef<'_>| match item.kind {
            ItemKind::Stray { has_arrow, .. } => {
                has_arrow || first_rule.is_none_or(|first| first.start < item.start)
            }
            _ => false,
        };
        self.remarkable_items().map(|item| item.errors.len() + usize::from(is_stray(&item))).sum()
    }

    /// The name of the start rule of a file without a `%start` line.
    pub fn default_start(&self) -> Option<std::borrow::Cow<'_, str>> {
        let inferred = self.inferred().and_then(|inferred| inferred.start.as_deref());
        inferred.map(Into::into).or_else(|| self.first_rule()?.item.rule_name())
    }

    /// The rules that hold a pattern, in order.
    pub fn items_with_patterns(&self) -> Vec<ItemRef<'_>> {
        let mut items: Vec<_> = self.with_patterns.iter().map(|&id| self.item(id)).collect();
        items.sort_unstable_by_key(|item| item.start);
        items
    }

    /// What the first `%notation` line says.
    pub fn declared_notation(&self) -> Option<Notation> {
        let named = |item: ItemRef<'_>| {
            let argument = item.arguments_of(DirectiveKind::Notation).first()?;
            Some((item.start, Notation::named(&item.text[argument.span])?))
        };
        let declared = self.directives.iter().filter_map(|&id| named(self.item(id)));
        declared.min_by_key(|&(start, _)| start).map(|(_, notation)| notation)
    }

    /// Whether words are split into letters, so that new text must keep to single capitals for rules.
    pub fn runs_together(&self) -> bool {
        self.reading.splits_letters
    }

    pub fn item(&self, id: ItemId) -> ItemRef<'_> {
        let item = self.items[id.0 as usize].as_ref().expect("the id of an item that is gone");
        ItemRef { id, start: self.starts[id.0 as usize] as usize, item }
    }

    pub fn items(&self) -> impl DoubleEndedIterator<Item = ItemRef<'_>> + ExactSizeIterator + Clone {
        self.order.iter().map(|&id| self.item(id))
    }

    /// The item that holds `offset`. The end of the file belongs to the last item.
    pub fn item_at(&self, offset: usize) -> Option<ItemRef<'_>> {
        self.order.get(self.index_at(offset)).map(|&id| self.item(id))
    }

    /// The items that overlap `range`, or the one that holds it if it is empty.
    pub fn items_in(&self, range: Range<usize>) -> impl DoubleEndedIterator<Item = ItemRef<'_>> {
        let last = self.index_at(range.end.saturating_sub(1).max(range.start));
        let ids = self.order.get(self.index_at(range.start)..=last).unwrap_or_default();
        ids.iter().map(|&id| self.item(id))
    }

    /// The `%` lines, in order.
    pub fn directives(&self) -> Vec<ItemRef<'_>> {
        let mut directives: Vec<_> = self.directives.iter().map(|&id| self.item(id)).collect();
        directives.sort_unstable_by_key(|item| item.start);
        directives
    }

    /// The stray lines and the items with an error or a guess, in no set order.
    pub fn remarkable_items(&self) -> impl Iterator<Item = ItemRef<'_>> {
        self.remarkable.iter().map(|&id| self.item(id))
    }

    pub fn first_rule(&self) -> Option<ItemRef<'_>> {
        self.items().find(|item| item.rule().is_some())
    }

    pub fn text(&self) -> String {
        self.items().map(|item| &*item.item.text).collect()
    }

    pub(super) fn index_at(&self, offset: usize) -> usize {
        self.order.partition_point(|id| self.starts[id.0 as usize] as usize <= offset).saturating_sub(1)
    }

    /// Puts `items` in the place of those at `indices`, which start at `start`. Returns what was there.
    pub(super) fn replace(
        &mut self,
        indices: Range<usize>,
        start: usize,
        items: Vec<Item>,
    ) -> Vec<(ItemId, Item)> {
        let old_ids = self.order[indices.clone()].to_vec();
        let removed: Vec<_> = old_ids.into_iter().filter_map(|id| Some((id, self.remove(id)?))).collect();
        let old_end = (start + removed.iter().map(|(_, item)| item.text.len()).sum::<usize>()) as u32;
        let new_end = (start + items.iter().map(|item| item.text.len()).sum::<usize>()) as u32;
        if new_end != old_end {
            for start in &mut self.starts {
                *start =
                    start.wrapping_add(if *start >= old_end { new_end.wrapping_sub(old_end) } else { 0 });
            }
        }
        let ids = self.insert_all(start, items.into_iter());
        self.order.splice(indices, ids);
        // Only now, so that no id is both removed and added.
        self.vacant.extend(removed.iter().map(|(id, _)| id));
        removed
    }

    fn parse_as(text: &str, survey: Survey) -> Self {
        Self { survey, ..Self::from_drafts(outline(text, survey.dialect), survey.dialect) }
    }

    pub(super) fn with_inferred(self, inferred: Inferred) -> Self {
        Self { inferred: Some(inferred), ..self }
    }

    pub(super) fn from_drafts(drafts: Vec<Draft<'_>>, dialect: Dialect) -> Self {
        let survey = Survey::given(dialect);
        let (reading, evidence, tally) = Reading::of(&drafts, survey.dialect);
        let mut tree = Self {
            survey,
            reading: reading.clone(),
            tally,
            order: Vec::new(),
            items: Vec::with_capacity(drafts.len()),
            starts: Vec::new(),
            vacant: Vec::new(),
            directives: FxHashSet::default(),
            remarkable: FxHashSet::default(),
            with_patterns: FxHashSet::default(),
            inferred: None,
        };
        let items = drafts
            .into_iter()
            .zip(evidence)
            .map(|(draft, evidence)| read(draft, survey.dialect, &reading, evidence));
        tree.order = tree.insert_all(0, items);
        tree
    }

    fn insert_all(&mut self, mut start: usize, items: impl Iterator<Item = Item>) -> Vec<ItemId> {
        let insert = |item: Item| {
            let id = self.vacant.pop().unwrap_or_else(|| {
                self.items.push(None);
                self.starts.push(0);
                ItemId(self.items.len() as u32 - 1)
            });
            if item.directive().is_some() {
                self.directives.insert(id);
            }
            if item.inline_patterns().next().is_some() {
                self.with_patterns.insert(id);
            }
            if !item.errors.is_empty()
                || !item.guesses.is_empty()
                || matches!(item.kind, ItemKind::Stray { .. })
            {
                self.remarkable.insert(id);
            }
            self.starts[id.0 as usize] = start as u32;
            start += item.text.len();
            self.items[id.0 as usize] = Some(item);
            id
        };
        items.map(insert).collect()
    }

    fn remove(&mut self, id: ItemId) -> Option<Item> {
        self.directives.remove(&id);
        self.remarkable.remove(&id);
        self.with_patterns.remove(&id);
        self.items[id.0 as usize].take()
    }
}

/// Applies the guesses to a draft, and parses it.
pub(super) fn read(mut draft: Draft<'_>, dialect: Dialect, reading: &Reading, evidence: Evidence) -> Item {
    let guesses = guess::apply(&mut draft, dialect, reading);
    parser::parse(draft, dialect, guesses, evidence)
}

impl<'a> ItemRef<'a> {
    /// A span of this item as offsets in the file.
    pub fn range(self, span: Span) -> Range<usize> {
        self.start + span.start as usize..self.start + span.end as usize
    }

    pub fn end(self) -> usize {
        self.start + self.text.len()
    }

    /// The token under a cursor at `offset` in the file. Between two tokens, a word wins over a sign,
    /// and a sign over trivia.
    pub fn token_at(self, offset: usize) -> Option<Token> {
        let offset = offset.checked_sub(self.start)? as u32;
        let first = self.tokens.partition_point(|token| token.span.end < offset);
        let touching = self.tokens[first..].iter().take_while(|token| token.span.start <= offset);
        let is_word = |token: &Token| token.kind.is_symbol() || token.kind == super::TokenKind::Head;
        let is_operator =
            |token: &Token| token.kind == super::TokenKind::Operator && token.span.start == offset;
        touching.copied().max_by_key(|token| (is_word(token) || is_operator(token), !token.kind.is_trivia()))
    }

    pub fn value(self, token: Token) -> std::borrow::Cow<'a, str> {
        token.value(&self.item.text)
    }
}

impl Deref for ItemRef<'_> {
    type Target = Item;

    fn deref(&self) -> &Item {
        self.item
    }
}
