//! Sound devices as an input or an output: `audio:` and `audio:NAME`.

use volder_host::SampleRate;
use volder_host::io::{Hints, Reader};

use crate::error::{Error, Result};

/// An open output device.
pub(crate) trait Playback {
    /// The rate at which it plays. The signal is resampled to it.
    fn rate(&self) -> SampleRate;

    /// Queues whole frames of interleaved Q31, with as many channels as [`play`] was given, and
    /// waits while the queue is full.
    fn write(&mut self, samples: &[i32]) -> Result;

    /// Plays what is queued, and reports dropouts.
    fn finish(self: Box<Self>) -> Result;
}

/// Opens an input device; an empty `name` is the default one. `wanted` holds `--format`, `--rate`
/// and `--channels`.
///
/// The reader is `Reader::from_stream` over the device's raw samples, so `--gain`, `--seconds` and
/// Ctrl-C work as they do for a pipe. The stream is dropped when the input is done with.
pub(crate) fn record(name: &str, _wanted: Hints) -> Result<Reader> {
    Err(no_sound(name))
}

/// Opens an output device for a signal of `channels`, at `rate` or the nearest that it has.
pub(crate) fn play(name: &str, _rate: SampleRate, _channels: usize) -> Result<Box<dyn Playback>> {
    Err(no_sound(name))
}

fn no_sound(name: &str) -> Error {
    Error::failed(format_args!(
        "audio:{name}: this build has no sound; install with --features sound"
    ))
}
