//! Divides one budget among many items, so that an expensive item cannot starve the later ones.

use crate::common::{Budget, Exhausted, parallel};

/// Runs `work` on slices of the items in parallel, each with its part of the budget. The slices depend only
/// on the number of items, so the result is the same on any number of cores.
pub fn in_parallel<Item: Sync, Output: Send>(
    items: &[Item],
    budget: &mut Budget,
    work: impl Fn(&[Item], &mut Budget) -> Vec<Output> + Sync,
) -> Vec<Output> {
    /// The slices share no memoised answers, so more of them mean more work in all.
    const MAX_SLICES: usize = 8;
    const MIN_SLICE_LENGTH: usize = 32;
    let length = items.len().div_ceil(MAX_SLICES).max(MIN_SLICE_LENGTH);
    let whole = budget.clone();
    let results = parallel::map(items.chunks(length), |slice| {
        let (mut budget, steps) =
            (whole.clone(), whole.remaining() / items.len() as u64 * slice.len() as u64);
        let outputs = budget.share(steps, |budget| work(slice, budget));
        (outputs, whole.remaining() - budget.remaining())
    });
    // The parts add up to no more than the whole, so this fails only after a cancellation.
    _ = budget.spend(results.iter().map(|(_, spent)| *spent as usize).sum());
    results.into_iter().flat_map(|(outputs, _)| outputs).collect()
}

/// Runs `work` on each item, with at most `limit` steps. An item may use twice its even share of the
/// remaining budget, since most items need little.
pub fn divide<Item, Output>(
    items: impl IntoIterator<Item = Item, IntoIter: ExactSizeIterator>,
    limit: u64,
    budget: &mut Budget,
    mut work: impl FnMut(Item, &mut Budget) -> Output,
) -> Vec<Output> {
    let items = items.into_iter();
    let counts_left = (1..=items.len()).rev();
    let run =
        |(item, count_left)| budget.share(share(budget, count_left).min(limit), |budget| work(item, budget));
    items.zip(counts_left).map(run).collect()
}

/// Runs [`divide`] with half of the budget, then retries the items that ran out with larger shares. If there
/// is not enough for all of them, the first ones still get an answer.
pub fn divide_and_retry<Item, Output>(
    items: &[Item],
    limit: u64,
    budget: &mut Budget,
    mut work: impl FnMut(&Item, &mut Budget) -> Result<Output, Exhausted>,
) -> Vec<Result<Output, Exhausted>> {
    const MAX_SHARES: usize = 16;
    let mut starved = Vec::new();
    let mut results = budget.share(budget.remaining() / 2, |budget| {
        divide(items.iter().enumerate(), limit, budget, |(index, item), budget| {
            let had = budget.remaining();
            work(item, budget).inspect_err(|_| starved.push((index, had)))
        })
    });
    for (done, &(index, had)) in starved.iter().enumerate() {
        let steps = share(budget, MAX_SHARES.min(starved.len() - done)).min(limit);
        if steps > had {
            results[index] = budget.share(steps, |budget| work(&items[index], budget));
        }
    }
    results
}

fn share(budget: &Budget, count_left: usize) -> u64 {
    budget.remaining().saturating_mul(2) / (count_left as u64 + 1)
}
