//! All that runs in a device's callback. It never allocates, locks or prints.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use cpal::{FromSample, SizedSample};
use rtrb::{Consumer, Producer};

use super::link::Shared;

/// The most channels in a signal.
pub(super) const MOST_CHANNELS: usize = 64;

/// Channel `index` of a frame of `count`, from a frame whose `given` channels `source` reads.
/// Mono and stereo become each other. Further channels are silent or left out.
fn remap(index: usize, count: usize, given: usize, source: impl Fn(usize) -> i32) -> i32 {
    match (count, given) {
        (1, 2..) => source(0).midpoint(source(1)),
        (_, 1) if index < 2 => source(0),
        _ if index < given => source(index),
        _ => 0,
    }
}

/// The callback of an output.
pub(super) struct Player {
    queue: Consumer<i32>,
    shared: Arc<Shared>,
    channels: usize,
    /// Frames for which the first samples are held back, so that later ones may be that late.
    cushion: usize,
    /// Frames for which they have been held back so far, or `None` while playing.
    holding: Option<usize>,
}

impl Player {
    pub(super) fn new(
        queue: Consumer<i32>,
        shared: Arc<Shared>,
        channels: usize,
        cushion: usize,
    ) -> Self {
        Self {
            queue,
            shared,
            channels,
            cushion,
            holding: Some(0),
        }
    }

    #[cfg(test)]
    pub(super) fn has(&self, frames: usize) -> bool {
        self.queue.slots() >= frames * self.channels
    }

    pub(super) fn fill<T: SizedSample + FromSample<i32>>(
        &mut self,
        output: &mut [T],
        device_channels: usize,
    ) {
        let wanted = output.len() / device_channels;
        let period = self.shared.period.fetch_max(wanted, Relaxed).max(wanted);
        let is_ending = self.shared.is_ending.load(Acquire);
        let queued = self.queue.slots() / self.channels;
        let frames = match self.holding {
            Some(held) if queued == 0 || held < self.cushion + period => {
                self.holding = Some(if queued == 0 { 0 } else { held + wanted });
                0
            }
            _ if queued < wanted => {
                self.shared
                    .dropouts
                    .fetch_add(u64::from(!is_ending), Relaxed);
                self.holding = Some(0);
                queued
            }
            _ => {
                self.shared.trough.fetch_min(queued - wanted, Relaxed);
                self.holding = None;
                wanted
            }
        };

        let (played, silent) = output.split_at_mut(frames * device_channels);
        let mut frame = [0; MOST_CHANNELS];
        for slots in played.chunks_exact_mut(device_channels) {
            frame[..self.channels].fill_with(|| self.queue.pop().unwrap_or(0));
            for (index, slot) in slots.iter_mut().enumerate() {
                *slot =
                    T::from_sample(remap(index, device_channels, self.channels, |at| frame[at]));
            }
        }
        silent.fill(T::EQUILIBRIUM);
        self.shared.clock.fetch_add(wanted as u64, Release);
    }
}

/// The callback of an input.
pub(super) struct Recorder {
    queue: Producer<i32>,
    shared: Arc<Shared>,
    channels: usize,
    is_overrun: bool,
}

impl Recorder {
    pub(super) fn new(queue: Producer<i32>, shared: Arc<Shared>, channels: usize) -> Self {
        Self {
            queue,
            shared,
            channels,
            is_overrun: false,
        }
    }

    pub(super) fn take<T: SizedSample>(&mut self, input: &[T], device_channels: usize)
    where
        i32: FromSample<T>,
    {
        let (given, room) = (
            input.len() / device_channels,
            self.queue.slots() / self.channels,
        );
        for frame in input.chunks_exact(device_channels).take(room) {
            let source = |at: usize| frame[at].to_sample::<i32>();
            for index in 0..self.channels {
                // The room was counted.
                _ = self
                    .queue
                    .push(remap(index, self.channels, device_channels, source));
            }
        }
        // One gap counts once, however many callbacks it lasts.
        let was_overrun = std::mem::replace(&mut self.is_overrun, room < given);
        self.shared
            .dropouts
            .fetch_add(u64::from(self.is_overrun && !was_overrun), Relaxed);
        self.shared.clock.fetch_add(given as u64, Release);
    }
}
