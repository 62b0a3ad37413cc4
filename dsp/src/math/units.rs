//! Decibels and note pitch, on the hyperbolic kernels.

use super::kernels::constants::{LN_2, LN_10, ONE, quotient};
use super::kernels::hyperbolic::{LOG_BITS, exp2, log2_ratio};
use crate::{Decibels, Frequency, Gain};

/// Enough for every bit of a [`Gain`].
const POWER_SHIFT: u32 = 36;
/// Enough for every bit of [`Decibels`].
const LOG_SHIFT: u32 = 23;

impl Decibels {
    /// The ratio of two powers, 10 log₁₀(`power` / `reference`), within 2⁻¹⁶ dB.
    ///
    /// No power gives [`MIN`](Self::MIN), and otherwise no reference gives [`MAX`](Self::MAX).
    ///
    /// # Examples
    ///
    /// ```
    /// use volder_dsp::Decibels;
    ///
    /// assert_eq!(Decibels::from_power_ratio(1, 1000), Decibels::db(-30));
    /// ```
    pub const fn from_power_ratio(power: u64, reference: u64) -> Self {
        Self::from_ratio(power, reference, 1)
    }

    /// 10 log₁₀ of (`a` / `b`) to the power of `exponent`, which is 1 or 2.
    const fn from_ratio(a: u64, b: u64, exponent: i64) -> Self {
        /// Q29.
        const PER_OCTAVE: i64 = quotient(10 * LN_2, LN_10, 29) as i64;
        if a == 0 {
            return Self::MIN;
        }
        if b == 0 {
            return Self::MAX;
        }
        let octaves = log2_ratio(a, b, LOG_SHIFT) >> (LOG_BITS - 24); // Q24
        Self::from_q16(((octaves * exponent * PER_OCTAVE + (1 << 36)) >> 37) as i32)
    }
}

impl Gain {
    /// Whole decibels.
    ///
    /// # Examples
    ///
    /// ```
    /// use volder_dsp::{Decibels, Gain};
    ///
    /// assert_eq!(Gain::db(-20).apply(1000_i16), 100);
    /// assert_eq!(Gain::ratio(10, 1).to_decibels(), Decibels::db(20));
    /// ```
    pub const fn db(decibels: i16) -> Self {
        Self::from_decibels(Decibels::db(decibels))
    }

    /// The factor 10^(`decibels` / 20), within 2⁻²⁹ of itself plus 2⁻³².
    ///
    /// It saturates above +90.3 dB and is zero below −198.7 dB.
    pub const fn from_decibels(decibels: Decibels) -> Self {
        /// Q41.
        const OCTAVES_PER_DECIBEL: i64 = quotient(LN_10, 20 * LN_2, 41) as i64;
        let decibels = decibels.to_q16() as i64;
        if decibels < -200 << 16 {
            return Self::ZERO;
        }
        if decibels > 91 << 16 {
            return Self::from_q32(u64::MAX);
        }
        let octaves = decibels * OCTAVES_PER_DECIBEL; // Q57
        let mantissa = exp2((octaves << 4) & (ONE - 1), POWER_SHIFT) as u64;
        let halves = mantissa >> (28 - (octaves >> 57));
        Self::from_q32(halves.div_ceil(2))
    }

    /// 20 log₁₀ of the factor, within 2⁻¹⁶ dB. Zero gives [`Decibels::MIN`].
    pub const fn to_decibels(self) -> Decibels {
        Decibels::from_ratio(self.to_q32(), 1 << 32, 2)
    }
}

impl Frequency {
    /// The pitch of a MIDI note in equal temperament, where note 69 is 440 Hz.
    ///
    /// # Examples
    ///
    /// ```
    /// use volder_dsp::Frequency;
    ///
    /// assert_eq!(Frequency::note(57), Frequency::hz(220));
    /// let quarter_tone_up = Frequency::note(69).transposed(50);
    /// assert_eq!(quarter_tone_up.to_hz_f64().round(), 453.0);
    /// ```
    pub const fn note(note: u8) -> Self {
        Self::hz(440).transposed(100 * (note as i32 - 69))
    }

    /// Higher by `cents`, hundredths of a semitone, or lower if they are negative.
    ///
    /// The result is within 10⁻⁶ cent plus a nanohertz, and saturates.
    #[must_use]
    pub const fn transposed(self, cents: i32) -> Self {
        self.raised(cents.div_euclid(1200), cents.rem_euclid(1200) << 16)
    }

    /// [`transposed`](Self::transposed) by `q16` / 2¹⁶ cents, for a pitch bend or a glide.
    #[must_use]
    pub const fn transposed_q16(self, q16: i32) -> Self {
        self.raised(q16.div_euclid(1200 << 16), q16.rem_euclid(1200 << 16))
    }

    /// Higher by whole `octaves`, then by less than one more in Q16 `cents`.
    const fn raised(self, octaves: i32, cents: i32) -> Self {
        const OCTAVES_PER_CENT: i64 = ONE / (1200 << 16);
        let mantissa = exp2(cents as i64 * OCTAVES_PER_CENT, POWER_SHIFT) as u128;
        let product = self.to_nanohertz().unsigned_abs() as u128 * mantissa;
        let halves = match octaves {
            ..-66 => 0,
            -66..=60 => product >> (60 - octaves),
            61..=64 if product >> 64 == 0 => product << (octaves - 60),
            _ if product == 0 => 0,
            _ => u128::MAX,
        };
        let size = if halves >= u64::MAX as u128 {
            i64::MAX
        } else {
            (halves as u64).div_ceil(2) as i64
        };
        Self::nanohertz(size * self.to_nanohertz().signum())
    }
}
