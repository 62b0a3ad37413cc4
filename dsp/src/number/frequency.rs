//! A frequency in hertz.

use core::fmt;
use core::ops::{Add, Mul, Neg, Sub};

use super::round_to_i64;

pub(super) const NANOHERTZ_PER_HERTZ: i64 = 1_000_000_000;

/// A signed frequency, exact to a nanohertz. It saturates at ±9.2 GHz.
///
/// # Examples
///
/// ```
/// use volder_dsp::Frequency;
///
/// const STATION: Frequency = Frequency::hz_f64(30_270.5);
/// assert_eq!(STATION - Frequency::khz(30), Frequency::millihertz(270_500));
/// assert_eq!((-STATION).to_string(), "-30270.5 Hz");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Frequency {
    nanohertz: i64,
}

impl Frequency {
    /// DC.
    pub const ZERO: Self = Self::nanohertz(0);

    /// Whole hertz.
    pub const fn hz(hertz: i32) -> Self {
        Self::nanohertz(hertz as i64 * NANOHERTZ_PER_HERTZ)
    }

    /// Whole kilohertz.
    pub const fn khz(kilohertz: i32) -> Self {
        Self::nanohertz((kilohertz as i64).saturating_mul(1000 * NANOHERTZ_PER_HERTZ))
    }

    /// Thousandths of a hertz.
    pub const fn millihertz(millihertz: i64) -> Self {
        Self::nanohertz(millihertz.saturating_mul(NANOHERTZ_PER_HERTZ / 1000))
    }

    /// Billionths of a hertz.
    pub const fn nanohertz(nanohertz: i64) -> Self {
        Self { nanohertz }
    }

    /// Any number of hertz; NaN gives 0. In firmware, call it in a `const` so that no float code is linked.
    pub const fn hz_f64(hertz: f64) -> Self {
        // Scaling the whole part as an integer keeps large whole frequencies exact.
        let whole = hertz as i64;
        let fraction = round_to_i64((hertz - whole as f64) * NANOHERTZ_PER_HERTZ as f64);
        Self::nanohertz(
            whole
                .saturating_mul(NANOHERTZ_PER_HERTZ)
                .saturating_add(fraction),
        )
    }

    /// The exact value, in billionths of a hertz.
    pub const fn to_nanohertz(self) -> i64 {
        self.nanohertz
    }

    /// The value in hertz.
    pub const fn to_hz_f64(self) -> f64 {
        self.nanohertz as f64 / NANOHERTZ_PER_HERTZ as f64
    }

    /// The distance from DC.
    #[must_use]
    pub const fn abs(self) -> Self {
        Self::nanohertz(self.nanohertz.saturating_abs())
    }
}

impl Add for Frequency {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::nanohertz(self.nanohertz.saturating_add(other.nanohertz))
    }
}

impl Sub for Frequency {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::nanohertz(self.nanohertz.saturating_sub(other.nanohertz))
    }
}

/// A harmonic. For any other interval, see [`Frequency::transposed`].
impl Mul<i32> for Frequency {
    type Output = Self;
    fn mul(self, multiple: i32) -> Self {
        Self::nanohertz(self.nanohertz.saturating_mul(multiple.into()))
    }
}

impl Neg for Frequency {
    type Output = Self;
    fn neg(self) -> Self {
        Self::nanohertz(self.nanohertz.saturating_neg())
    }
}

impl fmt::Display for Frequency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.nanohertz < 0 { "-" } else { "" };
        let size = self.nanohertz.unsigned_abs();
        write!(f, "{sign}{}", size / NANOHERTZ_PER_HERTZ as u64)?;
        let (mut fraction, mut digits) = (size % NANOHERTZ_PER_HERTZ as u64, 9);
        if fraction != 0 {
            while fraction % 10 == 0 {
                fraction /= 10;
                digits -= 1;
            }
            write!(f, ".{fraction:0digits$}")?;
        }
        f.write_str(" Hz")
    }
}
