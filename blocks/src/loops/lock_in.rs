//! The lock-in detector.

use core::marker::PhantomData;
use core::time::Duration;

use crate::flow::SCRATCH;
use crate::level::arithmetic::{product, smooth, smoothing};
use crate::oscillators::{Tuning, tuning_methods};
use crate::{
    Block, Complex, Delay, Engine, Fraction, Frequency, Hybrid, OneToOne, ParameterError, Progress,
    Sample, SampleRate, const_try,
};

/// Measures the amplitude and phase of one known frequency in a real signal, however noisy.
///
/// It multiplies by its own reference and averages twice, for 12 dB an octave and a noise
/// bandwidth of 1 / (8 × time constant). An oscillator of the same frequency, started with it,
/// stays in step for ever and can drive the experiment.
///
/// # Scaling
///
/// An input of A cos(reference + φ) settles at A (cos φ + j sin φ). The output is Q31 for either
/// width, because averaging finds signals far below one LSB of Q15. It saturates.
///
/// # Examples
///
/// ```
/// use volder_blocks::loops::LockIn;
/// use volder_blocks::prelude::*;
///
/// let mut lock_in = LockIn::new(Frequency::khz(2), Duration::from_millis(20), SampleRate::khz(8))?;
/// let mut found = Complex::default();
/// for sample in [1000_i16, 0, -1000, 0].repeat(1000) {
///     found = lock_in.process_sample(sample + 5000);
/// }
/// assert_eq!(i16::from_q31(found.re), 1000);
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct LockIn<S, E = Hybrid> {
    tuning: Tuning,
    averages: Averages,
    engine: E,
    sample: PhantomData<S>,
}

#[derive(Clone, Copy, Debug)]
struct Averages {
    /// Both stages of both parts, Q61.
    state: [[i64; 2]; 2],
    share: i32,
}

impl Averages {
    #[inline]
    fn step<S: Sample>(&mut self, sample: S, reference: Complex<S>) -> Complex<i32> {
        let [re, im] = &mut self.state;
        let average = |[first, second]: &mut [i64; 2], product: i64| {
            smooth(first, product >> 1, self.share);
            smooth(second, *first, self.share);
            // Doubled, since half of a real tone lies at the negative frequency.
            i32::saturate_i64((*second + (1 << 28)) >> 29)
        };
        Complex::new(
            average(re, product(sample, reference.re)),
            average(im, -product(sample, reference.im)),
        )
    }
}

impl<S: Sample> LockIn<S> {
    /// A detector of `frequency`, whose reference starts at phase 0. It settles to 1% in seven
    /// times its `time_constant`.
    ///
    /// # Errors
    ///
    /// The rate is out of range, the frequency is beyond half of it, or the time is over 100
    /// million samples.
    pub const fn new(
        frequency: Frequency,
        time_constant: Duration,
        rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        Ok(Self {
            tuning: const_try!(Tuning::new(frequency, rate)),
            averages: Averages {
                state: [[0; 2]; 2],
                share: const_try!(smoothing("time constant", time_constant, rate)),
            },
            engine: Hybrid,
            sample: PhantomData,
        })
    }

    /// Runs on another engine.
    pub const fn with_engine<E: Engine<S>>(self, engine: E) -> LockIn<S, E> {
        LockIn {
            tuning: self.tuning,
            averages: self.averages,
            engine,
            sample: PhantomData,
        }
    }
}

impl<S, E> LockIn<S, E> {
    tuning_methods!(tuning);
}

impl<S: Sample, E: Engine<S>> Block for LockIn<S, E> {
    type In = S;
    type Out = Complex<i32>;

    fn process(&mut self, input: &[S], output: &mut [Complex<i32>]) -> Progress {
        let progress = Progress::shorter_of(input, output);
        let mut reference = [Complex::default(); SCRATCH];
        let runs = input[..progress.consumed].chunks(SCRATCH);
        for (input, output) in runs.zip(output.chunks_mut(SCRATCH)) {
            let reference = &mut reference[..input.len()];
            self.engine
                .oscillate(&mut self.tuning.accumulator, reference);
            for ((&sample, &phasor), slot) in input.iter().zip(&*reference).zip(output) {
                *slot = self.averages.step(sample, phasor);
            }
        }
        progress
    }

    fn reset(&mut self) {
        self.tuning.reset();
        self.averages.state = [[0; 2]; 2];
    }

    fn delay(&self) -> Delay {
        let share = self.averages.share as u64;
        Delay::nominal(Fraction::whole(2 * ((1 << 31) - share) / share))
    }
}

impl<S: Sample, E: Engine<S>> OneToOne for LockIn<S, E> {
    #[inline]
    fn process_sample(&mut self, input: S) -> Complex<i32> {
        let reference = self.engine.phasor(self.tuning.accumulator.next_phase());
        self.averages.step(input, reference)
    }
}
