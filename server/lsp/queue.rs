//! State that jobs work on one at a time and in order, on a thread that is borrowed only while there are any.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub struct Queue<S>(Mutex<Inner<S>>);

/// State that can be made sound again after a job has panicked on it.
pub trait Recover: Send + 'static {
    fn recover(&mut self);
}

type Job<S> = Box<dyn FnOnce(&mut S) + Send>;

struct Inner<S> {
    jobs: VecDeque<Job<S>>,
    /// `None` while a worker has it.
    state: Option<S>,
}

impl<S: Recover> Queue<S> {
    pub fn new(state: S) -> Self {
        Self(Mutex::new(Inner { jobs: VecDeque::new(), state: Some(state) }))
    }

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

/// No lock of the server is held over work that could leave its value half changed.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
