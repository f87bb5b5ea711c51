//! Maps a function over items on every core. The results are in the order of the items.

use std::panic::resume_unwind;
use std::sync::LazyLock;
use std::sync::Mutex;
use std::thread;

/// Enough for the recursion over groups at the deepest nesting that the parser accepts.
const STACK_SIZE: usize = 16 << 20;

static CORES: LazyLock<usize> = LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));

/// Pass `&items` to borrow them, or `&mut items` to change them.
pub fn map<Item: Send, Output: Send>(
    items: impl IntoIterator<Item = Item>,
    work: impl Fn(Item) -> Output + Sync,
) -> Vec<Output> {
    map_with(items, || (), |(), item| work(item))
}

/// Runs two different jobs at the same time.
pub fn join<First, Second: Send>(
    first: impl FnOnce() -> First,
    second: impl Fn() -> Second + Sync,
) -> (First, Second) {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, &second);
        let first = first();
        (
            first,
            thread.map_or_else(
                |_| second(),
                |thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)),
            ),
        )
    })
}

/// Each thread has a `State` of its own. Which thread gets an item varies, so a result must not depend on
/// the state. That includes how much of a budget the item spends.
pub fn map_with<Item: Send, State, Output: Send>(
    items: impl IntoIterator<Item = Item>,
    new_state: impl Fn() -> State + Sync,
    work: impl Fn(&mut State, Item) -> Output + Sync,
) -> Vec<Output> {
    let items = Vec::from_iter(items);
    let extra_threads = CORES.min(items.len()).saturating_sub(1);
    let queue = Mutex::new(items.into_iter().enumerate());
    let worker = || {
        let (mut state, mut results) = (new_state(), Vec::new());
        while let Some((index, item)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
            results.push((index, work(&mut state, item)));
        }
        results
    };
    let mut results = thread::scope(|scope| {
        // If a thread cannot be started, the others do its share.
        let spawn = |_| thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, worker).ok();
        let threads: Vec<_> = (0..extra_threads).filter_map(spawn).collect();
        let mut results = worker();
        for thread in threads {
            results.extend(thread.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        results
    });
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
