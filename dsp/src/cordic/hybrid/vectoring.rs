//! Vectoring mode: one turn from the ROM brings the vector near the real axis, and the slope that
//! is left gives the rest of the angle and of the length.
//!
//! With (x, y) the turned vector and t = y/x, at most 0.041:
//!
//! ```text
//! phase     = turn + atan t
//! magnitude = x + y · tan(½ atan t)
//! ```
//!
//! The division is a rough reciprocal r, corrected by the series 1/x = r (1 + e + e² …) in its
//! error e = 1 − x · r, which is at most 0.075.

use super::rom::{SECTORS_Q15, SECTORS_Q31, Sectors, per_radian, tau_times};
use crate::simd::{I32, Lanes};

/// The ROM's turn for a vector of the first octant with x from 1 to 2 in Q15.
struct Turn<L: Lanes> {
    cos: I32<L>,
    sin: I32<L>,
    angle: I32<L>,
    /// About 1/x, in Q15.
    reciprocal: I32<L>,
}

impl<L: Lanes> Turn<L> {
    #[inline(always)]
    fn nearest(rom: &Sectors, x: I32<L>, y: I32<L>) -> Self {
        let reciprocal = (x >> 11).index16(&rom.reciprocal);
        let slope = y * reciprocal; // Q30, below 1.031
        let sector = (slope - (slope >> 4) + (1 << 25)) >> 26; // 15 · slope, rounded
        Self {
            cos: sector.index16(&rom.cos),
            sin: sector.index16(&rom.sin),
            angle: sector.index16(&rom.angle),
            reciprocal,
        }
    }
}

/// Mirrors sizes into the first octant and shifts them left until x has `zeros` leading zeros.
/// Returns x, y and the shift. Without the shift a weak vector would lose its phase.
#[inline(always)]
fn normalise<L: Lanes>(re_size: I32<L>, im_size: I32<L>, zeros: i32) -> [I32<L>; 3] {
    let (x, y) = (re_size.max(im_size), re_size.min(im_size));
    let shift = (x | 1).leading_zeros() - zeros;
    [x.shl_each(shift), y.shl_each(shift), shift]
}

/// Takes an angle of the first octant back to the octant of (`re`, `im`).
#[inline(always)]
fn unfold<L: Lanes>(angle: I32<L>, steep: L::Mask, re: I32<L>, im: I32<L>) -> I32<L> {
    let angle = angle.unless(steep, angle.constant(1 << 30) - angle);
    let angle = angle.unless(re.is_negative(), angle.constant(i32::MIN) - angle);
    angle.unless(im.is_negative(), -angle)
}

/// e + e² in Q15, for the error e of a Q15 `reciprocal` of `along`, which is unsigned Q30.
#[inline(always)]
fn correction<L: Lanes>(along: I32<L>, reciprocal: I32<L>) -> I32<L> {
    let error = (along.constant(1 << 30) - along.shr_unsigned(15) * reciprocal) >> 15;
    error + ((error * error) >> 15)
}

/// The magnitude and phase of a Q15 vector. No product is wider than 32 bits, for Cortex-M0's sake.
#[inline(always)]
pub(super) fn polar_q15<L: Lanes>(re: I32<L>, im: I32<L>) -> [I32<L>; 2] {
    let (re_size, im_size) = (re.abs(), im.abs());
    let [x, y, shift] = normalise(re_size, im_size, 16);
    let turn = Turn::nearest(SECTORS_Q15, x, y);
    let along = x * turn.cos + y * turn.sin; // unsigned Q30, below 2.83
    let across = (y * turn.cos - x * turn.sin) >> 11; // Q19

    let reciprocal = (turn.reciprocal * turn.cos) >> 15; // Q15
    let rough = across * reciprocal; // Q34
    let slope = (rough + (rough >> 15) * correction(along, reciprocal)) >> 15; // Q19

    // Rounding the constant down by 0.06% stands in for the cubic term of atan.
    let angle = turn.angle + slope * const { per_radian(13) };
    let length = along + ((across * slope) >> 9); // unsigned Q30
    [
        (length.shr_unsigned_each(shift + 14) + 1) >> 1,
        unfold(angle, im_size.exceeds(re_size), re, im),
    ]
}

/// The magnitude and phase of a Q31 vector.
#[inline(always)]
pub(super) fn polar_q31<L: Lanes>(re: I32<L>, im: I32<L>) -> [I32<L>; 2] {
    // The size of −1 is taken one step short, so that it stays positive.
    let (re_size, im_size) = (
        re.max(re.constant(-i32::MAX)).abs(),
        im.max(im.constant(-i32::MAX)).abs(),
    );
    let [x, y, shift] = normalise(re_size, im_size, 1);
    let turn = Turn::nearest(SECTORS_Q31, x >> 15, y >> 15);
    let along = ((-x).mul_wide(turn.cos) - y.mul_wide(turn.sin) + (1 << 30)).shr_wrapping(31); // unsigned Q30
    let across = (x.mul_wide(turn.sin) - y.mul_wide(turn.cos)).shr_wrapping(27); // Q34

    // A wide product costs five narrow ones, so those bring the reciprocal within 0.06% first.
    let rough = (turn.reciprocal * -(turn.cos >> 16)) >> 15; // Q15
    let reciprocal = (rough << 15) + rough * correction(along, rough); // Q30
    let error = x.constant(1 << 27) - along.shr_unsigned(1).mul_high(reciprocal); // Q27
    let slope = across.mul_high(reciprocal); // Q32
    let slope = slope + slope.mul_high((error << 5) + (((error >> 2) * (error >> 2)) >> 18));
    let square = slope.mul_high(slope); // Q32

    // atan t = t (1 − t²/3 + t⁴/5), and here it is wanted in turns.
    const TURNS: i32 = per_radian(32);
    let falloff =
        square.mul_high(x.constant(TURNS / 3) - (((square >> 8) * ((TURNS / 5) >> 16)) >> 8));
    let angle = turn.angle + slope.mul_high(x.constant(TURNS) - falloff);

    // tan(½ atan t) = ½ t (1 − t²/4 + t⁴/8), which falls off three quarters as fast.
    let excess = across.mul_high(slope); // Q34
    let falloff = (falloff * const { tau_times(3 << 9, 4) as i32 }) >> 15; // Q26
    let length = along + ((excess - (((excess >> 12) * falloff) >> 14) + 16) >> 5);

    let half = x.constant(1).shl_each(shift) >> 1;
    [
        (length + half).shr_unsigned_each(shift),
        unfold(angle, im_size.exceeds(re_size), re, im),
    ]
}
