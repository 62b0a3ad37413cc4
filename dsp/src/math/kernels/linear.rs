//! The linear iteration. Doubling the others in place of halving x drops no bit, so it is exact.

use super::signed;

/// `x` · `z`, by driving z to 0. Neither may exceed 2³¹.
pub(crate) fn product(x: u32, z: u32) -> u64 {
    if z == 0 {
        return 0;
    }
    let (x, steps) = (i64::from(x), z.ilog2() + 1);
    // Scaled so that each step moves z by 2³².
    let (mut y, mut z) = (0, i64::from(z) << (33 - steps));
    for _ in 0..steps {
        let sign = z >> 63;
        y = 2 * y + signed!(x, sign);
        z = 2 * (z - signed!(1 << 32, sign));
    }
    // Steps of ±1 reach only odd numbers, so an even z was passed by one.
    (y - (x & (z >> 63))) as u64
}

/// ⌊`y` · 2^`exponent` / `x`⌋, by driving y to 0, or `None` if that is surely over 2³⁶.
///
/// Neither operand may have more than 61 significant bits, and `x` may not be 0.
pub(crate) fn quotient(y: u64, x: u64, exponent: i32) -> Option<u64> {
    let last = exponent + x.leading_zeros() as i32 - y.leading_zeros() as i32;
    if y == 0 || last < 0 {
        return Some(0);
    }
    if last > 36 {
        return None;
    }
    let [mut y, x] = [y, x].map(|value| (value << value.leading_zeros() >> 3) as i64);
    let mut z = 0;
    for _ in 0..last + 1 {
        let sign = y >> 63;
        y = 2 * (y - signed!(x, sign));
        z = 2 * z + (sign | 1);
    }
    Some((z + (y >> 63)) as u64)
}
