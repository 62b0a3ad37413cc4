//! Powers, logarithms, roots and the hyperbolic functions.

use fixed::FixedI32;
use fixed::types::extra::LeEqU32;

use super::{Estimate, size};
use crate::math::kernels::constants::{LN_2, LN_10, LOG2_E, ONE, quotient, rounded};
use crate::math::kernels::hyperbolic::{self as kernel, LOG_BITS, log2_ratio};

/// 1 as a logarithm.
const OCTAVE: i64 = 1 << LOG_BITS;

/// `factor` times `x`, as a logarithm. Beyond ±60 octaves every power is 0 or too large anyway.
#[inline]
fn octaves<Frac: LeEqU32>(x: FixedI32<Frac>, factor: i64, factor_bits: u32) -> i64 {
    const LIMIT: i128 = 60 << LOG_BITS;
    let product = i128::from(x.to_bits()) * i128::from(factor);
    (product >> (Frac::U32 + factor_bits - LOG_BITS)).clamp(-LIMIT, LIMIT) as i64
}

/// 2^`octaves` in ulps of 2^−`fraction_bits`, within a tenth of one.
#[inline]
fn power(octaves: i64, fraction_bits: u32) -> Estimate {
    let whole = (octaves >> LOG_BITS) as i32 + fraction_bits as i32;
    match whole {
        ..-4 => Estimate(0),
        35.. => Estimate::HUGE,
        _ => {
            let fraction = (octaves << (61 - LOG_BITS)) & (ONE - 1);
            let mantissa = kernel::exp2(fraction, (whole + 5).max(4) as u32);
            Estimate::new(mantissa, (61 - whole) as u32)
        }
    }
}

/// e to the power of `x`. `None` if it does not fit.
pub fn exp<Frac: LeEqU32>(x: FixedI32<Frac>) -> Option<FixedI32<Frac>> {
    power(octaves(x, LOG2_E, 61), Frac::U32).checked()
}

/// 2 to the power of `x`. `None` if it does not fit.
pub fn exp2<Frac: LeEqU32>(x: FixedI32<Frac>) -> Option<FixedI32<Frac>> {
    power(octaves(x, OCTAVE, LOG_BITS), Frac::U32).checked()
}

/// `base` to the power of `exponent`. Anything to the power of 0 is 1, even 0.
///
/// `None` for a negative base unless the exponent is whole, for 0 to a negative power, or if it
/// does not fit.
pub fn pow<Frac: LeEqU32>(
    base: FixedI32<Frac>,
    exponent: FixedI32<Frac>,
) -> Option<FixedI32<Frac>> {
    if exponent.is_zero() {
        return power(0, Frac::U32).checked();
    }
    if base.is_zero() {
        return exponent.is_positive().then_some(base);
    }
    let whole = u64::from(size(exponent)) >> Frac::U32;
    if base.is_negative() && whole << Frac::U32 != u64::from(size(exponent)) {
        return None;
    }
    // The exponent magnifies the logarithm's error. One over 2¹⁸ leaves no result in range but
    // 0 and ±1, in any format.
    let last = 36 + (64 - whole.leading_zeros()).min(19);
    let logarithm = log2_ratio(size(base).into(), 1 << Frac::U32, last);
    power(octaves(exponent, logarithm, LOG_BITS), Frac::U32)
        .negated_if(base.is_negative() && whole & 1 == 1)
        .checked()
}

/// |`x`| · log₂ e, the same for either sign.
#[inline]
fn unsigned_octaves<Frac: LeEqU32>(x: FixedI32<Frac>) -> i64 {
    octaves(x, if x.is_negative() { -LOG2_E } else { LOG2_E }, 61)
}

/// Half of e^|`x`|, and half of its reciprocal.
#[inline]
fn halves<Frac: LeEqU32>(x: FixedI32<Frac>) -> [i64; 2] {
    let octaves = unsigned_octaves(x);
    [octaves, -octaves].map(|octaves| power(octaves - OCTAVE, Frac::U32).0)
}

/// The hyperbolic sine of `x`. `None` if it does not fit.
pub fn sinh<Frac: LeEqU32>(x: FixedI32<Frac>) -> Option<FixedI32<Frac>> {
    let [rising, falling] = halves(x);
    Estimate(rising - falling)
        .negated_if(x.is_negative())
        .checked()
}

/// The hyperbolic cosine of `x`. `None` if it does not fit.
pub fn cosh<Frac: LeEqU32>(x: FixedI32<Frac>) -> Option<FixedI32<Frac>> {
    let [rising, falling] = halves(x);
    Estimate(rising + falling).checked()
}

/// The hyperbolic tangent of `x`.
pub fn tanh<Frac: LeEqU32>(x: FixedI32<Frac>) -> FixedI32<Frac> {
    // (1 − e⁻²ˣ) / (1 + e⁻²ˣ) doubles the power's error at most.
    let one = Estimate::ULP << Frac::U32;
    let estimate = match power(-2 * unsigned_octaves(x), Frac::U32).0.min(one) {
        0 => Estimate(one),
        small => Estimate::quotient((one - small) as u64, (one + small) as u64, Frac::U32),
    };
    estimate.negated_if(x.is_negative()).saturated()
}

/// log₂(`a` / `b`) times a Q61 `factor` of at most 1.
#[inline]
fn logarithm<Frac: LeEqU32>(a: u64, b: u64, factor: i64) -> Estimate {
    // The logarithm errs by 2.9 times the angle left over.
    let octaves = log2_ratio(a, b, Frac::U32 + 4);
    let scaled = (i128::from(octaves) * i128::from(factor)) >> 61;
    Estimate::new(scaled as i64, LOG_BITS - Frac::U32)
}

#[inline]
fn checked_logarithm<Frac: LeEqU32>(x: FixedI32<Frac>, factor: i64) -> Option<FixedI32<Frac>> {
    if !x.is_positive() {
        return None;
    }
    logarithm::<Frac>(size(x).into(), 1 << Frac::U32, factor).checked()
}

/// The natural logarithm of `x`. `None` unless `x` is positive, or if it does not fit.
pub fn ln<Frac: LeEqU32>(x: FixedI32<Frac>) -> Option<FixedI32<Frac>> {
    checked_logarithm(x, const { rounded(LN_2, 61) as i64 })
}

/// The logarithm of `x` to base 2. `None` unless `x` is positive, or if it does not fit.
pub fn log2<Frac: LeEqU32>(x: FixedI32<Frac>) -> Option<FixedI32<Frac>> {
    checked_logarithm(x, ONE)
}

/// The logarithm of `x` to base 10. `None` unless `x` is positive, or if it does not fit.
pub fn log10<Frac: LeEqU32>(x: FixedI32<Frac>) -> Option<FixedI32<Frac>> {
    checked_logarithm(x, const { quotient(LN_2, LN_10, 61) as i64 })
}

/// The value whose hyperbolic tangent is `x`. `None` from ±1 outwards, or if it does not fit.
pub fn atanh<Frac: LeEqU32>(x: FixedI32<Frac>) -> Option<FixedI32<Frac>> {
    let (one, size) = (1 << Frac::U32, u64::from(size(x)));
    if size >= one {
        return None;
    }
    logarithm::<Frac>(one + size, one - size, const { rounded(LN_2, 60) as i64 })
        .negated_if(x.is_negative())
        .checked()
}

/// The square root of `x`. `None` if `x` is negative, or in `I0F32` if it does not fit.
pub fn sqrt<Frac: LeEqU32>(x: FixedI32<Frac>) -> Option<FixedI32<Frac>> {
    if x.is_negative() {
        return None;
    }
    let square = u64::from(size(x)) << Frac::U32;
    let bits = 32 - square.leading_zeros() / 2;
    Estimate::new(kernel::sqrt(square, bits + 3), 29).checked()
}
