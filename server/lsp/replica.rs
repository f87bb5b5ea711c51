//! A second copy of a file's document, on a queue of its own, for the requests that visit the whole file.
//!
//! An edit never waits for such a request. A snapshot would do that too, but would parse the whole file
//! for each request, where the replica applies only the edits since the last one.

use std::sync::Arc;

use ropey::Rope;

use super::queue::{Queue, Recover};
use super::text::Text;
use crate::syntax::TextEdit;

/// A replica that is this many edits behind is dropped.
const MAX_BACKLOG: usize = 2_000;

/// Holds nothing until the first request.
#[derive(Default)]
pub struct Replica {
    queue: Option<Arc<Queue<Text>>>,
    /// Sent along with the next request, so that typing wakes no second thread.
    backlog: Vec<TextEdit>,
}

impl Replica {
    pub fn record(&mut self, edit: &TextEdit) {
        if self.backlog.len() == MAX_BACKLOG {
            *self = Self::default();
        }
        if self.queue.is_some() {
            self.backlog.push(edit.clone());
        }
    }

    /// Queues `job`. `rope` is the text after all the recorded edits.
    pub fn push(&mut self, rope: &Rope, job: impl FnOnce(&mut Text) + Send + 'static) {
        let queue = self.queue.get_or_insert_with(|| Arc::new(Queue::new(Text::new(rope.clone()))));
        let backlog = std::mem::take(&mut self.backlog);
        queue.push(move |text| {
            for edit in backlog {
                text.edit(edit);
            }
            job(text);
        });
    }
}

impl Recover for Text {
    fn recover(&mut self) {
        self.forget_document();
    }
}
