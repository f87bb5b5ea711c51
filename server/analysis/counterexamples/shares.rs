//! Shares one budget among many choices, so that a hard one cannot starve those after it.

use crate::common::{Budget, Exhausted};

/// Does `work` on each item, with at most `most` steps. An item may take twice its even share of what
/// is left, since most need little.
pub fn share_out<Item, Output>(
    items: impl IntoIterator<Item = Item, IntoIter: ExactSizeIterator>,
    most: u64,
    budget: &mut Budget,
    mut work: impl FnMut(Item, &mut Budget) -> Output,
) -> Vec<Output> {
    let items = items.into_iter();
    let counts_left = (1..=items.len()).rev();
    let run =
        |(item, count_left)| budget.share(share(budget, count_left).min(most), |budget| work(item, budget));
    items.zip(counts_left).map(run).collect()
}

/// As [`share_out`] with half of the budget. The rest goes to the items whose share was too small, a
/// few at a time: where there is not enough for all, the first get an answer instead of none.
pub fn share_out_twice<Item, Output>(
    items: &[Item],
    most: u64,
    budget: &mut Budget,
    mut work: impl FnMut(&Item, &mut Budget) -> Result<Output, Exhausted>,
) -> Vec<Result<Output, Exhausted>> {
    const A_FEW: usize = 16;
    let mut starved = Vec::new();
    let mut results = budget.share(budget.remaining() / 2, |budget| {
        share_out(items.iter().enumerate(), most, budget, |(index, item), budget| {
            let had = budget.remaining();
            work(item, budget).inspect_err(|_| starved.push((index, had)))
        })
    });
    for (done, &(index, had)) in starved.iter().enumerate() {
        let steps = share(budget, A_FEW.min(starved.len() - done)).min(most);
        if steps > had {
            results[index] = budget.share(steps, |budget| work(&items[index], budget));
        }
    }
    results
}

fn share(budget: &Budget, count_left: usize) -> u64 {
    budget.remaining().saturating_mul(2) / (count_left as u64 + 1)
}
