//! The treble lift of an FM transmitter, and the cut that undoes it.

use core::marker::PhantomData;
use core::time::Duration;

use super::design::square_root;
use super::one_pole::{FRACTION, OnePole};
use crate::level::arithmetic::{samples_q16, times_q31};
use crate::{
    Block, Delay, Fraction, OneToOne, ParameterError, Progress, Sample, SampleRate, Signal,
    const_try,
};

/// 1 in Q18, the format of [`Curve`].
const ONE: u64 = 1 << 18;

/// De-emphasis as (1 + z⁻¹ + `zero` (1 − z⁻¹)) / (1 + z⁻¹ + `pole` (1 − z⁻¹)).
///
/// With u = sin²(ω/2) and c = 1 − `zero`², its power gain is 1 / (1 + τ² · 4u / (1 − cu)). That
/// is the analogue curve wherever 4u / (1 − cu) equals ω². The bilinear transform has c = 1, and
/// is 3.5 dB out at 15 kHz in 48. Here c makes the two equal near the top of the audio band.
struct Curve {
    zero: u64,
    pole: u64,
}

impl Curve {
    const fn new(time_constant: Duration, rate: SampleRate) -> Result<Self, ParameterError> {
        /// π × 13.7 kHz, which shares the error evenly over a band of 15 kHz.
        const MATCHED: u64 = 43_040;
        /// π × 0.36, for a rate too low to hold that band.
        const HIGHEST: u64 = ONE * 113 / 100;

        const_try!(rate.check());
        let tau = samples_q16(time_constant, rate);
        if tau < 1 << 15 || tau > 4000 << 16 {
            return Err(ParameterError::new(
                "time constant",
                "must be from half a sample to 4000 samples",
            ));
        }
        let x = MATCHED * ONE / rate.to_hz() as u64;
        let x = if x < HIGHEST { x } else { HIGHEST };
        let square = x * x / ONE;
        // The series of 1/sin² x − 1/x².
        let c = ONE / 3 + square * (ONE / 15 + square / 80) / ONE;
        let zero_squared = (ONE - c) * ONE; // Q36
        let pole = square_root(zero_squared + 64 * tau * tau);
        Ok(Self {
            zero: square_root(zero_squared),
            // Keeps the pole off the negative axis, where it would ring in the last bit.
            pole: if pole < ONE { ONE } else { pole },
        })
    }
}

/// Cuts the treble as the RC network of an FM receiver does.
///
/// Broadcasts use a time constant of 75 µs in the Americas and Korea, and 50 µs elsewhere. At
/// 48 kHz and above, the response is within 0.1 dB of the analogue one up to 15 kHz.
///
/// # Scaling
///
/// Exactly unity gain at DC and less above, within 1 LSB. It never saturates.
///
/// # Examples
///
/// ```
/// use volder_blocks::filters::Deemphasis;
/// use volder_blocks::prelude::*;
///
/// let mut deemphasis = Deemphasis::new(Duration::from_micros(75), SampleRate::khz(48))?;
/// let mut output = [0; 50];
/// deemphasis.process(&[1000_i16; 50], &mut output);
/// assert!(output[0] < 250);
/// assert_eq!(output[49], 1000);
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Deemphasis<T> {
    filter: OnePole,
    signal: PhantomData<T>,
}

impl<T: Signal> Deemphasis<T> {
    /// The filter 1 / (1 + s · `time_constant`).
    ///
    /// # Errors
    ///
    /// The rate is out of range, or the time constant is not from half a sample to 4000 samples.
    pub const fn new(time_constant: Duration, rate: SampleRate) -> Result<Self, ParameterError> {
        let Curve { zero, pole } = const_try!(Curve::new(time_constant, rate));
        let direct = ((ONE + zero) << FRACTION) / (ONE + pole);
        let feedback = ((2 * ONE) << FRACTION) / (ONE + pole);
        Ok(Self {
            filter: OnePole::new(direct as i32, feedback as i32),
            signal: PhantomData,
        })
    }
}

impl<T: Signal> Block for Deemphasis<T> {
    type In = T;
    type Out = T;

    fn process(&mut self, input: &[T], output: &mut [T]) -> Progress {
        Progress::map(input, output, |sample| self.process_sample(sample))
    }

    fn reset(&mut self) {
        self.filter.reset();
    }

    fn delay(&self) -> Delay {
        let (numerator, denominator) = self.filter.delay();
        Delay::nominal(Fraction::new(numerator, denominator))
    }
}

impl<T: Signal> OneToOne for Deemphasis<T> {
    #[inline]
    fn process_sample(&mut self, input: T) -> T {
        input.map_channels(|channel, sample| T::Sample::saturate(self.filter.step(channel, sample)))
    }
}

/// Lifts the treble as an FM transmitter does: the inverse of [`Deemphasis`].
///
/// # Scaling
///
/// Exactly unity gain at DC, within 1 LSB. With 75 µs the gain at 15 kHz is 17 dB, so loud
/// treble saturates.
///
/// # Examples
///
/// ```
/// use volder_blocks::filters::{Deemphasis, Preemphasis};
/// use volder_blocks::prelude::*;
///
/// let (time_constant, rate) = (Duration::from_micros(50), SampleRate::khz(48));
/// let mut link = Preemphasis::new(time_constant, rate)?.then(Deemphasis::new(time_constant, rate)?);
/// assert_eq!(link.process_sample(1000_i16), 1000);
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Preemphasis<T> {
    /// The lift for each unit by which the input changes, Q18. Under 2¹³.
    slope: u32,
    /// Q31, about −0.12.
    pole: i32,
    previous: [i32; 2],
    /// What is added to the input, Q18.
    lift: [i64; 2],
    signal: PhantomData<T>,
}

impl<T: Signal> Preemphasis<T> {
    /// The filter 1 + s · `time_constant`.
    ///
    /// # Errors
    ///
    /// The rate is out of range, or the time constant is not from half a sample to 4000 samples.
    pub const fn new(time_constant: Duration, rate: SampleRate) -> Result<Self, ParameterError> {
        let Curve { zero, pole } = const_try!(Curve::new(time_constant, rate));
        Ok(Self {
            slope: ((pole - zero) * ONE / (ONE + zero)) as u32,
            pole: -((((ONE - zero) << 31) / (ONE + zero)) as i32),
            previous: [0; 2],
            lift: [0; 2],
            signal: PhantomData,
        })
    }
}

impl<T: Signal> Block for Preemphasis<T> {
    type In = T;
    type Out = T;

    fn process(&mut self, input: &[T], output: &mut [T]) -> Progress {
        Progress::map(input, output, |sample| self.process_sample(sample))
    }

    fn reset(&mut self) {
        self.previous = [0; 2];
        self.lift = [0; 2];
    }

    fn delay(&self) -> Delay {
        Delay::nominal(Fraction::ZERO)
    }
}

impl<T: Signal> OneToOne for Preemphasis<T> {
    #[inline]
    fn process_sample(&mut self, input: T) -> T {
        input.map_channels(|channel, sample| {
            let sample = sample.to_i32();
            let previous = core::mem::replace(&mut self.previous[channel], sample);
            let change = i64::from(sample) - i64::from(previous);
            let lift = &mut self.lift[channel];
            // At most 2³² × 2³⁰·² / (1 − 0.16), which is under 2⁶³.
            *lift = change * i64::from(self.slope) + times_q31(*lift, self.pole);
            T::Sample::saturate_i64(i64::from(sample) + ((*lift + (1 << 17)) >> 18))
        })
    }
}
