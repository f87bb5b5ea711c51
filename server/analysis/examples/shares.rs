//! Shares one budget among many choices, so that a hard one cannot starve those after it.

use crate::analysis::{Budget, Exhausted};

/// Does `work` on each item, with at most `most` steps. An item may take twice its even share of what
/// is left, since most need little.
pub fn share_out<Item, Output>(
    items: impl IntoIterator<Item = Item, IntoIter: ExactSizeIterator>,
    most: u64,
    budget: &mut Budget,
    mut work: impl FnMut(Item, &mut Budget) -> Output,
) -> Vec<Output> {
    let items = items.into_iter();
    let counts_left = (1..=items.len() as u64).rev();
    let run = |(item, count_left): (Item, u64)| {
        let share = budget.remaining().saturating_mul(2) / (count_left + 1);
        budget.share(share.min(most), |budget| work(item, budget))
    };
    items.zip(counts_left).map(run).collect()
}

/// As [`share_out`], and then what the others left goes to those whose share was too small.
pub fn share_out_twice<Item, Output>(
    items: &[Item],
    most: u64,
    budget: &mut Budget,
    mut work: impl FnMut(&Item, &mut Budget) -> Result<Output, Exhausted>,
) -> Vec<Result<Output, Exhausted>> {
    let mut starved = Vec::new();
    let mut results = share_out(items.iter().enumerate(), most, budget, |(index, item), budget| {
        let had_less = budget.remaining() < most;
        work(item, budget).inspect_err(|_| starved.extend(had_less.then_some(index)))
    });
    share_out(starved, most, budget, |index, budget| results[index] = work(&items[index], budget));
    results
}
