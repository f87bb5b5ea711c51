//! Decides which item each alternative goes to, and replaces, deletes and inserts the text.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::UnicodeWidthStr;

use super::comments::labelled;
use super::file_style::FileStyle;
use super::writer::{Block, Entry, Writer};
use super::written::{WrittenAlternative, WrittenRule, items_of};
use super::{Items, WritingMode, directives};
use crate::document::Document;
use crate::grammar::{RuleId, Sequence};
use crate::rewrite::{AddedRule, Form, Rewrite};
use crate::syntax::spelling::{is_line_end, is_space};
use crate::syntax::{TextEdit, TokenKind};

pub fn of(
    document: &Document,
    rewrite: &Rewrite,
    style: &FileStyle,
    mode: WritingMode,
    items: Items,
) -> Vec<TextEdit> {
    let mut changes = FxHashMap::<RuleId, (Change, Vec<&AddedRule>)>::default();
    changes
        .extend(rewrite.changed.iter().map(|(rule, choice)| (*rule, (Change::Changed(choice), Vec::new()))));
    changes.extend(rewrite.removed.iter().map(|&rule| (rule, (Change::Removed, Vec::new()))));
    for added in rewrite.added.iter() {
        changes.entry(added.origin).or_insert((Change::Unchanged, Vec::new())).1.push(added);
    }
    let mut rules: Vec<_> = changes
        .into_iter()
        .map(|(rule, (change, added))| (rule, change, added, items_of(document, rule)))
        .collect();
    rules.sort_by_key(|(.., written)| written[0].range.start);

    let mut families: Vec<_> = rules
        .iter()
        .map(|(rule, change, added, written)| Family::new(*rule, *change, added, written, items))
        .collect();
    let mut writer = Writer::new(document, rewrite, style, mode);
    for family in families.iter() {
        family.add_comment_targets(&mut writer);
    }
    for family in families.iter_mut() {
        family.place_comments(&mut writer);
    }

    hand_over_comments(document, &mut families);

    let splicer = Splicer { document, writer: &writer, mode, items };
    let mut edits = directives::edits(document, rewrite, &writer);
    for family in families.iter() {
        splicer.family(family, &mut edits);
    }
    edits.sort_by_key(|edit| (edit.range.start, edit.range.end));
    edits
}

/// The comments of a dropped rule that fit no new alternative go above the rule that used it.
fn hand_over_comments(document: &Document, families: &mut [Family]) {
    let grammar = document.grammar();
    let indices: FxHashMap<_, _> = families.iter().map(|family| family.rule).zip(0..).collect();
    for index in 0..families.len() {
        // With a helper in its place, its comments stay where they are.
        let Family { rule, change: Change::Removed, added: [], slots, .. } = &families[index] else {
            continue;
        };
        if slots.iter().all(|slot| slot.stranded.is_empty() && slot.written.leading_comments().1.is_empty()) {
            continue;
        }
        // Users that were dropped too are searched through.
        let (rule, mut seen) = (*rule, FxHashSet::default());
        let (mut pending, mut successor) = (vec![rule], None);
        while let Some(used) = pending.pop().filter(|_| successor.is_none()) {
            let users =
                grammar.uses(used.into()).iter().filter_map(|place| indices.get(&grammar.owner(place.rule)));
            for user in users.copied().collect::<BTreeSet<usize>>() {
                match families[user].change {
                    Change::Changed(_) => successor = successor.or(Some(user)),
                    _ if seen.insert(user) => pending.push(families[user].rule),
                    _ => {}
                }
            }
        }
        let Some(successor) = successor else { continue };
        let mut moved = Vec::new();
        for slot in &mut families[index].slots {
            let leading;
            (slot.kept_above, leading) = slot.written.leading_comments();
            // Of several lines above a rule, the first one says whose they are.
            moved.extend(leading.first().map(|first| labelled(first, grammar.name(rule))));
            moved.extend(leading.iter().skip(1).map(|&line| line.into()));
            moved.extend(slot.stranded.drain(..).map(|comment| labelled(comment, grammar.name(rule))));
        }
        families[successor].inherited.extend(moved);
    }
}

#[derive(Clone, Copy)]
enum Change<'a> {
    Changed(&'a [Sequence]),
    Removed,
    /// Listed only because added rules belong with it.
    Unchanged,
}

/// A rule of the source, with the rules that were added for it.
struct Family<'a> {
    rule: RuleId,
    change: Change<'a>,
    added: &'a [&'a AddedRule],
    slots: Vec<Slot<'a>>,
    /// The comments of dropped rules that go above this one.
    inherited: Vec<String>,
}

/// An item, and the alternatives that it will hold.
struct Slot<'a> {
    written: &'a WrittenRule<'a>,
    entries: Vec<Entry<'a>>,
    /// For each written alternative, the equal alternative of the result, if any.
    successors: Vec<Option<&'a Sequence>>,
    /// The comments that remain if the item is deleted.
    stranded: Vec<&'a str>,
    /// How much of the text above the rule remains if the item is deleted.
    kept_above: usize,
}

impl<'a> Family<'a> {
    fn new(
        rule: RuleId,
        change: Change<'a>,
        added: &'a [&'a AddedRule],
        written: &'a [WrittenRule<'a>],
        items: Items,
    ) -> Self {
        let slot = |written: &'a WrittenRule| Slot {
            written,
            entries: Vec::new(),
            successors: vec![None; written.alternatives.len()],
            stranded: Vec::new(),
            kept_above: written.text_above().len(),
        };
        let mut family =
            Self { rule, change, added, slots: written.iter().map(slot).collect(), inherited: Vec::new() };
        if let Change::Changed(choice) = change {
            family.distribute(choice, items);
        }
        family
    }

    /// An alternative stays in its item where the order allows, and a new one takes the place of a
    /// removed one. The first item is never left empty, because it may determine the start symbol.
    fn distribute(&mut self, choice: &'a [Sequence], items: Items) {
        let mut places = FxHashMap::<&Sequence, VecDeque<(usize, usize)>>::default();
        for (slot, Slot { written, .. }) in self.slots.iter().enumerate() {
            for (index, alternative) in written.alternatives.iter().enumerate() {
                places.entry(&alternative.sequence).or_default().push_back((slot, index));
            }
        }
        let origins: Vec<_> = choice.iter().map(|sequence| places.get_mut(sequence)?.pop_front()).collect();
        let mut vacancies: Vec<_> = places.into_values().flatten().map(|(slot, _)| slot).collect();
        vacancies.sort_unstable();
        let mut next_kept = vec![usize::MAX; choice.len() + 1];
        for index in (0..choice.len()).rev() {
            next_kept[index] = origins[index].map_or(next_kept[index + 1], |(slot, _)| slot);
        }

        let (mut current, mut vacancies) = (0, vacancies.into_iter().peekable());
        for (index, (sequence, origin)) in choice.iter().zip(origins).enumerate() {
            while vacancies.next_if(|&slot| slot < current).is_some() {}
            let wanted =
                origin.map(|(slot, _)| slot).or_else(|| vacancies.next_if(|&slot| slot <= next_kept[index]));
            if index > 0 && items == Items::Kept {
                current = current.max(wanted.unwrap_or(0));
            }
            let typed = origin.map(|(slot, index)| {
                self.slots[slot].successors[index] = Some(sequence);
                &self.slots[slot].written.alternatives[index]
            });
            self.slots[current].entries.push(Entry { sequence, typed });
        }
    }

    fn add_comment_targets(&self, writer: &mut Writer<'a>) {
        for entry in self.slots.iter().flat_map(|slot| &slot.entries) {
            writer.targets.add(self.rule, self.rule, entry.sequence, entry.typed.is_some());
        }
        for rule in self.added {
            for sequence in rule.alternatives.iter() {
                writer.targets.add(self.rule, rule.id, sequence, false);
            }
        }
    }

    fn place_comments(&mut self, writer: &mut Writer<'a>) {
        if matches!(self.change, Change::Unchanged) {
            return;
        }
        for Slot { written, entries, successors, stranded, .. } in &mut self.slots {
            if entries.is_empty() {
                let head = written.item.item.tokens.iter().skip_while(|token| token.kind != TokenKind::Head);
                let in_head = head
                    .take_while(|token| token.kind != TokenKind::Arrow)
                    .filter(|token| token.kind.is_comment());
                stranded.extend(
                    in_head
                        .map(|token| &written.item.item.text[token.span])
                        .chain(written.after_arrow.texts()),
                );
            }
            for (alternative, successor) in written.alternatives.iter().zip(successors) {
                if let Some(successor) = successor {
                    writer.targets.give(successor, &alternative.comments);
                    continue;
                }
                let inner =
                    alternative.inner_comments.iter().map(|(sequence, comments)| (sequence, comments));
                for (old, comments) in inner.chain([(&alternative.sequence, &alternative.comments)]) {
                    if !writer.targets.relocate(self.rule, old, comments) {
                        stranded.extend(comments.texts());
                    }
                }
            }
            if entries.is_empty() {
                stranded.extend(written.closing_comments.texts());
            }
        }
    }
}

struct Splicer<'s, 'a> {
    document: &'a Document,
    writer: &'s Writer<'a>,
    mode: WritingMode,
    items: Items,
}

impl<'a> Splicer<'_, 'a> {
    fn family(&self, family: &Family<'a>, edits: &mut Vec<TextEdit>) {
        let Family { slots, change, .. } = family;
        let has_a_rule_a_line =
            slots.len() > 1 && slots.iter().all(|slot| slot.written.alternatives.len() == 1);
        let line_by_line =
            self.mode == WritingMode::LineByLine || (has_a_rule_a_line && self.items == Items::Kept);
        let host = slots.iter().rposition(|slot| !slot.entries.is_empty()).unwrap_or(slots.len() - 1);

        for (index, Slot { written, entries, stranded, kept_above, .. }) in slots.iter().enumerate() {
            let old = self.document.slice(written.range.clone());
            let is_untouched = |(entry, typed): (&Entry, &WrittenAlternative)| {
                entry.typed.is_some_and(|own| std::ptr::eq(own, typed))
                    && self.writer.targets.of(entry.sequence).map_or(0, |comments| comments.texts().count())
                        == typed.comments.texts().count()
            };
            let mut blocks = if index == 0 { family.inherited.clone() } else { Vec::new() };
            blocks.extend(stranded.iter().map(|&comment| comment.into()));
            if matches!(change, Change::Unchanged)
                || (entries.len() == written.alternatives.len()
                    && entries.iter().zip(&written.alternatives).all(is_untouched))
            {
                blocks.push(old.clone());
            } else {
                blocks.extend(self.blocks(written, None, entries, line_by_line));
            }

            let line_break = format!("{}{}", self.document.line_ending(), written.indent);
            let mut text = blocks.join(&line_break);
            for rule in family.added.iter().filter(|_| index == host) {
                let entries: Vec<_> =
                    rule.alternatives.iter().map(|sequence| Entry { sequence, typed: None }).collect();
                if !text.is_empty() {
                    if self.stands_apart(written) {
                        text += self.document.line_ending();
                    }
                    text += &line_break;
                }
                text += &self
                    .blocks(written, Some(self.writer.name(rule.id)), &entries, line_by_line)
                    .join(&line_break);
            }
            if text.is_empty() {
                edits.push(self.deletion(written, *kept_above));
            } else {
                // A dropped rule may still host added rules, and its comments may have moved.
                let above = written.item.start + kept_above..written.item.start + written.text_above().len();
                if !above.is_empty() {
                    edits.push(TextEdit::replace(above, ""));
                }
                edits.extend(self.replacement(written, &old, text));
            }
        }
    }

    /// Writes the model's own rule, or with `new_name` an added one.
    fn blocks(
        &self,
        model: &'a WrittenRule<'a>,
        new_name: Option<&str>,
        entries: &[Entry<'a>],
        line_by_line: bool,
    ) -> Vec<String> {
        let block = |(index, entries)| {
            let (name, replaces_model) = (new_name.unwrap_or(model.head), new_name.is_none() && index == 0);
            let room = model.head.width() + model.before_arrow.len();
            let between = match &model.arrow_gap.next_line {
                _ if replaces_model => model.before_arrow.into(),
                _ if is_padding(model.before_arrow) => " ".repeat(room.saturating_sub(name.width()).max(1)),
                Some(margin) => format!("{}{margin}", self.document.line_ending()),
                None => model.arrow_gap.same_line.clone(),
            };
            let is_aligned = model.arrow_gap.breaks()
                || model.alternatives[0].gap.breaks()
                || name.width() + between.len() == room;
            let opening = format!("{name}{between}{}", model.arrow);
            self.writer.block(&Block { model, opening, entries, replaces_model, is_aligned })
        };
        entries.chunks(if line_by_line { 1 } else { entries.len().max(1) }).enumerate().map(block).collect()
    }

    /// Whether blank lines set this rule off from its neighbours, as they then should a new rule.
    fn stands_apart(&self, written: &WrittenRule) -> bool {
        let next = self
            .document
            .tree()
            .item_at(written.item.end())
            .filter(|next| next.id != written.item.id && next.rule().is_some());
        let is_tall = !written.is_one_line() || self.document.form() == Form::Ebnf;
        let is_apart_above = starts_blank(&written.item.text) || (written.item.start == 0 && next.is_some());
        is_tall && is_apart_above && next.is_none_or(|next| starts_blank(&next.text))
    }

    fn replacement(&self, written: &WrittenRule, old: &str, mut text: String) -> Option<TextEdit> {
        // Another rule follows on this line, and must not end up in a comment.
        let shares_its_line =
            written.range.end == written.item.end() && written.item.end() < self.document.rope().len_bytes();
        if shares_its_line
            && text.rsplit(is_line_end).next().is_some_and(|line| line.contains("//") || line.contains('#'))
        {
            text.push_str(self.document.line_ending());
        }
        (old != text).then(|| TextEdit::minimal(written.range.start, old, &text))
    }

    /// The lines of the rule. The comments above it stay, separated from the next rule by a blank line.
    fn deletion(&self, written: &WrittenRule, kept_above: usize) -> TextEdit {
        let (item, above) = (written.item, &written.text_above()[..kept_above]);
        let before_head = &item.text[written.text_above().len()..written.range.start - item.start];
        let rope = self.document.rope();
        let starts_its_line = rope.line_to_byte(rope.byte_to_line(written.range.start)) >= item.start;
        if !starts_its_line || before_head.contains('*') {
            let start = if kept_above < written.text_above().len() {
                item.start + kept_above
            } else {
                written.range.start
            };
            return TextEdit::replace(start..written.range.end, "");
        }
        let next = self.document.tree().item_at(item.end()).filter(|next| next.id != item.id);
        let next_stands_off = next.is_none_or(|next| starts_blank(&next.text));
        let has_a_comment = above
            .trim_end_matches(is_line_end)
            .rsplit(is_line_end)
            .next()
            .is_some_and(|line| !line.trim().is_empty());
        let start =
            if above.trim().is_empty() && next_stands_off { item.start } else { item.start + above.len() };
        let is_parted = has_a_comment && !next_stands_off && self.items == Items::Kept;
        TextEdit::replace(start..item.end(), if is_parted { self.document.line_ending() } else { "" })
    }
}

fn is_padding(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte == b' ')
}

fn starts_blank(text: &str) -> bool {
    text.trim_start_matches(is_space).starts_with(is_line_end)
}
