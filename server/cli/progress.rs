//! A progress bar on standard error, shown only on a terminal and only once the work is slow.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Dropping it clears the line.
pub struct Bar {
    bar: ProgressBar,
    /// The thread that reveals and animates the bar. It ends when the sender is dropped.
    ticker: Option<(Sender<()>, JoinHandle<()>)>,
}

const DELAY: Duration = Duration::from_millis(300);
const TICK: Duration = Duration::from_millis(100);

impl Bar {
    pub fn start() -> Self {
        let style = ProgressStyle::with_template("{spinner} {msg} {wide_bar} {elapsed}");
        let bar = ProgressBar::hidden().with_style(style.unwrap_or(ProgressStyle::default_bar()));
        let ((sender, receiver), animated) = (mpsc::channel(), bar.clone());
        let ticker = std::thread::spawn(move || {
            if receiver.recv_timeout(DELAY) == Err(RecvTimeoutError::Timeout) {
                animated.set_draw_target(ProgressDrawTarget::stderr());
                while receiver.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    animated.tick();
                }
            }
        });
        Self { bar, ticker: Some((sender, ticker)) }
    }

    pub fn show(&self, activity: &'static str, done: usize, total: usize) {
        self.bar.set_length(total as u64);
        self.bar.set_position(done as u64);
        self.bar.set_message(activity);
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        if let Some((sender, ticker)) = self.ticker.take() {
            drop(sender);
            _ = ticker.join();
        }
        self.bar.finish_and_clear();
    }
}
