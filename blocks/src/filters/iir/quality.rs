//! The sharpness of a resonance.

/// A quality factor, Q: the centre frequency over the bandwidth.
///
/// Any value can be written down. A [`Biquad`](super::Biquad) refuses one outside 0.1 to 100.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Quality {
    pub(crate) q24: u32,
}

impl Quality {
    /// 1/√2: the flattest passband, with no peak.
    pub const BUTTERWORTH: Self = Self {
        q24: (1_u64 << 47).isqrt() as u32,
    };

    /// A whole number.
    pub const fn whole(quality: u32) -> Self {
        Self::ratio(quality, 1)
    }

    /// `numerator` / `denominator`.
    pub const fn ratio(numerator: u32, denominator: u32) -> Self {
        let q24 = match ((numerator as u64) << 24).checked_div(denominator as u64) {
            Some(q24) if q24 >> 32 == 0 => q24 as u32,
            _ => u32::MAX,
        };
        Self { q24 }
    }

    /// Any number. In firmware, call it in a `const` so that no float code is linked.
    pub const fn from_f64(quality: f64) -> Self {
        Self {
            q24: (quality * (1 << 24) as f64 + 0.5) as u32,
        }
    }
}
