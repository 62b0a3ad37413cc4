//! Sound devices as an input or an output: `audio:` and `audio:NAME`.

#[cfg(not(feature = "sound"))]
mod absent;
#[cfg(feature = "sound")]
mod card;

use volder_host::SampleRate;

#[cfg(not(feature = "sound"))]
pub(crate) use self::absent::{list, outcome, play, record};
#[cfg(feature = "sound")]
pub(crate) use self::card::{list, outcome, play, record};
use crate::error::Result;

/// An open output device.
pub(crate) trait Playback {
    /// The rate that it takes.
    fn rate(&self) -> SampleRate;

    /// Queues whole frames of interleaved Q31, with as many channels as [`play`] was given, and
    /// waits while the queue is full.
    fn write(&mut self, samples: &[i32]) -> Result;

    /// Plays what is queued, and reports dropouts.
    fn finish(self: Box<Self>) -> Result;
}

/// One line of `volder devices`.
pub(crate) struct Listing {
    pub(crate) name: String,
    pub(crate) description: String,
    pub(crate) is_input: bool,
    pub(crate) is_output: bool,
}
