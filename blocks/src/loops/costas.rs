//! Carrier recovery for phase-shift keying.

use core::marker::PhantomData;

use super::tracker::{Tracker, tracker_methods};
use crate::flow::SCRATCH;
use crate::{
    Block, Complex, Delay, Engine, Fraction, Frequency, Hybrid, OneToOne, ParameterError, Phase,
    Polar, Progress, Sample, SampleRate, const_try,
};

/// Locks to the suppressed carrier of BPSK or QPSK, and turns the signal so that its symbols lie still.
///
/// BPSK ends on the real axis and QPSK on the diagonals, in any of the two or four ways that
/// fit. The loop is that of [`Pll`](super::Pll). Its detector multiplies each sample's phase by
/// 2 or 4, which removes the data, and weights it by the magnitude, so the passages between
/// symbols count for little and no symbol clock is needed. Filter the signal to its own
/// bandwidth first.
///
/// # Scaling
///
/// As for [`Mixer`](crate::mixing::Mixer).
///
/// # Examples
///
/// ```
/// use volder_blocks::loops::Costas;
/// use volder_blocks::prelude::*;
///
/// let mut costas = Costas::bpsk(Frequency::ZERO, Frequency::hz(100), SampleRate::khz(8))?;
/// let tilted = [1, -1, -1, 1].map(|bit| Complex::new(400_i16, 300) * bit);
/// let mut output = [Complex::default(); 1000];
/// costas.process(&tilted.repeat(250), &mut output);
/// assert!(costas.is_locked());
/// assert!((output[999].re - 500).abs() <= 1 && output[999].im.abs() <= 1);
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Costas<S, E = Hybrid> {
    tracker: Tracker,
    engine: E,
    sample: PhantomData<S>,
}

impl<S: Sample> Costas<S> {
    /// A loop for BPSK near `frequency`, with the one-sided noise `bandwidth`.
    ///
    /// # Errors
    ///
    /// As for [`Pll::new`](super::Pll::new).
    pub const fn bpsk(
        frequency: Frequency,
        bandwidth: Frequency,
        rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        Ok(Self::on(const_try!(Tracker::new(
            1, frequency, bandwidth, rate
        ))))
    }

    /// A loop for QPSK near `frequency`, with the one-sided noise `bandwidth`.
    ///
    /// # Errors
    ///
    /// As for [`Pll::new`](super::Pll::new).
    pub const fn qpsk(
        frequency: Frequency,
        bandwidth: Frequency,
        rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        Ok(Self::on(const_try!(Tracker::new(
            2, frequency, bandwidth, rate
        ))))
    }

    const fn on(tracker: Tracker) -> Self {
        Self {
            tracker,
            engine: Hybrid,
            sample: PhantomData,
        }
    }

    /// Runs on another engine.
    pub const fn with_engine<E: Engine<S>>(self, engine: E) -> Costas<S, E> {
        Costas {
            tracker: self.tracker,
            engine,
            sample: PhantomData,
        }
    }
}

impl<S, E> Costas<S, E> {
    tracker_methods!();
}

impl<S: Sample, E: Engine<S>> Costas<S, E> {
    /// The phase with the data removed: 0 for any symbol that is in its place.
    #[inline]
    fn stripped(&self, phase: Phase) -> Phase {
        let doublings = self.tracker.doublings;
        // Four times a diagonal is half a turn.
        Phase::from_bits((phase.to_bits() << doublings) ^ ((doublings - 1) << 31))
    }

    #[inline]
    fn add(&mut self, polar: Polar<S>, stripped: Complex<S>) {
        let weight = i64::from(polar.magnitude.into());
        // 32 bits of weight, 18 of phasor and 12 of window.
        let sums = &mut self.tracker.sums;
        sums.re += weight * i64::from(stripped.re.to_q31() >> 13);
        sums.im += weight * i64::from(stripped.im.to_q31() >> 13);
        sums.size += weight << 18;
    }
}

impl<S: Sample, E: Engine<S>> Block for Costas<S, E> {
    type In = Complex<S>;
    type Out = Complex<S>;

    fn process(&mut self, input: &[Complex<S>], output: &mut [Complex<S>]) -> Progress {
        let progress = Progress::shorter_of(input, output);
        let mut polar = [Polar::default(); SCRATCH];
        let mut phases = [Phase::ZERO; SCRATCH];
        let mut phasors = [Complex::default(); SCRATCH];
        let mut done = 0;
        while done < progress.consumed {
            let count = self
                .tracker
                .remaining
                .min(SCRATCH)
                .min(progress.consumed - done);
            let turned = &mut output[done..done + count];
            self.engine
                .mix(&mut self.tracker.accumulator, &input[done..], turned);
            self.engine.vector_slice(turned, &mut polar);
            Progress::map(&polar[..count], &mut phases, |polar| {
                self.stripped(polar.phase)
            });
            self.engine.phasor_slice(&phases[..count], &mut phasors);
            for (&polar, &phasor) in polar[..count].iter().zip(&phasors) {
                self.add(polar, phasor);
            }
            self.tracker.advance(count, &mut self.engine);
            done += count;
        }
        progress
    }

    fn reset(&mut self) {
        self.tracker.reset();
    }

    fn delay(&self) -> Delay {
        Delay::nominal(Fraction::ZERO)
    }
}

impl<S: Sample, E: Engine<S>> OneToOne for Costas<S, E> {
    #[inline]
    fn process_sample(&mut self, input: Complex<S>) -> Complex<S> {
        let turned = self
            .engine
            .rotate(input, self.tracker.accumulator.next_phase());
        let polar = self.engine.vector(turned);
        let phasor = self.engine.phasor(self.stripped(polar.phase));
        self.add(polar, phasor);
        self.tracker.advance(1, &mut self.engine);
        turned
    }
}
