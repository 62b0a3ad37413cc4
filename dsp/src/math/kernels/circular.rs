//! The circular iteration in radians. After a `last` shift of up to 56, the angle left over is at
//! most 2^−`last`.

use super::constants::{LAST_TABLED, ONE, arccot, rounded, table};
use super::{NARROW_SHIFT, signed};
use crate::cordic::precise;

/// atan 2^−`shift` in Q61.
#[inline]
pub(crate) const fn angle(shift: u32) -> i64 {
    const ANGLES: [i64; LAST_TABLED + 1] =
        table!(LAST_TABLED + 1, |i| rounded(arccot(1 << i), 61) as i64);
    if shift as usize <= LAST_TABLED {
        ANGLES[shift as usize]
    } else {
        ONE >> shift
    }
}

/// The same in Q30.
#[inline]
const fn narrow_angle(shift: u32) -> i32 {
    const LENGTH: usize = NARROW_SHIFT as usize + 1;
    const ANGLES: [i32; LENGTH] = table!(LENGTH, |i| rounded(arccot(1 << i), 30) as i32);
    ANGLES[shift as usize]
}

/// 0.6072…, in Q61. Stopping at shift n changes it by 4⁻ⁿ/6.
const INVERSE_GAIN: i64 = precise::inverse_gain(usize::MAX);

macro_rules! iteration {
    ($name:ident, $word:ty, $angle:ident) => {
        /// Drives `y` to 0 if `VECTORING`, and otherwise `z`.
        #[inline(always)]
        fn $name<const VECTORING: bool>(
            [mut x, mut y, mut z]: [$word; 3],
            last: u32,
        ) -> [$word; 3] {
            for shift in 0..last + 1 {
                let sign = if VECTORING { !y } else { z } >> (<$word>::BITS - 1);
                (x, y) = (x - signed!(y >> shift, sign), y + signed!(x >> shift, sign));
                z -= signed!($angle(shift), sign);
            }
            [x, y, z]
        }
    };
}
iteration!(iterate, i64, angle);
iteration!(narrow_iterate, i32, narrow_angle);

/// The cosine and sine of an `angle` within ±1.74. All are Q61.
#[inline]
pub(crate) fn cos_sin(angle: i64, last: u32) -> (i64, i64) {
    if last <= NARROW_SHIFT {
        let start = [(INVERSE_GAIN >> 31) as i32, 0, (angle >> 31) as i32];
        let [x, y, _] = narrow_iterate::<false>(start, last);
        (i64::from(x) << 31, i64::from(y) << 31)
    } else {
        let [x, y, _] = iterate::<false>([INVERSE_GAIN, 0, angle], last);
        (x, y)
    }
}

/// The angle of a vector other than 0 in the first quadrant, in Q61.
#[inline]
pub(crate) fn angle_of(x: u64, y: u64, last: u32) -> i64 {
    // Three bits are kept free: for the sign, the diagonal and the gain.
    let zeros = (x | y).leading_zeros();
    let (x, y) = ((x << zeros >> 3) as i64, (y << zeros >> 3) as i64);
    if last <= NARROW_SHIFT {
        i64::from(narrow_iterate::<true>([(x >> 32) as i32, (y >> 32) as i32, 0], last)[2]) << 31
    } else {
        iterate::<true>([x, y, 0], last)[2]
    }
}

/// The length of a vector in the first quadrant, with 29 fraction bits and within a seventh of a unit.
pub(crate) fn length_of(x: u32, y: u32) -> i64 {
    let bits = 35 - (x | y).leading_zeros();
    // The length errs by the square of the angle left over, so each step gives two bits.
    let last = bits.div_ceil(2);
    if bits <= NARROW_SHIFT {
        // Brings the larger coordinate to just under 2²⁹.
        let spare = 32 - bits;
        let grown = narrow_iterate::<true>([(x << spare) as i32, (y << spare) as i32, 0], last)[0];
        (i64::from(grown) * (INVERSE_GAIN >> 30)) >> (spare + 2)
    } else {
        let grown = iterate::<true>([i64::from(x) << 29, i64::from(y) << 29, 0], last)[0];
        ((i128::from(grown) * i128::from(INVERSE_GAIN)) >> 61) as i64
    }
}
