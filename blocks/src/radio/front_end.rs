//! The first part of a receiver or a down-converter: headroom, the first halvings and the mixer.

use super::tuner::{Scratch, Tuner, amplify};
use crate::filters::{Halvings, take};
use crate::{Complex, Engine, Frequency, Gain, ParameterError, Phase, Sample};

/// Clipped input reaches a magnitude of √2, which no rotation may saturate. Unlike a half, this
/// gain has next to no ties to round, so it adds no DC to a weak signal. It is ⅔ in Q15, which
/// scales fastest, and so is the quarter of it that a half-band filter's taps add up to.
pub(super) const HEADROOM: Gain = Gain::ratio(21_844, 32_768);
/// The inverse of [`HEADROOM`].
pub(super) const MAKE_UP: Gain = Gain::ratio(32_768, 21_844);

/// Moves a station to DC. Its memory is that of the halvings.
#[derive(Clone, Debug)]
pub(super) struct FrontEnd {
    pub(super) tuner: Tuner,
    halvings: Halvings,
    /// [`HEADROOM`] or 1.
    pub(super) gain: Gain,
}

impl FrontEnd {
    /// Call [`build`](Self::build) before it runs.
    pub(super) const fn new(mut tuner: Tuner, halvings: Halvings, gain: Gain) -> Self {
        tuner.run_below(halvings.octaves());
        let mut front = Self {
            tuner,
            halvings,
            gain,
        };
        front.start_at(Phase::ZERO);
        front
    }

    /// The samples of memory that it takes.
    pub(super) const fn size(&self) -> usize {
        self.halvings.size()
    }

    /// Designs the taps for the present tuning.
    pub(super) const fn build<S: Sample>(&self, memory: &mut [S]) {
        self.halvings.turn(memory, self.tuner.step, self.gain);
    }

    /// Turns the first input by `phase`, now and after each reset.
    pub(super) const fn start_at(&mut self, phase: Phase) {
        self.tuner.start_at(phase, self.halvings.lag as u64);
    }

    pub(super) fn set_frequency<S: Sample>(
        &mut self,
        memory: &mut [S],
        tune: Frequency,
    ) -> Result<(), ParameterError> {
        self.tuner.set_frequency(tune)?;
        self.build(memory);
        Ok(())
    }

    pub(super) fn reset<S: Sample>(&mut self, memory: &mut [S]) {
        self.tuner.reset();
        self.halvings.reset(memory);
    }

    /// Fills `output` from the front of `input`, which it moves past. Returns how much.
    pub(super) fn run<S: Sample>(
        &mut self,
        engine: &mut impl Engine<S>,
        memory: &mut [S],
        scratch: &mut Scratch<S>,
        input: &mut &[Complex<S>],
        output: &mut [Complex<S>],
    ) -> usize {
        self.tuner.shift(engine, scratch, output, &mut |room| {
            let mut count = 0;
            if self.halvings.octaves() == 0 {
                count = take(input, room);
                amplify(self.gain, &mut room[..count]);
            }
            while count < room.len() && !input.is_empty() {
                count += self.halvings.run(memory, input, &mut room[count..]);
            }
            count
        })
    }
}
