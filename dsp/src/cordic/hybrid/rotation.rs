//! Rotation mode: a point from the ROM, turned through the rest of the angle.
//!
//! With (C, S) the centre of the arc and d the angle from there, at most π/32:
//!
//! ```text
//! cos = C + sin d · (−S − C · tan d/2)
//! sin = S + sin d · ( C − S · tan d/2)
//! ```
//!
//! This is exact, and only the last product of each line needs guard bits: an error inside the
//! brackets shrinks tenfold.

use super::rom::{CIRCLE_Q15, CIRCLE_Q31, tau_times};
use crate::simd::{Anchor, I16, I32, Lanes};

/// π/4 − 1 in Q16. It takes the residual to radians in Q18.
pub(super) const RADIANS: i16 = (tau_times(1 << 16, 8) - (1 << 16)) as i16;
/// −π/32 in Q16, and 0.07% more: that slope spreads the cubic term of tan d/2 over the arc.
pub(super) const HALF_ANGLE: i16 = -tau_times(10_007 << 16, 640_000) as i16;
/// The −d²/6 of sin d, on the scale of `RADIANS`, for each unit of `residual` · `half`: π²/192 in Q16.
pub(super) const CUBIC: i16 = tau_times(tau_times(1 << 32, 1) as i128, 768 << 16) as i16;

/// Cosine and sine in Q15, in 16-bit lanes throughout.
///
/// The top five bits of `phase` pick the arc. `residual` is d, where ±2¹⁵ is ±π/32.
#[inline(always)]
pub(super) fn cos_sin_q15<L: Lanes>(phase: I16<L>, residual: I16<L>) -> [I16<L>; 2] {
    let lanes = phase.0;
    let [cos, sin] = lanes.anchors(&CIRCLE_Q15, phase.1);
    let (c, s) = (I16(lanes, cos.coarse), I16(lanes, sin.coarse));

    let half = residual.mul_high(I16::splat(lanes, HALF_ANGLE)); // −tan d/2, Q16
    let slope = residual
        .mul_high(half)
        .mul_high_add(I16::splat(lanes, CUBIC), I16::splat(lanes, RADIANS));
    let sine = residual.mul_high_add(slope, residual); // sin d, Q18

    // Each bracket reaches ±1 at the end of an arc, and rounding down keeps it a Q15 value.
    let cos_fine = sine.mul_high_add(half.mul_high(c) - s, I16(lanes, cos.fine));
    let sin_fine = sine.mul_high_add(half.mul_high_add(s, c), I16(lanes, sin.fine));
    [
        I16(
            lanes,
            lanes.round_anchor(Anchor {
                fine: cos_fine.1,
                ..cos
            }),
        ),
        I16(
            lanes,
            lanes.round_anchor(Anchor {
                fine: sin_fine.1,
                ..sin
            }),
        ),
    ]
}

/// Cosine and sine in Q31.
#[inline(always)]
pub(super) fn cos_sin_q31<L: Lanes>(phase: I32<L>) -> [I32<L>; 2] {
    /// π/4 − 1 in Q32.
    const RADIANS: i32 = (tau_times(1 << 32, 8) - (1 << 32)) as i32;

    let arc = phase.shr_unsigned(27);
    let (c, s) = (arc.index32(&CIRCLE_Q31[0]), arc.index32(&CIRCLE_Q31[1]));
    let residual = (phase << 5) ^ i32::MIN;
    let d = residual + residual.mul_high(phase.constant(RADIANS)); // Q34
    let square = d.mul_high(d); // Q36

    // sin d = d − d³/6 + d⁵/120 and 2 tan d/2 = d + d³/12 + d⁵/120, each within 0.05 LSB.
    let cubic = square.mul_high(d).mul_high(phase.constant((1 << 28) / 6)); // d³/6, Q34
    // d⁵/120 is at most 164 LSB, so narrow products serve: (d³/6) · d² / 20.
    let quintic = ((cubic >> 7) * (((square >> 14) * ((1 << 16) / 20)) >> 12)) >> 19; // Q34
    let sine = d + quintic - cubic; // Q34
    let half = -(d + quintic + (cubic >> 1)) >> 4; // −tan d/2, Q31

    // The brackets are in Q30, so that ±1 fits. That leaves the products one guard bit.
    let cos_step = sine.mul_high(half.mul_high(c) - (s >> 1));
    let sin_step = sine.mul_high(half.mul_high(s) + (c >> 1) + 1);
    [
        c.add_saturating((cos_step + 1) >> 1),
        s.add_saturating((sin_step + 1) >> 1),
    ]
}

/// The product of a Q31 sample and a Q31 phasor, rounded to nearest and saturated.
#[inline(always)]
pub(super) fn complex_product_q31<L: Lanes>(
    [x, y]: [I32<L>; 2],
    [cos, sin]: [I32<L>; 2],
) -> [I32<L>; 2] {
    // The sums stay below √2 in Q62.
    let re = x.mul_wide(cos) - y.mul_wide(sin) + (1 << 30);
    let im = x.mul_wide(sin) + y.mul_wide(cos) + (1 << 30);
    [re.shr_saturating(31), im.shr_saturating(31)]
}
