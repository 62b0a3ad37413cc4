//! The resonant state-variable filter.

use core::marker::PhantomData;

use super::arithmetic::{ONE, narrow, product, short_step, sine};
use super::ramp::Knob;
use crate::filters::Quality;
use crate::{
    Block, Delay, Fraction, Frequency, OneToOne, ParameterError, Phase, Progress, Sample,
    SampleRate, const_try,
};

/// The fraction bits of signals inside the filter, which leaves room for a resonance of 32.
const BITS: u32 = 25;
/// The bound of an integrator, which has 30 more fraction bits than a signal.
const LIMIT: i64 = 1 << 60;
/// Rounding could keep a resonance ringing within this many LSB of a signal.
const QUIET: u32 = 256;
/// The range of the cutoff, in 2⁻³² of the rate.
const LOWEST: u32 = u32::MAX / 20_000;
const HIGHEST: u32 = ((9_u64 << 32) / 20 + 1) as u32;

/// The output of an [`Svf`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SvfMode {
    /// Falls by 12 dB an octave above the cutoff.
    LowPass,
    /// Peaks at the cutoff, with unity gain.
    BandPass,
    /// Falls by 12 dB an octave below the cutoff.
    HighPass,
    /// Removes the cutoff frequency.
    Notch,
}

/// A resonant two-pole filter that stays stable however it is swept.
///
/// It is the trapezoidal state-variable filter. Without input its state can only shrink, at every
/// setting and at every point of a ramp between two settings.
///
/// # Scaling
///
/// Unity gain in the passband. The resonance is Q, the gain of low-pass and high-pass at the
/// cutoff, so leave that much headroom; the output saturates. Signals have 25 fraction bits
/// inside. Once the input is 0 and the ring is under −102 dBFS, the output is exactly 0.
///
/// # Examples
///
/// ```
/// use volder_blocks::filters::Quality;
/// use volder_blocks::prelude::*;
/// use volder_blocks::synth::{Svf, SvfMode};
///
/// let mut filter = Svf::new(SvfMode::LowPass, Frequency::khz(1), Quality::whole(4), SampleRate::khz(48))?;
/// filter.set_cutoff(Frequency::khz(2))?;
/// let mut output = [0; 1000];
/// filter.process(&[1000_i16; 1000], &mut output);
/// assert_eq!(output[999], 1000);
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Svf<S> {
    /// The band-pass and low-pass integrators, Q55. They keep whole products, so that a low
    /// cutoff has no dead band.
    integrators: [i64; 2],
    /// With g = tan(π cutoff / rate) and k = 1/Q: 1, g and g², each over 1 + g(g + k), in Q30.
    /// The update is affine in these, so a straight line between stable settings is stable.
    coefficients: [Knob; 3],
    /// k in Q29.
    damping: Knob,
    damping_setting: i32,
    cutoff: u32,
    mode: SvfMode,
    rate: SampleRate,
    sample: PhantomData<S>,
}

impl<S: Sample> Svf<S> {
    /// A filter at rest.
    ///
    /// # Errors
    ///
    /// The rate is out of range, the cutoff is outside 0.00005 to 0.45 of it (2.4 Hz to 21.6 kHz
    /// at 48 kHz), or the resonance is outside 0.5 to 32.
    pub const fn new(
        mode: SvfMode,
        cutoff: Frequency,
        resonance: Quality,
        rate: SampleRate,
    ) -> Result<Self, ParameterError> {
        const_try!(rate.check());
        let mut filter = Self {
            integrators: [0; 2],
            coefficients: [Knob::at(0); 3],
            damping: Knob::at(0),
            damping_setting: 0,
            cutoff: 0,
            mode,
            rate,
            sample: PhantomData,
        };
        const_try!(filter.set_cutoff(cutoff));
        const_try!(filter.set_resonance(resonance));
        filter.settle();
        Ok(filter)
    }

    /// Ramps to a new cutoff. To sweep it, call this every millisecond or so.
    ///
    /// # Errors
    ///
    /// It is outside 0.00005 to 0.45 of the rate. The filter is then unchanged.
    pub const fn set_cutoff(&mut self, cutoff: Frequency) -> Result<(), ParameterError> {
        match short_step(cutoff, self.rate) {
            Ok(step @ LOWEST..=HIGHEST) => {
                self.set_cutoff_step(step);
                Ok(())
            }
            _ => Err(ParameterError::new(
                "cutoff",
                "must be from 0.00005 to 0.45 of the sample rate",
            )),
        }
    }

    /// Ramps to a new resonance.
    ///
    /// # Errors
    ///
    /// It is outside 0.5 to 32. The filter is then unchanged.
    pub const fn set_resonance(&mut self, resonance: Quality) -> Result<(), ParameterError> {
        let q = (resonance.q24 as u64) << 8;
        if q < 1 << 31 || q > 32 << 32 {
            return Err(ParameterError::new("resonance", "must be from 0.5 to 32"));
        }
        self.damping_setting = ((1 << 61) / q) as i32;
        self.damping
            .turn(self.damping_setting, Knob::travel(self.rate));
        self.design();
        Ok(())
    }

    /// Ramps to the nearest possible cutoff to `step`, in 2⁻³² of the rate.
    pub(super) const fn set_cutoff_step(&mut self, step: u32) {
        let cutoff = match step {
            ..LOWEST => LOWEST,
            HIGHEST.. => HIGHEST,
            _ => step,
        };
        if cutoff != self.cutoff {
            self.cutoff = cutoff;
            self.design();
        }
    }

    /// Ends the ramps at once.
    pub(super) const fn settle(&mut self) {
        let [first, second, third] = &mut self.coefficients;
        first.settle();
        second.settle();
        third.settle();
        self.damping.settle();
    }

    const fn design(&mut self) {
        // Multiplying through by cos² leaves sines and cosines, which stay in range as tan does not.
        let sin = sine(Phase::from_bits(self.cutoff / 2));
        let cos = sine(Phase::from_bits(self.cutoff / 2 + (1 << 30)));
        let (mixed, sin_squared) = (product(sin, cos), product(sin, sin));
        let denominator = ONE as u64 + 2 * product(mixed, self.damping_setting) as u64;
        let (scale, travel) = (((1 << 60) / denominator) as i32, Knob::travel(self.rate));
        let [first, second, third] = &mut self.coefficients;
        first.turn(product(ONE - sin_squared, scale), travel);
        second.turn(product(mixed, scale), travel);
        third.turn(product(sin_squared, scale), travel);
    }
}

impl<S: Sample> Block for Svf<S> {
    type In = S;
    type Out = S;

    fn process(&mut self, input: &[S], output: &mut [S]) -> Progress {
        Progress::map(input, output, |sample| self.process_sample(sample))
    }

    fn reset(&mut self) {
        self.integrators = [0; 2];
        self.settle();
    }

    fn delay(&self) -> Delay {
        Delay::nominal(Fraction::ZERO)
    }
}

impl<S: Sample> OneToOne for Svf<S> {
    #[inline]
    fn process_sample(&mut self, input: S) -> S {
        let signal = |integrator: i64| ((integrator + (1 << 29)) >> 30) as i32;
        let times = |a: i32, b: i32| i64::from(a) * i64::from(b);
        let input = ((input.to_q31() >> (30 - BITS)) + 1) >> 1;
        let [band_state, low_state] = self.integrators.map(signal);
        let [a1, a2, a3] = &mut self.coefficients;
        let (a1, a2, a3, damping) = (
            a1.advance(),
            a2.advance(),
            a3.advance(),
            self.damping.advance(),
        );
        if input == 0 && (band_state.unsigned_abs() | low_state.unsigned_abs()) < QUIET {
            self.integrators = [0; 2];
            return S::ZERO;
        }

        let error = input - low_state;
        let band_rise = times(a1 - ONE, band_state) + times(a2, error);
        let low_rise = times(a2, band_state) + times(a3, error);
        let (band, low) = (
            self.integrators[0] + band_rise,
            self.integrators[1] + low_rise,
        );
        self.integrators = [band + band_rise, low + low_rise].map(|sum| sum.clamp(-LIMIT, LIMIT));

        let damped_band = || (times(signal(band), damping) + (1 << 28)) >> 29;
        let output = match self.mode {
            SvfMode::LowPass => return narrow(signal(low), BITS),
            SvfMode::BandPass => damped_band(),
            SvfMode::HighPass => i64::from(input) - damped_band() - i64::from(signal(low)),
            SvfMode::Notch => i64::from(input) - damped_band(),
        };
        narrow(i32::saturate_i64(output), BITS)
    }
}
