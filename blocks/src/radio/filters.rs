//! The two cascades of a receiver or a transmitter, and the memory that they share.

use crate::filters::{Cascade, spare};
use crate::{Complex, ParameterError, Sample, Signal, const_try};

/// On each side of the modem. Without `std` that is a ratio of 128 or more.
const STAGES: usize = if cfg!(feature = "std") { 56 } else { 8 };

#[derive(Clone, Debug)]
pub(super) struct Filters {
    pub(super) channel: Cascade<STAGES>,
    pub(super) audio: Cascade<STAGES>,
    /// Where the channel's memory ends and the audio's starts.
    pub(super) boundary: usize,
}

impl Filters {
    pub(super) const EMPTY: Self = Self {
        channel: Cascade::EMPTY,
        audio: Cascade::EMPTY,
        boundary: 0,
    };

    /// The least memory, for audio of `channels`.
    pub(super) const fn needed(&self, channels: usize) -> usize {
        self.channel
            .needed(2)
            .saturating_add(self.audio.needed(channels))
    }

    /// Shares out `capacity` samples, for audio of `channels`.
    pub(super) const fn fit(
        &mut self,
        channels: usize,
        capacity: usize,
    ) -> Result<(), ParameterError> {
        let spare = const_try!(spare(self.needed(channels), capacity));
        // Long runs matter most at the higher rate.
        let share = if self.channel.is_empty() {
            0
        } else {
            spare - spare / 4
        };
        self.boundary = self.channel.needed(2) + share;
        Ok(())
    }

    /// Designs the taps, in the memory that was fitted.
    pub(super) const fn build<S: Sample, A: Signal<Sample = S>>(
        &mut self,
        memory: &mut [S],
        attenuation: u32,
    ) {
        let (channel, audio) = memory.split_at_mut(self.boundary);
        self.channel.build::<Complex<S>>(channel, attenuation);
        self.audio.build::<A>(audio, attenuation);
    }

    pub(super) fn reset<S: Sample, A: Signal<Sample = S>>(&mut self, memory: &mut [S]) {
        let (channel, audio) = memory.split_at_mut(self.boundary);
        self.channel.reset::<Complex<S>>(channel);
        self.audio.reset::<A>(audio);
    }
}
