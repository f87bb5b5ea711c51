//! A serial job queue that owns its state. It holds a thread only while it has jobs.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub struct Queue<S>(Mutex<Inner<S>>);

/// State that can be made consistent again after a job has panicked on it.
pub trait Recover: Send + 'static {
    fn recover(&mut self);
}

type Job<S> = Box<dyn FnOnce(&mut S) + Send>;

struct Inner<S> {
    jobs: VecDeque<Job<S>>,
    /// `None` while a worker has it.
    state: Option<S>,
}

impl<S> Queue<S> {
    pub fn new(state: S) -> Self {
        Self(Mutex::new(Inner { jobs: VecDeque::new(), state: Some(state) }))
    }
}

impl<S: Default> Default for Queue<S> {
    fn default() -> Self {
        Self::new(S::default())
    }
}

impl<S: Recover> Queue<S> {
    /// Never waits for a job.
    pub fn push(self: &Arc<Self>, job: impl FnOnce(&mut S) + Send + 'static) {
        let mut inner = lock(&self.0);
        inner.jobs.push_back(Box::new(job));
        if let Some(state) = inner.state.take() {
            drop(inner);
            let queue = Arc::clone(self);
            tokio::task::spawn_blocking(move || queue.work(state));
        }
    }

    fn work(&self, mut state: S) {
        loop {
            let mut inner = lock(&self.0);
            let Some(job) = inner.jobs.pop_front() else {
                inner.state = Some(state);
                return;
            };
            drop(inner);
            if catch_unwind(AssertUnwindSafe(|| job(&mut state))).is_err() {
                state.recover();
            }
        }
    }
}

/// Ignores poisoning: the server holds no lock during work that could leave the value half changed.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
