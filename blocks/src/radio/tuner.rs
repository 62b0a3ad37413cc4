//! The mixer at the IQ end of a converter, a receiver or a transmitter.

use crate::filters::Supply;
use crate::flow::BATCH;
use crate::{
    Complex, Engine, Frequency, Gain, ParameterError, Phase, PhaseAccumulator, PhaseStep, Sample,
    SampleRate, const_try, kernels,
};

/// Scales `signal`, at no cost if the gain is 1.
pub(super) fn amplify<T: crate::Signal>(gain: Gain, signal: &mut [T]) {
    if gain != Gain::UNITY {
        kernels::scale(gain, signal);
    }
}

/// The phase that an oscillator must start at to reach 0 after `lag` half samples.
pub(super) const fn phase_before(step: PhaseStep, lag: u64) -> Phase {
    Phase::from_bits(
        ((((step.to_bits() / 2) as u64).wrapping_mul(lag) >> 32) as u32).wrapping_neg(),
    )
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
    /// At the IQ rate, in 2⁻⁶⁴ turn.
    pub(super) step: i64,
    /// How far below the IQ rate the oscillator runs.
    octaves: u8,
    /// The phase that it reaches `lag` half samples after a reset.
    start: Phase,
    lag: u64,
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
            step: 0,
            octaves: 0,
            start: Phase::ZERO,
            lag: 0,
            frequency,
            offset: match PhaseStep::new(offset, rate) {
                Ok(offset) => offset,
                Err(error) => return Err(error.renamed("bandwidth")),
            },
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
        let Ok(step) = PhaseStep::new(frequency, self.rate) else {
            return Err(ParameterError::new(
                "tune",
                "must be within half the IQ rate, since it counts from the middle of the signal",
            ));
        };
        let centre = step.to_bits().wrapping_add(self.offset.to_bits());
        self.step = match self.direction {
            Direction::ToBaseband => centre.wrapping_neg(),
            Direction::FromBaseband => centre,
        };
        self.frequency = frequency;
        self.run_below(self.octaves as u32);
        Ok(())
    }

    /// Mixes a signal whose rate has been halved `octaves` times.
    pub(super) const fn run_below(&mut self, octaves: u32) {
        self.octaves = octaves as u8;
        self.accumulator
            .set_step(PhaseStep::from_bits(self.step << octaves));
    }

    /// Starts so as to be at `phase` after `lag` half samples.
    pub(super) const fn start_at(&mut self, phase: Phase, lag: u64) {
        (self.start, self.lag) = (phase, lag);
        self.reset();
    }

    pub(super) const fn reset(&mut self) {
        let before = phase_before(self.accumulator.step(), self.lag).to_bits();
        self.accumulator
            .set_phase(Phase::from_bits(self.start.to_bits().wrapping_add(before)));
    }

    pub(super) const fn is_idle(&self) -> bool {
        self.accumulator.step().to_bits() == 0 && self.accumulator.phase().to_bits() == 0
    }

    /// Fills `output` with what `supply` gives, shifted. Returns how much.
    pub(super) fn shift<S: Sample>(
        &mut self,
        engine: &mut impl Engine<S>,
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
            if !idle {
                engine.mix(&mut self.accumulator, &scratch[..count], run);
            }
            count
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

/// The tuning methods of a block, given how to reach its [`Tuner`] and how to retune.
macro_rules! tuner_methods {
    (|$block:ident, $tune:ident| $tuner:expr, $retune:expr) => {
        /// Where the station is, from the middle of the IQ signal.
        pub fn frequency(&self) -> $crate::Frequency {
            let $block = self;
            $tuner.frequency
        }

        /// Retunes without a rebuild. The oscillator's phase stays continuous.
        ///
        /// # Errors
        ///
        /// The frequency is beyond half the IQ rate. The tuning is then unchanged.
        pub fn set_frequency(
            &mut self,
            $tune: $crate::Frequency,
        ) -> Result<(), $crate::ParameterError> {
            let $block = self;
            $retune
        }
    };
}
pub(super) use tuner_methods;
