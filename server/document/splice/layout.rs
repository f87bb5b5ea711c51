//! Where the bars and the terminator of a rule go: as in the model rule, as far as the new text allows.

use unicode_width::UnicodeWidthStr;

use super::written::{Gap, WrittenAlternative, WrittenRule, blanked};
use crate::syntax::spelling::is_line_end;

pub const LINE_WIDTH: usize = 100;

/// What all the gaps of a written rule say together. Worked out once: many rules may share a model.
#[derive(Default)]
pub struct Spacing {
    /// The first gap between alternatives that breaks the line, and the first that does not.
    stacked: Option<Gap>,
    beside: Option<Gap>,
    /// How wide the alternatives are, if all of the rule from the first of them on is one line.
    width: Option<usize>,
}

/// What the new text of a rule asks for.
pub struct Demands<'d> {
    /// The name, the arrow, and what is between them.
    pub opening: &'d str,
    /// Of each alternative on one line.
    pub widths: Vec<usize>,
    /// Whether a comment needs a line break between alternatives.
    pub must_stack: bool,
    /// The space before the terminator, if it may join a single line that holds all the rest.
    pub close_terminator: Option<&'d str>,
}

pub struct Layout<'l> {
    model: &'l WrittenRule<'l>,
    /// For an alternative that brings no gap of its own.
    usual: Gap,
    keeps_typed_gaps: bool,
    /// How much further right the arrow stands than the model's, if the bars go by the arrow.
    shift: usize,
    pub closing: Gap,
}

impl Spacing {
    pub fn of(alternatives: &[WrittenAlternative], closing: &Gap) -> Self {
        let first_gap = |breaks: bool| {
            let fits = |alternative: &&WrittenAlternative| alternative.gap.next_line.is_some() == breaks;
            Some(Gap { has_blank_line: false, ..alternatives.iter().skip(1).find(fits)?.gap.clone() })
        };
        let stacked = first_gap(true);
        let is_one_line = stacked.is_none()
            && closing.next_line.is_none()
            && !alternatives.iter().any(|alternative| alternative.text.contains(is_line_end));
        let width =
            is_one_line.then(|| total(alternatives.iter().map(|alternative| alternative.text.width())));
        Self { stacked, beside: first_gap(false), width }
    }

    pub fn is_one_line(&self) -> bool {
        self.width.is_some()
    }
}

impl<'l> Layout<'l> {
    pub fn new(model: &'l WrittenRule<'l>, demands: &Demands) -> Self {
        let Spacing { stacked, beside, width } = &model.spacing;
        let old_opening = format!("{}{}{}{}", model.indent, model.head, model.before_arrow, model.arrow);
        let old_column = last_line(&old_opening).width();
        let column = last_line(&format!("{}{}", model.indent, demands.opening)).width();

        let is_too_long =
            column + total(demands.widths.iter().copied()) > LINE_WIDTH.max(old_column + width.unwrap_or(0));
        let model_stacks = stacked.is_some() || (beside.is_none() && model.closing.next_line.is_some());
        let stays_on_one_line = !model_stacks && !is_too_long && !demands.must_stack;
        let usual = match stays_on_one_line {
            true => beside.clone().unwrap_or_else(|| invented_beside(model)),
            false => stacked.clone().unwrap_or_else(|| invented_stacked(model, &old_opening)),
        };
        let keeps_typed_gaps =
            stays_on_one_line || (model_stacks && (!demands.must_stack || beside.is_none()));

        let bar_line = stacked.as_ref().and_then(|gap| gap.next_line.as_deref());
        let goes_by_arrow = model.alternatives[0].gap.next_line.is_none()
            && bar_line.is_none_or(|line| {
                line.len() - line.trim_start_matches(' ').len() + model.arrow.width() >= old_column
            });
        let shift = if goes_by_arrow { column.saturating_sub(old_column) } else { 0 };

        let mut closing = shifted(&model.closing, shift);
        if let Some(space) = demands.close_terminator.filter(|_| demands.widths.len() == 1 && !is_too_long)
            && let Some(terminator) = closing.next_line.take()
        {
            closing.same_line = format!("{space}{}", terminator.trim_start());
        }
        Self { model, usual, keeps_typed_gaps, shift, closing }
    }

    pub fn gap_before(&self, index: usize, typed: Option<&WrittenAlternative>) -> Gap {
        let later_ones = self.model.alternatives[1..].as_ptr_range();
        let gap = match typed.filter(|&typed| later_ones.contains(&std::ptr::from_ref(typed))) {
            _ if index == 0 => &self.model.alternatives[0].gap,
            Some(typed) if self.keeps_typed_gaps => &typed.gap,
            _ => &self.usual,
        };
        shifted(gap, self.shift)
    }
}

fn invented_beside(model: &WrittenRule) -> Gap {
    let is_tight = model.alternatives[0].gap.same_line.is_empty() && model.before_arrow.is_empty();
    Gap { same_line: if is_tight { "|" } else { " | " }.into(), ..Gap::default() }
}

/// The bar under the end of the arrow, or left of a first alternative that has a line of its own.
fn invented_stacked(model: &WrittenRule, opening: &str) -> Gap {
    let margin = match &model.alternatives[0].gap.next_line {
        Some(line) => line.strip_suffix("  ").unwrap_or(line).into(),
        None => blanked(last_line(opening)).replacen(' ', "", 1),
    };
    Gap { next_line: Some(margin + "| "), ..Gap::default() }
}

fn shifted(gap: &Gap, shift: usize) -> Gap {
    let moved = |line: &String| {
        let (margin, signs) = line.split_at(line.len() - line.trim_start().len());
        format!("{margin}{}{signs}", " ".repeat(if margin.is_empty() { 0 } else { shift }))
    };
    Gap { next_line: gap.next_line.as_ref().map(moved), ..gap.clone() }
}

fn total(widths: impl Iterator<Item = usize>) -> usize {
    widths.map(|width| width + " | ".len()).sum()
}

fn last_line(text: &str) -> &str {
    text.rsplit(is_line_end).next().unwrap_or_default()
}
