//! Polyphase filters in series, each writing straight into the next one's line.

use heapless::Vec;

use super::clock::Clock;
use super::stage::Stage;
use crate::{ParameterError, Signal};

/// The least and the most that a line holds beyond one window. More is faster until the lines
/// outgrow the cache. It never changes an output.
const LEAST_SLACK: usize = 8;
const MOST_SLACK: usize = 1024;
/// Stages keep their places in 16 bits.
const MOST_MEMORY: usize = u16::MAX as usize;

/// Fills the front of a slice with input, and returns how much. Less than all means no more is left.
pub(crate) type Supply<'a, T> = &'a mut dyn FnMut(&mut [T]) -> usize;

/// Copies as much of `input` as fits, and moves past it.
pub(crate) fn take<T: Copy>(input: &mut &[T], room: &mut [T]) -> usize {
    let (run, rest) = input.split_at(room.len().min(input.len()));
    room[..run.len()].copy_from_slice(run);
    *input = rest;
    run.len()
}

/// Checks that `capacity` samples hold `needed`, and returns how many are to spare.
pub(crate) fn spare(needed: usize, capacity: usize) -> Result<usize, ParameterError> {
    if needed > MOST_MEMORY {
        return Err(TOO_LONG);
    }
    capacity.min(MOST_MEMORY).checked_sub(needed).ok_or(
        ParameterError::new("capacity", "is too small for the filters").needing(needed as u32),
    )
}

pub(super) const TOO_LONG: ParameterError = ParameterError::new(
    "filter",
    "is too long: widen its transition or change the rate in several steps",
);

/// The stages and their state. Taps and lines are in memory that the owner lends to each call, so
/// that a block has one capacity however many filters it has.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cascade<const STAGES: usize> {
    pub(super) stages: Vec<Stage, STAGES, u8>,
    pub(super) clock: Clock,
}

impl<const STAGES: usize> Cascade<STAGES> {
    pub(crate) fn is_empty(&self) -> bool {
        self.stages.is_empty()
    }

    /// The least memory for a signal of `channels`, in samples.
    pub(crate) fn needed(&self, channels: usize) -> usize {
        self.stages.iter().fold(0, |sum: usize, stage| {
            sum.saturating_add(stage.tap_count())
                .saturating_add((stage.span() + LEAST_SLACK) * channels)
        })
    }

    /// Gives each stage its place, in `spare` more samples than are needed.
    pub(super) fn lay_out(&mut self, channels: usize, spare: usize) {
        let share = spare / (self.stages.len() * channels).max(1);
        let slack = (LEAST_SLACK + share).min(MOST_SLACK);
        let mut offset = 0;
        for stage in &mut self.stages {
            stage.offset = offset as u16;
            stage.capacity = (stage.span() + slack) as u16;
            offset += stage.tap_count() + usize::from(stage.capacity) * channels;
        }
    }

    /// Lays the stages out in `memory`, which is at least what is needed, and designs their taps.
    pub(crate) fn build<T: Signal>(&mut self, memory: &mut [T::Sample], attenuation: u32) {
        let spare = memory.len().min(MOST_MEMORY) - self.needed(T::CHANNELS);
        self.lay_out(T::CHANNELS, spare);
        for stage in &mut self.stages {
            let taps = &mut memory[stage.offset.into()..][..stage.tap_count()];
            let bits = stage.prototype(attenuation).low_pass(taps);
            stage.describe(taps, bits);
        }
        self.reset::<T>(memory);
    }

    pub(crate) fn reset<T: Signal>(&mut self, memory: &mut [T::Sample]) {
        for stage in &mut self.stages {
            stage.reset(stage.split::<T>(&mut memory[stage.offset.into()..]).1);
        }
        self.clock.reset();
    }

    /// Fills `output` until it is full or `supply` runs out, and returns how much it wrote.
    ///
    /// A stage runs only when its line is full or nothing more can reach it, so even the last of
    /// many decimators works in long runs.
    pub(crate) fn pull<T: Signal>(
        &mut self,
        memory: &mut [T::Sample],
        output: &mut [T],
        supply: Supply<'_, T>,
    ) -> usize {
        let Some(mut index) = self.stages.len().checked_sub(1) else {
            return supply(output);
        };
        // The first `cut_off` stages will get no more input in this call.
        let (mut produced, mut cut_off) = (0, 0);
        while let Some((stage, later)) = self.stages[index..].split_first_mut() {
            let (taps, line, rest) = stage.split::<T>(&mut memory[stage.offset.into()..]);
            let mut next = later.first_mut();
            let room = match &mut next {
                Some(next) => next.room(next.split::<T>(rest).1),
                None => &mut output[produced..],
            };
            let filled = &line[..stage.end.into()];
            let count = if stage.is_clocked() {
                self.clock.run(stage, taps, filled, room)
            } else {
                stage.run(taps, filled, room)
            };
            match next {
                Some(next) => next.end += count as u16,
                None => produced += count,
            }
            if count == room.len() {
                index += 1;
            } else if index < cut_off {
                index += 1;
                cut_off = cut_off.max(index + 1);
            } else if index > 0 {
                index -= 1;
            } else {
                let room = stage.room(line);
                let count = supply(room);
                cut_off = usize::from(count < room.len());
                stage.end += count as u16;
            }
        }
        produced
    }
}
