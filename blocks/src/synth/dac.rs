//! Codes for a DAC or a PWM timer.

use core::marker::PhantomData;

use super::noise::Random;
use crate::{Block, Delay, Fraction, OneToOne, ParameterError, Progress, Sample};

/// The fraction bits of a code inside the loop.
const BITS: u32 = 16;

/// How a [`Dac`] moves its noise towards half the sample rate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NoiseShaping {
    /// White noise, the least in total. It is the best choice at rates under about 20 kHz.
    Flat,
    /// 1 − z⁻¹: less noise below a sixth of the rate, and 3 dB more in total.
    FirstOrder,
    /// (1 − z⁻¹)²: much less noise below a sixth of the rate, and 7.8 dB more in total.
    #[default]
    SecondOrder,
}

/// Turns samples into the unsigned codes of a DAC or a PWM timer, with dither and noise shaping.
///
/// Triangular dither turns the distortion of rounding into steady noise, so a signal smaller than
/// one code survives. For stereo, use one on each side with its own seed.
///
/// # Scaling
///
/// The mean code is (x + 1) / 2 of the number of codes, so silence is 2048 in 12 bits. The noise
/// peaks at 6 codes, and is clipped where the signal comes nearer than that to either end.
///
/// # Examples
///
/// ```
/// use volder_blocks::prelude::*;
/// use volder_blocks::synth::Dac;
///
/// let mut codes = [0; 100];
/// Dac::new(8)?.process(&[64_i16; 100], &mut codes); // a quarter of a code
/// assert!(codes.iter().sum::<u16>().abs_diff(12_825) <= 3); // 128.25 on average
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Dac<S> {
    top: u16,
    shaping: NoiseShaping,
    /// The last two errors of rounding, dither included.
    errors: [i32; 2],
    random: Random,
    sample: PhantomData<S>,
}

impl<S: Sample> Dac<S> {
    /// Codes of `bits` bits.
    ///
    /// # Errors
    ///
    /// The width is outside 4 to 14 bits.
    pub const fn new(bits: u32) -> Result<Self, ParameterError> {
        match bits {
            4..=14 => Self::pwm((1 << bits) - 1),
            _ => Err(ParameterError::new("bits", "must be from 4 to 14")),
        }
    }

    /// Codes from 0 to `top`, for a timer whose period need not be a power of two.
    ///
    /// # Errors
    ///
    /// The top is outside 15 to 16383.
    pub const fn pwm(top: u16) -> Result<Self, ParameterError> {
        match top {
            15..=16_383 => Ok(Self {
                top,
                shaping: NoiseShaping::SecondOrder,
                errors: [0; 2],
                random: Random::new(0),
                sample: PhantomData,
            }),
            _ => Err(ParameterError::new("top", "must be from 15 to 16383")),
        }
    }

    /// Sets the noise shaping, which is second-order by default.
    #[must_use]
    pub const fn with_shaping(mut self, shaping: NoiseShaping) -> Self {
        self.shaping = shaping;
        self
    }

    /// Sets the seed of the dither.
    #[must_use]
    pub const fn with_seed(mut self, seed: u32) -> Self {
        self.random = Random::new(seed);
        self
    }
}

impl<S: Sample> Block for Dac<S> {
    type In = S;
    type Out = u16;

    fn process(&mut self, input: &[S], output: &mut [u16]) -> Progress {
        Progress::map(input, output, |sample| self.process_sample(sample))
    }

    fn reset(&mut self) {
        self.errors = [0; 2];
        self.random.reset();
    }

    /// Nominal, because the noise depends on earlier samples.
    fn delay(&self) -> Delay {
        Delay::nominal(Fraction::ZERO)
    }
}

impl<S: Sample> OneToOne for Dac<S> {
    #[inline]
    fn process_sample(&mut self, input: S) -> u16 {
        let (unsigned, codes) = (input.to_q31() as u32 ^ 1 << 31, u32::from(self.top) + 1);
        let ideal = (unsigned >> BITS) * codes + (((unsigned & 0xffff) * codes) >> BITS);
        let [last, before] = self.errors;
        let wanted = ideal as i32
            - match self.shaping {
                NoiseShaping::Flat => 0,
                NoiseShaping::FirstOrder => last,
                NoiseShaping::SecondOrder => 2 * last - before,
            };
        // Two uniform draws make the triangle. Its mean is 1 and rounding down takes ½.
        let random = self.random.draw();
        let dither = ((random >> BITS) + (random & 0xffff)) as i32 - (1 << (BITS - 1));
        let code = (wanted + dither) >> BITS;
        // The error is taken before clipping, which would otherwise wind the loop up.
        self.errors = [(code << BITS) - wanted, last];
        code.clamp(0, self.top.into()) as u16
    }
}
