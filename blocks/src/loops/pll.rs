//! The phase-locked loop.

use core::marker::PhantomData;

use super::tracker::{Tracker, tracker_methods};
use crate::flow::SCRATCH;
use crate::{
    Block, Complex, Delay, Engine, Fraction, Frequency, Hybrid, OneToOne, ParameterError, Phase,
    Progress, Sample, SampleRate, const_try,
};

/// Locks to a carrier, and turns the signal so that the carrier lies still on the positive real axis.
///
/// The real part of the output is then synchronous AM. To regenerate a carrier or a pilot, take
/// its phase with [`track`](Self::track). Feed a real signal as `Complex::new(sample, 0)`.
///
/// The loop is of second order with a damping of 1/√2, so a frequency offset leaves no phase
/// error. It acts alike at any signal level, and needs a carrier no more than 30 dB below the
/// whole signal. In silence it holds its frequency.
///
/// # Scaling
///
/// As for [`Mixer`](crate::mixing::Mixer).
///
/// # Examples
///
/// ```
/// use volder_blocks::loops::Pll;
/// use volder_blocks::oscillators::IqNco;
/// use volder_blocks::prelude::*;
///
/// let rate = SampleRate::khz(8);
/// let mut pll = Pll::<i16>::new(Frequency::hz(1000), Frequency::hz(50), rate)?;
/// for sample in IqNco::new(Frequency::hz(1234), rate)?.samples().take(8000) {
///     pll.process_sample(sample);
/// }
/// assert!(pll.is_locked());
/// assert_eq!(pll.frequency().to_hz_f64().round(), 1234.0);
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pll<S, E = Hybrid> {
    tracker: Tracker,
    engine: E,
    sample: PhantomData<S>,
}

impl<S: Sample> Pll<S> {
    /// A loop that expects a carrier near `frequency`, with the one-sided noise `bandwidth`.
    ///
    /// # Errors
    ///
    /// The rate is out of range, the frequency is beyond half of it, or the bandwidth is not
    /// from a ten-millionth to a twentieth of it.
    pub const fn new(
        frequency: Frequency,
        bandwidth: Frequency,
        rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        Ok(Self {
            tracker: const_try!(Tracker::new(0, frequency, bandwidth, rate)),
            engine: Hybrid,
            sample: PhantomData,
        })
    }

    /// Runs on another engine.
    pub const fn with_engine<E: Engine<S>>(self, engine: E) -> Pll<S, E> {
        Pll {
            tracker: self.tracker,
            engine,
            sample: PhantomData,
        }
    }
}

impl<S, E> Pll<S, E> {
    tracker_methods!();
}

impl<S: Sample, E: Engine<S>> Pll<S, E> {
    /// Runs the loop as `process` does, but writes the carrier's phase at each sample.
    ///
    /// A real carrier is the cosine of that phase. Add a phase to itself for the second harmonic.
    pub fn track(&mut self, input: &[Complex<S>], phases: &mut [Phase]) -> Progress {
        let progress = Progress::shorter_of(input, phases);
        let mut scratch = [Complex::default(); SCRATCH];
        let mut done = 0;
        while done < progress.consumed {
            let count = self
                .tracker
                .remaining
                .min(SCRATCH)
                .min(progress.consumed - done);
            let mut accumulator = self.tracker.accumulator;
            phases[done..done + count].fill_with(|| -accumulator.next_phase());
            self.run(&input[done..done + count], &mut scratch[..count]);
            done += count;
        }
        progress
    }

    /// Takes slices of one length, which end no later than the window.
    #[inline]
    fn run(&mut self, input: &[Complex<S>], output: &mut [Complex<S>]) {
        self.engine
            .mix(&mut self.tracker.accumulator, input, output);
        self.detect(output);
    }

    #[inline]
    fn detect(&mut self, turned: &[Complex<S>]) {
        let mut sums = self.tracker.sums;
        for sample in turned {
            let (re, im) = (sample.re.to_i32(), sample.im.to_i32());
            sums.re += i64::from(re);
            sums.im += i64::from(im);
            sums.size += i64::from(re.unsigned_abs().max(im.unsigned_abs()));
        }
        self.tracker.sums = sums;
        self.tracker.advance(turned.len(), &mut self.engine);
    }
}

impl<S: Sample, E: Engine<S>> Block for Pll<S, E> {
    type In = Complex<S>;
    type Out = Complex<S>;

    fn process(&mut self, input: &[Complex<S>], output: &mut [Complex<S>]) -> Progress {
        let progress = Progress::shorter_of(input, output);
        let mut done = 0;
        while done < progress.consumed {
            let end = progress.consumed.min(done + self.tracker.remaining);
            self.run(&input[done..end], &mut output[done..end]);
            done = end;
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

impl<S: Sample, E: Engine<S>> OneToOne for Pll<S, E> {
    #[inline]
    fn process_sample(&mut self, input: Complex<S>) -> Complex<S> {
        let turned = self
            .engine
            .rotate(input, self.tracker.accumulator.next_phase());
        self.detect(&[turned]);
        turned
    }
}
