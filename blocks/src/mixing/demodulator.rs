//! Envelope, phase and frequency from one vectoring.

use super::ToPolar;
use crate::flow::in_two_passes;
use crate::{Block, Complex, Engine, Hybrid, OneToOne, Phase, Polar, Progress, Sample};

/// What [`MagnitudePhaseDemod`] finds in one sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Demodulated<S: Sample> {
    /// The magnitude, unsigned and on the scale of `S`.
    pub magnitude: S::Magnitude,
    /// The phase.
    pub phase: Phase,
    /// The phase gained since the sample before: half a turn is half the sample rate.
    pub frequency: Phase,
}

/// Demodulates amplitude, phase and frequency at once.
///
/// The frequency is a difference of phases, not the phase of a conjugate product, so it is linear
/// up to half the sample rate and loses nothing on a weak carrier. The phase before the first
/// sample is taken as 0.
///
/// # Scaling
///
/// As for [`ToPolar`]; the frequency has twice the phase's error.
///
/// # Examples
///
/// ```
/// use volder_blocks::mixing::MagnitudePhaseDemod;
/// use volder_blocks::prelude::*;
///
/// let mut demod = MagnitudePhaseDemod::new();
/// demod.process_sample(Complex::new(0_i16, 12));
/// let found = demod.process_sample(Complex::new(-12, 0));
/// assert_eq!(found.magnitude, 12);
/// assert_eq!(found.frequency, Phase::QUARTER); // a quarter of the sample rate
/// ```
#[derive(Clone, Debug, Default)]
pub struct MagnitudePhaseDemod<S, E = Hybrid> {
    to_polar: ToPolar<S, E>,
    previous: Phase,
}

impl<S: Sample> MagnitudePhaseDemod<S> {
    /// The demodulator.
    pub const fn new() -> Self {
        Self {
            to_polar: ToPolar::new(),
            previous: Phase::ZERO,
        }
    }

    /// Runs on another engine.
    pub const fn with_engine<E: Engine<S>>(self, engine: E) -> MagnitudePhaseDemod<S, E> {
        MagnitudePhaseDemod {
            to_polar: self.to_polar.with_engine(engine),
            previous: self.previous,
        }
    }
}

#[inline]
fn differentiate<S: Sample>(previous: &mut Phase, polar: Polar<S>) -> Demodulated<S> {
    let frequency = polar.phase - core::mem::replace(previous, polar.phase);
    Demodulated {
        magnitude: polar.magnitude,
        phase: polar.phase,
        frequency,
    }
}

impl<S: Sample, E: Engine<S>> Block for MagnitudePhaseDemod<S, E> {
    type In = Complex<S>;
    type Out = Demodulated<S>;

    fn process(&mut self, input: &[Complex<S>], output: &mut [Demodulated<S>]) -> Progress {
        in_two_passes(
            input,
            output,
            |input, polar| _ = self.to_polar.process(input, polar),
            |polar, output| {
                _ = Progress::map(polar, output, |polar| {
                    differentiate(&mut self.previous, polar)
                })
            },
        )
    }

    fn reset(&mut self) {
        self.previous = Phase::ZERO;
    }
}

impl<S: Sample, E: Engine<S>> OneToOne for MagnitudePhaseDemod<S, E> {
    #[inline]
    fn process_sample(&mut self, input: Complex<S>) -> Demodulated<S> {
        differentiate(&mut self.previous, self.to_polar.process_sample(input))
    }
}
