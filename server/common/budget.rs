//! A step limit for expensive analyses. It counts steps, not time, so that results are reproducible.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Clone, Debug)]
pub struct Budget {
    steps: u64,
    cancellation: Cancellation,
}

/// The budget ended, or the work was cancelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exhausted;

/// Ends, from any thread, every budget that was made from it. The default is never cancelled.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Budget {
    pub fn new(steps: u64, cancellation: &Cancellation) -> Self {
        Self { steps, cancellation: cancellation.clone() }
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        let left = self.steps.checked_sub(steps as u64).filter(|_| !self.cancellation.is_cancelled());
        self.steps = left.unwrap_or(0);
        left.map(drop).ok_or(Exhausted)
    }

    pub fn cancellation(&self) -> &Cancellation {
        &self.cancellation
    }

    pub fn remaining(&self) -> u64 {
        self.steps
    }

    /// Runs `work` on at most `steps` of this budget, and charges what it spent.
    pub fn share<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let held_back = self.steps.saturating_sub(steps);
        self.steps -= held_back;
        let result = work(self);
        self.steps += held_back;
        result
    }
}

impl Cancellation {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
