//! Ctrl-C, as the end of the input rather than of the process.

use std::fs::File;
use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::signal;
use signal_hook::flag::register;

static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on, a request to stop sets [`requested`] instead of ending the process.
pub(crate) fn catch() {
    // Where a handler cannot be set, the signal keeps its usual effect.
    for signal in [signal::SIGINT, signal::SIGTERM] {
        _ = register(signal, Arc::clone(&STOP));
    }
    // A file that outgrows `ulimit -f` is then an error, as a full disk is.
    #[cfg(unix)]
    drop(register(signal::SIGXFSZ, Arc::default()));
}

pub(crate) fn requested() -> bool {
    STOP.load(Relaxed)
}

/// A pipe that ends at Ctrl-C, even while its writer is silent.
#[derive(Debug)]
pub(crate) struct Interruptible(pub(crate) File);

impl Read for Interruptible {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // The system restarts a `read` after a signal, but not a `poll`.
        #[cfg(unix)]
        loop {
            use rustix::event::{PollFd, PollFlags, Timespec, poll};
            // The timeout covers a signal that lands between the check and the call.
            const RECHECK: Timespec = Timespec {
                tv_sec: 0,
                tv_nsec: 200_000_000,
            };
            if requested() {
                return Ok(0);
            }
            match poll(&mut [PollFd::new(&self.0, PollFlags::IN)], Some(&RECHECK)) {
                Ok(0) | Err(rustix::io::Errno::INTR) => {}
                _ => break,
            }
        }
        self.0.read(buffer)
    }
}
