//! The trigonometric functions and their inverses.

use fixed::FixedI32;
use fixed::types::extra::LeEqU32;

use super::{Estimate, size};
use crate::math::kernels::circular::{angle_of, cos_sin, length_of};
use crate::math::kernels::constants::{HALF_PI, quotient, rounded};
use crate::math::kernels::{NARROW_SHIFT, hyperbolic};

/// The last shift that leaves an eighth of an ulp of angle.
const fn last_shift<Frac: LeEqU32>() -> u32 {
    Frac::U32 + 3
}

/// The number of quarter turns in |`x`|: the nearest, or one that leaves no more than 1.2 radians.
#[inline]
fn quarter_turns<Frac: LeEqU32>(x: FixedI32<Frac>) -> u32 {
    const PER_RADIAN: u64 = quotient(1 << 120, HALF_PI, 32) as u64;
    ((u64::from(size(x)) * PER_RADIAN) >> (31 + Frac::U32)).div_ceil(2) as u32
}

/// What is left of |`x`| after `quarters` quarter turns, in Q110 and good to 2⁻⁷⁹.
#[inline]
fn remainder<Frac: LeEqU32>(x: FixedI32<Frac>, quarters: u32) -> i128 {
    // Both terms lose their high bits, which are equal.
    let turned = const { rounded(HALF_PI, 110) }.wrapping_mul(quarters.into());
    (i128::from(size(x)) << (110 - Frac::U32)).wrapping_sub(turned)
}

/// The sine and cosine, before rounding.
#[inline]
fn estimate_sin_cos<Frac: LeEqU32>(x: FixedI32<Frac>) -> (Estimate, Estimate) {
    let quarters = quarter_turns(x);
    let angle = if last_shift::<Frac>() <= NARROW_SHIFT {
        // As `remainder`, but good to 2⁻³¹, which is enough here and a fraction of the work.
        let turned = const { rounded(HALF_PI, 61) as i64 }.wrapping_mul(quarters.into());
        (i64::from(size(x)) << (61 - Frac::U32)).wrapping_sub(turned)
    } else {
        (remainder(x, quarters) >> 49) as i64
    };
    let (cos, sin) = cos_sin(angle, last_shift::<Frac>());
    let (cos, sin) = if quarters & 1 == 0 {
        (cos, sin)
    } else {
        (-sin, cos)
    };
    let [cos, sin] = [cos, sin].map(|value| Estimate::new(value, 61 - Frac::U32));
    let opposite = quarters & 2 != 0;
    (
        sin.negated_if(opposite != x.is_negative()),
        cos.negated_if(opposite),
    )
}

/// The sine of `x` radians. In `I1F31`, +1 becomes the largest value.
pub fn sin<Frac: LeEqU32>(x: FixedI32<Frac>) -> FixedI32<Frac> {
    estimate_sin_cos(x).0.saturated()
}

/// The cosine of `x` radians. In `I1F31`, +1 becomes the largest value.
///
/// `I0F32` can hold none of its cosines, so for that type the call does not build:
///
/// ```compile_fail
/// volder_dsp::math::cos(volder_dsp::math::fixed::types::I0F32::ZERO);
/// ```
pub fn cos<Frac: LeEqU32>(x: FixedI32<Frac>) -> FixedI32<Frac> {
    sin_cos(x).1
}

/// [`sin`] and [`cos`], for the cost of one.
#[inline]
pub fn sin_cos<Frac: LeEqU32>(x: FixedI32<Frac>) -> (FixedI32<Frac>, FixedI32<Frac>) {
    const { assert!(Frac::U32 < 32, "no cosine of an `I0F32` fits that type") }
    let (sin, cos) = estimate_sin_cos(x);
    (sin.saturated(), cos.saturated())
}

/// The tangent of `x` radians. `None` so near a pole that it does not fit.
pub fn tan<Frac: LeEqU32>(x: FixedI32<Frac>) -> Option<FixedI32<Frac>> {
    let quarters = quarter_turns(x);
    let (remainder, near_pole) = (remainder(x, quarters), quarters & 1 == 1);
    let distance = remainder.unsigned_abs();
    // The distance is at least 2^−octaves.
    let octaves = distance.leading_zeros() - 17;
    let estimate = if near_pole && octaves > 17 {
        // Q61 would leave too few bits of so small an angle, but it is its own tangent to 2⁻³⁵.
        Estimate::quotient(1, (distance >> 32) as u64, 78 + Frac::U32)
    } else {
        // An error in the angle grows by 1 + tan², and the rounding of the coordinates with it.
        let growth = if near_pole { 2 * octaves + 1 } else { 3 };
        let (cos, sin) = cos_sin(
            (distance >> 49) as i64,
            (last_shift::<Frac>() + growth).min(56),
        );
        let (cos, sin) = (cos as u64, sin.max(0) as u64);
        let (numerator, denominator) = if near_pole { (cos, sin) } else { (sin, cos) };
        Estimate::quotient(numerator, denominator, Frac::U32)
    };
    estimate
        .negated_if(x.is_negative() ^ near_pole ^ (remainder < 0))
        .checked()
}

/// The angle of any vector, from −π to π.
#[inline]
fn estimate_angle<Frac: LeEqU32>(y: i64, x: i64) -> Estimate {
    let acute = match y {
        0 => 0,
        _ => angle_of(x.unsigned_abs(), y.unsigned_abs(), last_shift::<Frac>()),
    };
    let angle = if x < 0 {
        (const { rounded(HALF_PI, 62) as i64 }) - acute
    } else {
        acute
    };
    Estimate::new(angle, 61 - Frac::U32).negated_if(y < 0)
}

/// The angle whose tangent is `x`, from −π/2 to π/2.
pub fn atan<Frac: LeEqU32>(x: FixedI32<Frac>) -> FixedI32<Frac> {
    estimate_angle::<Frac>(x.to_bits().into(), 1 << Frac::U32).saturated()
}

/// The angle of the vector (`x`, `y`), above −π and up to π. That of (0, 0) is 0.
///
/// `None` if it does not fit, which takes a type as narrow as `I2F30`.
pub fn atan2<Frac: LeEqU32>(y: FixedI32<Frac>, x: FixedI32<Frac>) -> Option<FixedI32<Frac>> {
    estimate_angle::<Frac>(y.to_bits().into(), x.to_bits().into()).checked()
}

/// `x` and √(1 − `x`²) in Q60, if `x` is from −1 to 1.
#[inline]
fn legs<Frac: LeEqU32>(x: FixedI32<Frac>) -> Option<(i64, i64)> {
    if u64::from(size(x)) > 1 << Frac::U32 {
        return None;
    }
    // Q62. It is exact wherever `x` can be near 1, which is where the root would magnify an error.
    let square = ((u128::from(size(x)).pow(2) << 62) >> (2 * Frac::U32)) as u64;
    let other = hyperbolic::sqrt((1 << 62) - square, Frac::U32 + 5);
    Some((i64::from(x.to_bits()) << (60 - Frac::U32), other))
}

/// The angle whose sine is `x`, from −π/2 to π/2. `None` beyond ±1, or if it does not fit.
pub fn asin<Frac: LeEqU32>(x: FixedI32<Frac>) -> Option<FixedI32<Frac>> {
    let (sin, cos) = legs(x)?;
    estimate_angle::<Frac>(sin, cos).checked()
}

/// The angle whose cosine is `x`, from 0 to π. `None` beyond ±1, or if it does not fit.
pub fn acos<Frac: LeEqU32>(x: FixedI32<Frac>) -> Option<FixedI32<Frac>> {
    let (cos, sin) = legs(x)?;
    estimate_angle::<Frac>(sin, cos).checked()
}

/// √(`x`² + `y`²). `None` only if the result itself does not fit.
pub fn hypot<Frac: LeEqU32>(x: FixedI32<Frac>, y: FixedI32<Frac>) -> Option<FixedI32<Frac>> {
    Estimate::new(length_of(size(x), size(y)), 29).checked()
}
