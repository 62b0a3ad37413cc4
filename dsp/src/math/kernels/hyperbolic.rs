//! The hyperbolic iteration, as powers and logarithms of two and as a square root.
//!
//! Angles are kept in octaves (hyperbolic radians over ln 2), so that range reduction is a shift.
//! After a `last` shift of 4 to 56, the angle left over is at most 1.05 × 2^−`last` radians.

use super::constants::{LAST_TABLED, LN_2, LOG2_E, ONE, arccoth, quotient, table};
use super::{NARROW_SHIFT, Schedule, signed};

/// Fraction bits of a logarithm, which reaches ±128.
pub(crate) const LOG_BITS: u32 = 56;

/// atanh 2^−`shift` in octaves, Q61.
#[inline]
pub(crate) const fn angle(shift: u32) -> i64 {
    const ANGLES: [i64; LAST_TABLED] =
        table!(LAST_TABLED, |i| quotient(arccoth(2 << i), LN_2, 61) as i64);
    if shift as usize <= LAST_TABLED {
        ANGLES[shift as usize - 1]
    } else {
        LOG2_E >> shift
    }
}

/// The same in Q30.
#[inline]
const fn narrow_angle(shift: u32) -> i32 {
    const LENGTH: usize = NARROW_SHIFT as usize;
    const ANGLES: [i32; LENGTH] =
        table!(LENGTH, |i| ((angle(i as u32 + 1) + (1 << 30)) >> 31) as i32);
    ANGLES[shift as usize - 1]
}

/// 1.2075…, in Q61. Stopping at shift n changes it by 4⁻ⁿ/3 at most.
const INVERSE_GAIN: i64 = Schedule::HYPERBOLIC.inverse_gain(-1, 63);

macro_rules! iterations {
    ($rotate:ident, $vector:ident, $word:ty, $angle:ident) => {
        /// Turns (`x`, `x`) by `z`. A vector that starts on the diagonal stays there, growing as
        /// cosh + sinh, so one coordinate will do.
        #[inline(always)]
        const fn $rotate(mut x: $word, mut z: $word, last: u32) -> $word {
            let mut schedule = Schedule::HYPERBOLIC;
            while schedule.shift <= last {
                let (shift, sign) = (schedule.shift, z >> (<$word>::BITS - 1));
                x += signed!(x >> shift, sign);
                z -= signed!($angle(shift), sign);
                schedule.advance();
            }
            x
        }

        /// Turns (`x`, `y`) onto the x axis. Returns √(x² − y²), shrunk by the gain, and
        /// atanh(y/x). It converges while |y/x| < 0.806.
        #[inline(always)]
        const fn $vector(mut x: $word, mut y: $word, last: u32) -> ($word, $word) {
            let mut z = 0;
            let mut schedule = Schedule::HYPERBOLIC;
            while schedule.shift <= last {
                let (shift, sign) = (schedule.shift, y >> (<$word>::BITS - 1));
                (x, y) = (x - signed!(y >> shift, sign), y - signed!(x >> shift, sign));
                z += signed!($angle(shift), sign);
                schedule.advance();
            }
            (x, z)
        }
    };
}
iterations!(rotate, vector, i64, angle);
iterations!(narrow_rotate, narrow_vector, i32, narrow_angle);

/// 2 to the power of `exponent`, which is from 0 to 1. Both are Q61, and 2⁰ is exact.
#[inline]
pub(crate) const fn exp2(exponent: i64, last: u32) -> i64 {
    if exponent == 0 {
        ONE
    } else if last <= NARROW_SHIFT {
        // Q29, because x passes 2 on its way.
        (narrow_rotate((INVERSE_GAIN >> 32) as i32, (exponent >> 31) as i32, last) as i64) << 32
    } else {
        rotate(INVERSE_GAIN, exponent, last)
    }
}

/// log₂(`a` / `b`) with [`LOG_BITS`] fraction bits, exact for a power of two. Neither may be 0.
#[inline]
pub(crate) const fn log2_ratio(a: u64, b: u64, last: u32) -> i64 {
    let octaves = (b.leading_zeros() as i64 - a.leading_zeros() as i64) << LOG_BITS;
    let (a, b) = (a << a.leading_zeros(), b << b.leading_zeros());
    // ln(a/b) = 2 atanh((a − b)/(a + b)).
    if a == b {
        octaves
    } else if last <= NARROW_SHIFT {
        let (a, b) = ((a >> 34) as i32, (b >> 34) as i32);
        octaves + ((narrow_vector(a + b, a - b, last).1 as i64) << (LOG_BITS - 29))
    } else {
        let (a, b) = ((a >> 3) as i64, (b >> 3) as i64);
        octaves + (vector(a + b, a - b, last).1 >> (60 - LOG_BITS))
    }
}

/// √`value` with 29 fraction bits, within 2^−`bits` of itself.
pub(crate) const fn sqrt(value: u64, bits: u32) -> i64 {
    /// (m + c)² − (m − c)² = 4mc, so this c cancels both the 4 and the gain.
    const OFFSET: i64 = ((INVERSE_GAIN as i128).pow(2) >> 63) as i64;
    if value == 0 {
        return 0;
    }
    let halvings = value.leading_zeros() / 2;
    // Q61, from ¼ to 1.
    let mantissa = (value << (2 * halvings) >> 3) as i64;
    // The length errs by the square of the angle left over, so each step gives two bits.
    let last = if bits < 8 { 4 } else { bits.div_ceil(2) };
    let (x, y) = (mantissa + OFFSET, mantissa - OFFSET);
    let root = if bits <= NARROW_SHIFT {
        (narrow_vector((x >> 31) as i32, (y >> 31) as i32, last).0 as i64) << 31
    } else {
        vector(x, y, last).0
    };
    root >> halvings
}
