//! Polyphase filters in series, each writing straight into the next one's line.

use core::fmt;

use bytemuck::{cast_slice, cast_slice_mut};

use super::clock::Clock;
use super::smaller;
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

/// Drops the first `spent` items of `line`, and moves the rest to its front.
pub(crate) fn slide<T: Copy>(mut line: &mut [T], spent: usize) {
    // Copies that never overlap spare firmware a `memmove`, which is most of a kilobyte.
    while let Some((front @ [_, ..], back)) = line.split_at_mut_checked(spent) {
        take(&mut &*back, front);
        line = back;
    }
}

/// Checks that `capacity` samples hold `needed`, and returns how many are to spare.
pub(crate) const fn spare(needed: usize, capacity: usize) -> Result<usize, ParameterError> {
    if needed > MOST_MEMORY {
        Err(TOO_LONG)
    } else if needed > capacity {
        Err(ParameterError::new("capacity", "is too small for the filters").needing(needed as u32))
    } else {
        Ok(usable(capacity) - needed)
    }
}

const fn usable(capacity: usize) -> usize {
    smaller(capacity as u64, MOST_MEMORY as u64) as usize
}

pub(super) const TOO_LONG: ParameterError = ParameterError::new(
    "filter",
    "is too long: widen its transition or change the rate in several steps",
);

/// Runs a stage of several branches, on its taps, its line and its output, all seen as halves of words.
///
/// It is a pointer that the plan picks, so that firmware whose plan is made at compile time links
/// only the kinds of stage that it has. Each takes one or two kilobytes.
type Polyphase = fn(&mut Clock, &mut Stage, &[i16], &[i16], &mut [i16]) -> usize;

fn polyphase<T: Signal, const CLOCKED: bool>(
    clock: &mut Clock,
    stage: &mut Stage,
    taps: &[i16],
    line: &[i16],
    output: &mut [i16],
) -> usize {
    let (taps, line, output) = (
        cast_slice(taps),
        cast_slice::<_, T>(line),
        cast_slice_mut(output),
    );
    if CLOCKED && stage.is_clocked() {
        clock.run(stage, taps, line, output)
    } else {
        stage.interleave(taps, line, output)
    }
}

/// The stages and their state. Taps and lines are in memory that the owner lends to each call, so
/// that a block has one capacity however many filters it has.
#[derive(Clone)]
pub(crate) struct Cascade<const STAGES: usize> {
    /// An array and a count, because a `heapless::Vec` cannot grow in a `const fn`.
    pub(super) stages: [Stage; STAGES],
    count: usize,
    pub(super) clock: Clock,
    /// `None` if every stage has one branch.
    polyphase: Option<Polyphase>,
}

impl<const STAGES: usize> fmt::Debug for Cascade<STAGES> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.stages[..self.count].fmt(f)
    }
}

impl<const STAGES: usize> Cascade<STAGES> {
    pub(crate) const EMPTY: Self = Self {
        stages: [Stage::new(0, 0, 0, 0); STAGES],
        count: 0,
        clock: Clock::new(1, 1, 0).0,
        polyphase: None,
    };

    pub(crate) const fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub(super) const fn push(&mut self, stage: Stage) -> Result<(), ParameterError> {
        if self.count >= STAGES {
            return Err(ParameterError::new(
                "sample rate",
                "is too far above the bandwidth for one block: decimate or interpolate in two",
            ));
        }
        self.stages[self.count] = stage;
        self.count += 1;
        Ok(())
    }

    /// The least memory for a signal of `channels`, in samples.
    pub(crate) const fn needed(&self, channels: usize) -> usize {
        let (mut total, mut index) = (0_usize, 0);
        while index < self.count {
            let stage = &self.stages[index];
            let line = (stage.span() + LEAST_SLACK) * channels;
            total = total.saturating_add(stage.tap_count()).saturating_add(line);
            index += 1;
        }
        total
    }

    /// Gives each stage its place in silent memory, with `spare` more samples than are needed.
    pub(super) const fn lay_out<T: Signal>(&mut self, spare: usize) {
        let (channels, mut offset, mut index) = (T::CHANNELS, 0, 0);
        while index < self.count {
            let slack = LEAST_SLACK + spare / (self.count * channels);
            let stage = &mut self.stages[index];
            stage.offset = offset as u16;
            stage.capacity = stage.span() as u16 + smaller(slack as u64, MOST_SLACK as u64) as u16;
            stage.rewind();
            if stage.is_clocked() {
                self.polyphase = Some(polyphase::<T, true>);
            } else if stage.up > 1 && self.polyphase.is_none() {
                self.polyphase = Some(polyphase::<T, false>);
            }
            offset += stage.tap_count() + stage.capacity as usize * channels;
            index += 1;
        }
    }

    /// Lays the stages out in `memory`, which is silent and large enough, and designs their taps.
    pub(crate) const fn build<T: Signal>(&mut self, memory: &mut [T::Sample], attenuation: u32) {
        self.lay_out::<T>(usable(memory.len()) - self.needed(T::CHANNELS));
        let mut index = 0;
        while index < self.count {
            let stage = &mut self.stages[index];
            let own = memory.split_at_mut(stage.offset as usize).1;
            let taps = own.split_at_mut(stage.tap_count()).0;
            let bits = stage.prototype(attenuation).hurried().low_pass(taps);
            stage.describe(taps, bits);
            index += 1;
        }
    }

    pub(crate) fn reset<T: Signal>(&mut self, memory: &mut [T::Sample]) {
        for stage in &mut self.stages[..self.count] {
            let (_, line, _) = stage.split::<T>(&mut memory[stage.offset.into()..]);
            line.fill(T::ZERO);
            stage.rewind();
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
        let Some(mut index) = self.count.checked_sub(1) else {
            return supply(output);
        };
        // The first `cut_off` stages will get no more input in this call.
        let (mut produced, mut cut_off) = (0, 0);
        while let Some((stage, later)) = self.stages[index..self.count].split_first_mut() {
            let (taps, line, rest) = stage.split::<T>(&mut memory[stage.offset.into()..]);
            let mut next = later.first_mut();
            let room = match &mut next {
                Some(next) => next.room(next.split::<T>(rest).1),
                None => &mut output[produced..],
            };
            let filled = &line[..stage.end.into()];
            let count = match self.polyphase {
                Some(run) if stage.up > 1 => run(
                    &mut self.clock,
                    stage,
                    cast_slice(taps),
                    cast_slice(filled),
                    cast_slice_mut(room),
                ),
                _ => stage.run(taps, filled, room),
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
