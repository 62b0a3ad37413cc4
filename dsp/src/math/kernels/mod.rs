//! The three CORDIC iterations on plain integers.
//!
//! Each takes its last shift from the caller, who asks for no more bits than the result has.

pub(super) mod circular;
pub(super) mod constants;
pub(super) mod hyperbolic;
pub(super) mod linear;

/// Up to this last shift, 32-bit words keep the rounding errors under half the angle left over.
/// They take under half the instructions of 64-bit ones on a microcontroller.
pub(super) const NARROW_SHIFT: u32 = 23;

/// `$value`, negated if `$sign` is −1 and unchanged if it is 0. A branch would be mispredicted.
macro_rules! signed {
    ($value:expr, $sign:expr) => {
        ($value ^ $sign) - $sign
    };
}
use signed;

/// The shifts of an iteration, one after another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Schedule {
    pub(super) shift: u32,
    repeat: u32,
}

impl Schedule {
    /// 0, 1, 2 …
    pub(super) const PLAIN: Self = Self {
        shift: 0,
        repeat: u32::MAX,
    };

    /// 1, 2, 3, 4, 4, 5 … 13, 13 … 40, 40 …
    ///
    /// Each hyperbolic angle is a little more than twice the next, so without the repeats some
    /// angles would never be reached.
    pub(super) const HYPERBOLIC: Self = Self {
        shift: 1,
        repeat: 4,
    };

    #[inline]
    pub(super) const fn advance(&mut self) {
        if self.shift == self.repeat {
            self.repeat = 3 * self.repeat + 1;
        } else {
            self.shift += 1;
        }
    }

    /// What restores the length after `steps` steps that each scale it by √(1 + `m` · 4⁻ⁱ). Q61.
    pub(super) const fn inverse_gain(mut self, m: i128, mut steps: u32) -> i64 {
        let mut square = 1_i128 << 122;
        while steps > 0 {
            square -= m * (square / ((1 << (2 * self.shift)) + m));
            self.advance();
            steps -= 1;
        }
        square.isqrt() as i64
    }
}
