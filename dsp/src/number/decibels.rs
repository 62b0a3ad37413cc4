//! A level or a ratio of levels.

use core::fmt;
use core::ops::{Add, Neg, Sub};

use super::round_to_i64;

/// Decibels, in steps of 2⁻¹⁶ dB. As a level, 0 dB is full scale.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Decibels {
    q16: i32,
}

impl Decibels {
    /// The lowest value, −32768 dB, which stands for silence.
    pub const MIN: Self = Self::from_q16(i32::MIN);
    /// The highest value.
    pub const MAX: Self = Self::from_q16(i32::MAX);

    /// Whole decibels.
    pub const fn db(decibels: i16) -> Self {
        Self::from_q16((decibels as i32) << 16)
    }

    /// Any number of decibels; NaN gives 0. In firmware, call it in a `const` so that no float
    /// code is linked.
    pub const fn db_f64(decibels: f64) -> Self {
        Self::from_q16(round_to_i64(decibels.clamp(-32767.0, 32767.0) * 65536.0) as i32)
    }

    /// `q16` / 2¹⁶ decibels.
    pub const fn from_q16(q16: i32) -> Self {
        Self { q16 }
    }

    /// The value times 2¹⁶.
    pub const fn to_q16(self) -> i32 {
        self.q16
    }

    /// The value in decibels.
    pub const fn to_db_f64(self) -> f64 {
        self.q16 as f64 / 65536.0
    }
}

impl Add for Decibels {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::from_q16(self.q16.saturating_add(other.q16))
    }
}

impl Sub for Decibels {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::from_q16(self.q16.saturating_sub(other.q16))
    }
}

impl Neg for Decibels {
    type Output = Self;
    fn neg(self) -> Self {
        Self::from_q16(self.q16.saturating_neg())
    }
}

/// Shows hundredths of a decibel, as in `-6.02 dB`, and [`MIN`](Self::MIN) as `-inf dB`.
impl fmt::Display for Decibels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::MIN {
            return f.write_str("-inf dB");
        }
        let size = ((u64::from(self.q16.unsigned_abs()) * 100 + (1 << 15)) >> 16) as u32;
        let sign = if self.q16 < 0 && size != 0 { "-" } else { "" };
        write!(f, "{sign}{}.{:02} dB", size / 100, size % 100)
    }
}
