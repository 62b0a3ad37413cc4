//! Automatic gain control.

use core::marker::PhantomData;
use core::time::Duration;

use super::arithmetic::{product, samples_q16, smoothing, times_q31, too_long};
use crate::{
    Block, Decibels, Delay, Fraction, Gain, OneToOne, ParameterError, Progress, Sample, SampleRate,
    Signal, const_try,
};

/// Fraction bits of the gain, which stays under 2¹⁵. A slow decay adds very little at a time.
const GAIN_BITS: u32 = 47;

/// Holds the peaks of a signal at a target level: automatic gain control.
///
/// A peak above the target pulls the gain down with the time constant *attack*. When the peaks
/// fall more than 0.6 dB, the gain waits for *hang*, then rises by 8.7 dB in each *decay*. So a
/// steady signal gets a steady gain, and is not distorted. The gain starts at its maximum.
///
/// Both channels of an IQ or stereo signal share one gain, set by their magnitude √(a² + b²).
///
/// # Scaling
///
/// The target is −6 dBFS and the gain at most 60 dB, unless set otherwise. A sudden rise can
/// saturate until the attack has caught it; with an attack of zero it never does.
///
/// # Examples
///
/// ```
/// use volder_blocks::level::Agc;
/// use volder_blocks::prelude::*;
///
/// let [attack, hang, decay] = [1, 200, 300].map(Duration::from_millis);
/// let mut agc = Agc::new(attack, hang, decay, SampleRate::khz(8))?.with_target(Decibels::db(-20));
/// let mut output = [0; 200];
/// agc.process(&[40_i16, -40].repeat(100), &mut output);
/// assert_eq!(output[198..], [3277, -3277]); // a tenth of full scale
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Agc<T> {
    gain: i64,
    max_gain: i64,
    /// A magnitude in Q31, from 1 to 2³¹.
    target: u32,
    /// The target's square, Q62.
    target_power: u64,
    attack: i32,
    decay: i32,
    hang: u32,
    /// Samples of the hang that are left.
    waiting: u32,
    signal: PhantomData<T>,
}

impl<T: Signal> Agc<T> {
    /// A control with these times. For speech, try 2, 300 and 300 ms.
    ///
    /// # Errors
    ///
    /// The rate is out of range, or a time is over 100 million samples.
    pub const fn new(
        attack: Duration,
        hang: Duration,
        decay: Duration,
        rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        let attack = const_try!(smoothing("attack", attack, rate));
        let hang = samples_q16(hang, rate) >> 16;
        if hang > 100_000_000 {
            return Err(too_long("hang"));
        }
        let agc = Self {
            gain: 0,
            max_gain: 0,
            target: 0,
            target_power: 0,
            attack,
            decay: const_try!(smoothing("decay", decay, rate)),
            hang: hang as u32,
            waiting: 0,
            signal: PhantomData,
        };
        Ok(agc
            .aimed_at(const { Gain::db(-6) })
            .with_max_gain(const { Gain::db(60) }))
    }

    /// Holds the peaks at `target` dBFS. Anything above 0 counts as 0.
    #[must_use]
    pub const fn with_target(self, target: Decibels) -> Self {
        self.aimed_at(Gain::from_decibels(target))
    }

    const fn aimed_at(mut self, target: Gain) -> Self {
        self.target = match target.to_q32() >> 1 {
            0 => 1,
            target @ ..0x8000_0000 => target as u32,
            _ => 1 << 31,
        };
        self.target_power = (self.target as u64).pow(2);
        self
    }

    /// Limits how far noise is raised when there is no signal.
    #[must_use]
    pub const fn with_max_gain(mut self, max_gain: Gain) -> Self {
        self.max_gain = (max_gain.to_q32() << (GAIN_BITS - 32)) as i64;
        self.gain = self.max_gain;
        self
    }

    /// The gain now. Its inverse is the strength of the signal, as for an S-meter.
    pub const fn gain(&self) -> Gain {
        Gain::from_q32(self.gain as u64 >> (GAIN_BITS - 32))
    }

    /// The squared magnitude that the output would have, Q62, or at least 1 if it would saturate.
    #[inline]
    fn output_power(&self, channels: &[T::Sample]) -> u64 {
        let square = |sample: &T::Sample| {
            let size = times_q31(self.gain, sample.to_q31()).unsigned_abs() >> (GAIN_BITS - 31);
            u64::from(size.min((1 << 31) + 1) as u32).pow(2)
        };
        channels.iter().map(square).sum()
    }

    /// Moves the envelope that the gain answers to, target / gain, towards the input's magnitude.
    fn pull_down(&mut self, channels: &[T::Sample]) {
        let magnitude = match channels {
            [sample] => sample.to_q31().unsigned_abs().into(),
            _ => channels
                .iter()
                .map(|&x| product(x, x) as u64)
                .sum::<u64>()
                .isqrt(),
        };
        // Q31, under 2⁴⁷.
        let peak = times_q31(self.gain, (magnitude >> 1) as i32) >> (GAIN_BITS - 32);
        let target = i64::from(self.target);
        let envelope = target + times_q31((peak - target).max(0), self.attack);
        if envelope > target {
            self.gain = times_q31(self.gain, ((target << 31) / envelope).max(1) as i32);
        }
    }
}

impl<T: Signal> Block for Agc<T> {
    type In = T;
    type Out = T;

    fn process(&mut self, input: &[T], output: &mut [T]) -> Progress {
        Progress::map(input, output, |sample| self.process_sample(sample))
    }

    fn reset(&mut self) {
        self.gain = self.max_gain;
        self.waiting = 0;
    }

    fn delay(&self) -> Delay {
        Delay::nominal(Fraction::ZERO)
    }
}

impl<T: Signal> OneToOne for Agc<T> {
    #[inline]
    fn process_sample(&mut self, input: T) -> T {
        let channels = T::as_samples(core::slice::from_ref(&input));
        let power = self.output_power(channels);
        let decaying = power <= self.target_power && self.waiting == 0;
        if power > self.target_power {
            self.pull_down(channels);
            self.waiting = self.hang;
        } else if self.waiting > 0 {
            // Peaks that only just miss the target are still the same signal.
            let held = power > self.target_power - self.target_power / 8;
            self.waiting = if held { self.hang } else { self.waiting - 1 };
        }
        let output = input.map_channels(|_, sample| {
            let dropped = GAIN_BITS + 1 - T::Sample::BITS;
            let scaled = times_q31(self.gain, sample.to_q31());
            T::Sample::saturate_i64((scaled + (1 << (dropped - 1))) >> dropped)
        });
        if decaying {
            // Rounded up, so that no gain is too small to grow.
            self.gain = (self.gain - times_q31(-self.gain, self.decay)).min(self.max_gain);
        }
        output
    }
}
