//! Construction and minimisation of deterministic finite automata, for any kind of state and letter.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// The states that a construction has found, numbered in order of discovery.
pub struct States<Key, State> {
    numbers: FxHashMap<Key, usize>,
    found: Vec<State>,
    key: fn(&State) -> Key,
}

impl<Key: Hash + Eq, State: Clone> States<Key, State> {
    /// States with an equal `key` are the same state, and the first one found stands for all.
    pub fn new(initial: impl IntoIterator<Item = State>, key: fn(&State) -> Key) -> Self {
        let found = Vec::from_iter(initial);
        let mut numbers = FxHashMap::default();
        for (number, state) in found.iter().enumerate() {
            numbers.entry(key(state)).or_insert(number);
        }
        Self { numbers, found, key }
    }

    /// The number of `state`. A new state is queued for [`Self::explore`].
    pub fn number(&mut self, state: State) -> usize {
        *self.numbers.entry((self.key)(&state)).or_insert_with(|| {
            self.found.push(state);
            self.found.len() - 1
        })
    }

    /// The worklist of the subset construction. `row` is called once for each state, breadth first,
    /// and gives that state's transitions by calling [`Self::number`] on their targets.
    pub fn explore<Row, Error>(
        mut self,
        mut row: impl FnMut(&State, &mut Self) -> Result<Row, Error>,
    ) -> Result<Vec<Row>, Error> {
        let mut rows = Vec::new();
        while let Some(state) = self.found.get(rows.len()).cloned() {
            rows.push(row(&state, &mut self)?);
        }
        Ok(rows)
    }
}

/// Minimisation by partition refinement (Moore, 1956).
///
/// `renumbered` gives a state's row with each target replaced by its block. States whose rows are then
/// equal share a block, and blocks are split until nothing changes. The result is the first state of
/// each block, and the block of each state. Blocks are in the order of their first states, so state 0
/// stays first. `each_round` may end the work early.
pub fn minimize<Row, Signature: Hash + Eq, Error>(
    rows: &[Row],
    renumbered: impl Fn(&Row, &[usize]) -> Signature,
    mut each_round: impl FnMut() -> Result<(), Error>,
) -> Result<(Vec<usize>, Vec<usize>), Error> {
    let mut blocks = vec![0; rows.len()];
    loop {
        each_round()?;
        let (mut numbers, mut firsts, mut refined) = (FxHashMap::default(), Vec::new(), Vec::new());
        for (state, row) in rows.iter().enumerate() {
            refined.push(*numbers.entry(renumbered(row, &blocks)).or_insert_with(|| {
                firsts.push(state);
                firsts.len() - 1
            }));
        }
        if refined == blocks {
            return Ok((firsts, blocks));
        }
        blocks = refined;
    }
}

/// A state of a complete automaton, which has one target for each letter.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct DenseState {
    pub accepts: bool,
    pub targets: Vec<usize>,
}

/// [`minimize`] for a complete automaton.
pub fn minimize_dense<Error>(
    states: &[DenseState],
    each_round: impl FnMut() -> Result<(), Error>,
) -> Result<Vec<DenseState>, Error> {
    let renumbered = |state: &DenseState, blocks: &[usize]| DenseState {
        accepts: state.accepts,
        targets: state.targets.iter().map(|&target| blocks[target]).collect(),
    };
    let (firsts, blocks) = minimize(states, renumbered, each_round)?;
    Ok(firsts.into_iter().map(|first| renumbered(&states[first], &blocks)).collect())
}
