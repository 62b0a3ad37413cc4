//! The progress bar, which only long work on a terminal shows.

use std::io::{IsTerminal, stderr};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use volder_host::SampleRate;

/// Work that ends sooner than this shows nothing.
const PATIENCE: Duration = Duration::from_millis(400);

/// The bar on the screen, if there is one.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn shown() -> std::sync::MutexGuard<'static, Option<ProgressBar>> {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes the bar off the screen while `print` runs.
pub(crate) fn suspend(print: impl FnOnce()) {
    let bar = shown().clone();
    match bar {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

#[derive(Debug)]
pub(crate) struct Progress {
    /// When the work began, if anyone can see a bar.
    began: Option<Instant>,
    frames: Option<u64>,
    rate: SampleRate,
}

impl Progress {
    /// For a signal of `frames`, if its length is known.
    pub(crate) fn new(frames: Option<u64>, rate: SampleRate) -> Self {
        Self {
            began: stderr().is_terminal().then(Instant::now),
            frames,
            rate,
        }
    }

    pub(crate) fn reach(&self, frame: u64) {
        if self.began.is_none_or(|began| began.elapsed() < PATIENCE) {
            return;
        }
        let bar = shown().get_or_insert_with(|| self.bar(frame)).clone();
        let seconds = frame as f64 / f64::from(self.rate.to_hz());
        bar.set_position(frame);
        bar.set_message(format!("{seconds:.1} s of signal"));
    }

    fn bar(&self, frame: u64) -> ProgressBar {
        let (bar, template) = match self.frames {
            Some(frames) => (
                ProgressBar::new(frames),
                "{wide_bar} {percent:>3}%  {msg}, {eta} left",
            ),
            None => (ProgressBar::no_length(), "{msg}; Ctrl-C ends it"),
        };
        let style = ProgressStyle::with_template(template);
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.set_position(frame);
        bar.reset_eta();
        bar
    }

    /// Clears the bar, which dropping does too.
    pub(crate) fn end(&mut self) {
        let bar = self.began.take().and_then(|_| shown().take());
        if let Some(bar) = bar {
            bar.finish_and_clear();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.end();
    }
}
