//! Removal of a constant offset.

use core::marker::PhantomData;

use super::design::{ONE, tangent};
use super::one_pole::{FRACTION, OnePole};
use crate::{
    Block, Delay, Fraction, Frequency, OneToOne, ParameterError, PhaseStep, Progress, Sample,
    SampleRate, Signal, const_try,
};

/// Removes DC with a first-order high-pass.
///
/// Any constant input, silence included, ends in an output of exactly 0.
///
/// # Scaling
///
/// Unity gain well above the cutoff and −3 dB at it, within 1 LSB. A step larger than full scale
/// saturates.
///
/// # Examples
///
/// ```
/// use volder_blocks::filters::DcBlocker;
/// use volder_blocks::prelude::*;
///
/// let mut blocker = DcBlocker::new(Frequency::hz(20), SampleRate::khz(8))?;
/// let mut output = [0; 1000];
/// blocker.process(&[5000_i16; 1000], &mut output);
/// assert!(output[0] > 4900);
/// assert_eq!(output[999], 0);
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct DcBlocker<T> {
    offset: OnePole,
    signal: PhantomData<T>,
}

impl<T: Signal> DcBlocker<T> {
    /// A blocker that is 3 dB down at `cutoff`.
    ///
    /// # Errors
    ///
    /// The rate is out of range, or the cutoff is not from a billionth to a fifth of it.
    pub const fn new(cutoff: Frequency, rate: SampleRate) -> Result<Self, ParameterError> {
        const_try!(rate.check());
        let step = match PhaseStep::new(cutoff, rate) {
            Ok(step) => step.to_bits(),
            Err(_) => 0,
        };
        if step < i64::MAX / 500_000_000 || step > i64::MAX / 5 * 2 + 1 {
            return Err(ParameterError::new(
                "cutoff",
                "must be from a billionth to a fifth of the sample rate",
            ));
        }
        // The bilinear transform of 1 / (1 + s).
        let warped = tangent(step as u64);
        let direct = ((warped << FRACTION) / (ONE + warped)) as i32;
        Ok(Self {
            offset: OnePole::new(direct, 2 * direct),
            signal: PhantomData,
        })
    }
}

impl<T: Signal> Block for DcBlocker<T> {
    type In = T;
    type Out = T;

    fn process(&mut self, input: &[T], output: &mut [T]) -> Progress {
        Progress::map(input, output, |sample| self.process_sample(sample))
    }

    fn reset(&mut self) {
        self.offset.reset();
    }

    fn delay(&self) -> Delay {
        Delay::nominal(Fraction::ZERO)
    }
}

impl<T: Signal> OneToOne for DcBlocker<T> {
    #[inline]
    fn process_sample(&mut self, input: T) -> T {
        input.map_channels(|channel, sample| {
            let offset = self.offset.step(channel, sample);
            T::Sample::saturate(sample.to_i32().saturating_sub(offset))
        })
    }
}
