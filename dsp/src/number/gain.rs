//! A linear gain.

use super::{Sample, Signal};

/// A factor from 0 to just under 2¹⁵ (+90 dB), with 31 significant bits.
///
/// # Examples
///
/// ```
/// use volder_dsp::Gain;
///
/// assert_eq!(Gain::ratio(3, 4).apply(1000_i16), 750);
/// assert_eq!(Gain::ratio(4, 1).apply(10_000_i16), i16::MAX);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Gain {
    /// In [2³⁰, 2³¹), or 0.
    pub(crate) mantissa: u32,
    /// The factor is `mantissa` / 2^`shift`. From 16 to 62.
    pub(crate) shift: u32,
}

impl Gain {
    /// Silence.
    pub const ZERO: Self = Self {
        mantissa: 0,
        shift: 30,
    };
    /// 0 dB.
    pub const UNITY: Self = Self::from_q32(1 << 32);

    /// `factor` / 2³², saturated.
    pub const fn from_q32(factor: u64) -> Self {
        const LARGEST: u64 = (1 << 47) - 1;
        if factor == 0 {
            return Self::ZERO;
        }
        let factor = if factor > LARGEST { LARGEST } else { factor };
        let zeros = factor.leading_zeros();
        Self {
            mantissa: ((factor << zeros) >> 33) as u32,
            shift: zeros - 1,
        }
    }

    /// The factor times 2³².
    pub const fn to_q32(self) -> u64 {
        ((self.mantissa as u64) << 32) >> self.shift
    }

    /// `numerator` / `denominator`, saturated. A zero denominator gives the largest gain.
    pub const fn ratio(numerator: u32, denominator: u32) -> Self {
        match ((numerator as u64) << 32).checked_div(denominator as u64) {
            Some(factor) => Self::from_q32(factor),
            None => Self::from_q32(u64::MAX),
        }
    }

    /// Any factor; a negative one or NaN gives 0. In firmware, call it in a `const` so that no
    /// float code is linked.
    pub const fn factor_f64(factor: f64) -> Self {
        Self::from_q32((factor * (1_u64 << 32) as f64 + 0.5) as u64)
    }

    /// The factor.
    pub const fn to_factor_f64(self) -> f64 {
        self.mantissa as f64 / (1_u64 << self.shift) as f64
    }

    /// Scales each channel, rounding to nearest and saturating. Within 1 LSB.
    #[inline]
    pub fn apply<T: Signal>(self, signal: T) -> T {
        signal.map_channels(|_, sample| self.scale(sample))
    }

    /// The factor in Q15, if that holds it exactly.
    #[cfg(simd)]
    pub(crate) fn as_q15(self) -> Option<i16> {
        let exact = self.shift >= 31 && self.mantissa.trailing_zeros() + 15 >= self.shift;
        exact.then(|| (u64::from(self.mantissa) >> (self.shift - 15)) as i16)
    }

    #[inline]
    fn scale<S: Sample>(self, sample: S) -> S {
        if S::BITS == 16 {
            // A 17-bit mantissa keeps the product in 32 bits, which Cortex-M0 multiplies at once.
            let mantissa = ((self.mantissa + (1 << 14)) >> 15) as i32;
            let halves = (sample.to_i32() * mantissa) >> (self.shift - 16).min(31);
            S::saturate((halves + 1) >> 1)
        } else {
            let halves =
                (i64::from(sample.to_i32()) * i64::from(self.mantissa)) >> (self.shift - 1);
            S::saturate_i64((halves + 1) >> 1)
        }
    }
}

impl Default for Gain {
    fn default() -> Self {
        Self::UNITY
    }
}
