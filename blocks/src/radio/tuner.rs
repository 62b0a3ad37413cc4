//! The mixer at the IQ end of a converter, a receiver or a transmitter.

use crate::filters::Supply;
use crate::flow::BATCH;
use crate::{
    Complex, Engine, Frequency, Gain, ParameterError, Phase, PhaseAccumulator, PhaseStep, Sample,
    SampleRate, const_try, kernels,
};

/// Clipped input reaches a magnitude of √2, which no rotation may saturate. Unlike a half, this
/// gain has no ties to round, so it adds no DC to a weak signal. It is ⅔ in Q15, which scales fastest.
pub(super) const HEADROOM: Gain = Gain::ratio(21_845, 32_768);
/// The inverse of [`HEADROOM`].
pub(super) const MAKE_UP: Gain = Gain::ratio(32_768, 21_845);

/// Scales `signal`, at no cost if the gain is 1.
pub(super) fn amplify<T: crate::Signal>(gain: Gain, signal: &mut [T]) {
    if gain != Gain::UNITY {
        kernels::scale(gain, signal);
    }
}

/// The phase that an oscillator must start at to reach 0 after `lag` half samples.
pub(super) fn phase_before(step: PhaseStep, lag: u64) -> Phase {
    -Phase::from_bits((((step.to_bits() / 2) as u64).wrapping_mul(lag) >> 32) as u32)
}

/// [`PhaseStep::new`], with its error under `name`.
const fn step(
    frequency: Frequency,
    rate: SampleRate,
    name: &'static str,
) -> Result<PhaseStep, ParameterError> {
    match PhaseStep::new(frequency, rate) {
        Err(error) => Err(error.renamed(name)),
        step => step,
    }
}

/// Which way a station is moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    ToBaseband,
    FromBaseband,
}

#[derive(Clone, Debug)]
pub(super) struct Tuner {
    accumulator: PhaseAccumulator,
    pub(super) start: Phase,
    pub(super) frequency: Frequency,
    /// From the tuning to the middle of the channel.
    offset: PhaseStep,
    rate: SampleRate,
    direction: Direction,
}

impl Tuner {
    /// `rate` must have been checked.
    pub(super) const fn new(
        direction: Direction,
        frequency: Frequency,
        offset: Frequency,
        rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        let mut tuner = Self {
            accumulator: PhaseAccumulator::new(Phase::ZERO, PhaseStep::from_bits(0)),
            start: Phase::ZERO,
            frequency,
            offset: const_try!(step(offset, rate, "bandwidth")),
            rate,
            direction,
        };
        const_try!(tuner.set_frequency(frequency));
        Ok(tuner)
    }

    pub(super) const fn set_frequency(
        &mut self,
        frequency: Frequency,
    ) -> Result<(), ParameterError> {
        let step = const_try!(step(frequency, self.rate, "tune"));
        let centre = step.to_bits().wrapping_add(self.offset.to_bits());
        self.accumulator
            .set_step(PhaseStep::from_bits(match self.direction {
                Direction::ToBaseband => centre.wrapping_neg(),
                Direction::FromBaseband => centre,
            }));
        self.frequency = frequency;
        Ok(())
    }

    /// Starts so as to be at `phase` after `lag` half samples.
    pub(super) fn start_at(&mut self, phase: Phase, lag: u64) {
        self.start = phase + phase_before(self.accumulator.step(), lag);
        self.reset();
    }

    pub(super) fn reset(&mut self) {
        self.accumulator.set_phase(self.start);
    }

    pub(super) const fn is_idle(&self) -> bool {
        self.accumulator.step().to_bits() == 0 && self.accumulator.phase().to_bits() == 0
    }

    /// Fills `output` with what `supply` gives, scaled by `gain` and then shifted. Returns how much.
    pub(super) fn shift<S: Sample>(
        &mut self,
        engine: &mut impl Engine<S>,
        gain: Gain,
        scratch: &mut Scratch<S>,
        output: &mut [Complex<S>],
        supply: Supply<'_, Complex<S>>,
    ) -> usize {
        let idle = self.is_idle();
        in_batches(output, |run| {
            let unshifted = if idle {
                &mut *run
            } else {
                &mut scratch[..run.len()]
            };
            let count = supply(unshifted);
            amplify(gain, &mut unshifted[..count]);
            if !idle {
                engine.mix(&mut self.accumulator, &scratch[..count], run);
            }
            count
        })
    }

    /// [`shift`](Self::shift) for the front of `input`, which it moves past.
    pub(super) fn shift_slice<S: Sample>(
        &mut self,
        engine: &mut impl Engine<S>,
        gain: Gain,
        scratch: &mut Scratch<S>,
        output: &mut [Complex<S>],
        input: &mut &[Complex<S>],
    ) -> usize {
        // Scaling on the way in saves a pass at the highest rate.
        self.shift(engine, Gain::UNITY, scratch, output, &mut |room| {
            let (run, rest) = input.split_at(room.len().min(input.len()));
            kernels::scale_into(gain, run, room);
            *input = rest;
            run.len()
        })
    }
}

/// Room for one batch. It is kept in the block, because clearing it at each call would cost a pass.
pub(super) type Scratch<S> = [Complex<S>; BATCH];

/// Fills `output` a batch at a time until `fill` leaves one short, and returns how much was filled.
pub(super) fn in_batches<T>(output: &mut [T], mut fill: impl FnMut(&mut [T]) -> usize) -> usize {
    let mut done = 0;
    for run in output.chunks_mut(BATCH) {
        let count = fill(run);
        done += count;
        if count < run.len() {
            break;
        }
    }
    done
}

/// The methods of every block with a [`Tuner`] at `self.$field`.
macro_rules! tuner_methods {
    ($($field:ident).+) => {
        /// Where the station is, from the middle of the IQ signal.
        pub fn frequency(&self) -> $crate::Frequency {
            self.$($field).+.frequency
        }

        /// Retunes without a rebuild. The oscillator's phase stays continuous.
        ///
        /// # Errors
        ///
        /// The frequency is beyond half the IQ rate. The tuning is then unchanged.
        pub fn set_frequency(&mut self, tune: $crate::Frequency) -> Result<(), $crate::ParameterError> {
            self.$($field).+.set_frequency(tune)
        }
    };
}
pub(super) use tuner_methods;
