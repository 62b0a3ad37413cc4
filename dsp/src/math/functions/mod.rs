//! Range reduction around the kernels, and rounding to the caller's type.
//!
//! Each function works out an [`Estimate`] that is within a quarter of an ulp. Rounding it then
//! stays within one, and cannot miss a result that the type holds exactly.

mod circular;
mod hyperbolic;
mod linear;

pub use circular::{acos, asin, atan, atan2, cos, hypot, sin, sin_cos, tan};
use fixed::FixedI32;
pub use hyperbolic::{atanh, cosh, exp, exp2, ln, log2, log10, pow, sinh, sqrt, tanh};
pub use linear::{div, mul};

use super::kernels;

/// A result in ulps, with [`Self::GUARD_BITS`] fraction bits.
#[derive(Clone, Copy)]
struct Estimate(i64);

impl Estimate {
    const GUARD_BITS: u32 = 16;
    const ULP: i64 = 1 << Self::GUARD_BITS;
    /// Stands for any result that is far too large.
    const HUGE: Self = Self(1 << 60);

    /// `value` / 2^`bits` ulps.
    #[inline]
    fn new(value: i64, bits: u32) -> Self {
        Self(value >> (bits - Self::GUARD_BITS))
    }

    /// `numerator` · 2^`exponent` / `denominator` ulps, to the quarter below, which rounds alike.
    fn quotient(numerator: u64, denominator: u64, exponent: u32) -> Self {
        kernels::linear::quotient(numerator, denominator, exponent as i32 + 2)
            .map_or(Self::HUGE, |quarters| {
                Self(quarters as i64 * (Self::ULP / 4))
            })
    }

    #[inline]
    fn negated_if(self, negative: bool) -> Self {
        Self(if negative { -self.0 } else { self.0 })
    }

    /// The nearest value. Halves go away from 0, so that an odd function stays exactly odd.
    #[inline]
    fn saturated<Frac>(self) -> FixedI32<Frac> {
        let nearest = (self.0 + Self::ULP / 2 + (self.0 >> 63)) >> Self::GUARD_BITS;
        FixedI32::from_bits(nearest.clamp(i32::MIN.into(), i32::MAX.into()) as i32)
    }

    /// The nearest value, if it is sure to be within an ulp of the true one.
    #[inline]
    fn checked<Frac>(self) -> Option<FixedI32<Frac>> {
        const SLACK: i64 = Estimate::ULP / 4 * 3;
        let lowest = i64::from(i32::MIN) * Self::ULP - SLACK;
        let highest = i64::from(i32::MAX) * Self::ULP + SLACK;
        (lowest < self.0 && self.0 < highest).then(|| self.saturated())
    }
}

/// The size of `x` in ulps.
#[inline]
fn size<Frac>(x: FixedI32<Frac>) -> u32 {
    x.to_bits().unsigned_abs()
}
