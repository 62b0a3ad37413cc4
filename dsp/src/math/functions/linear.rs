//! Multiplication and division.

use fixed::FixedI32;
use fixed::types::extra::LeEqU32;

use super::{Estimate, size};
use crate::math::kernels::linear::product;

/// `a` × `b` by shifts and adds, rounded to nearest. `None` if it does not fit.
pub fn mul<Frac: LeEqU32>(a: FixedI32<Frac>, b: FixedI32<Frac>) -> Option<FixedI32<Frac>> {
    // The second factor sets the number of steps.
    let exact = product(size(a).max(size(b)), size(a).min(size(b)));
    if (exact >> Frac::U32) > 1 << 32 {
        return None;
    }
    let estimate = Estimate(((u128::from(exact) << Estimate::GUARD_BITS) >> Frac::U32) as i64);
    estimate
        .negated_if(a.is_negative() != b.is_negative())
        .checked()
}

/// `a` / `b` by shifts and adds, rounded to nearest. `None` if `b` is 0 or it does not fit.
pub fn div<Frac: LeEqU32>(a: FixedI32<Frac>, b: FixedI32<Frac>) -> Option<FixedI32<Frac>> {
    if b.is_zero() {
        return None;
    }
    Estimate::quotient(size(a).into(), size(b).into(), Frac::U32)
        .negated_if(a.is_negative() != b.is_negative())
        .checked()
}
