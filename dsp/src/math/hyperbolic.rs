//! The hyperbolic CORDIC iteration in 64 bits, as powers and logarithms of two.
//!
//! Angles are kept in octaves (hyperbolic radians over ln 2), so that range reduction is a shift.
//! `stages` is the last shift, and gives about that many good bits, up to 55.

/// 1 in Q61, the format of coordinates and angles.
pub(super) const ONE: i64 = 1 << 61;

/// Fraction bits of a logarithm, which reaches ±128.
pub(super) const LOG_BITS: u32 = 56;

/// Beyond this shift atanh 2⁻ⁱ equals 2⁻ⁱ in Q61, so the table ends.
const TABLED: usize = 21;

/// atanh(1/`n`) in Q120, by its series. `n` is at least 2.
pub(super) const fn arccoth(n: u128) -> u128 {
    let mut power = (1 << 120) / n;
    let (mut sum, mut divisor) = (0, 1);
    while power != 0 {
        sum += power / divisor;
        power = power / n / n;
        divisor += 2;
    }
    sum
}

/// `numerator` / `denominator` with `bits` fraction bits, rounded, for the constants.
pub(super) const fn quotient(numerator: u128, denominator: u128, bits: u32) -> u128 {
    let (mut quotient, mut remainder) = (numerator / denominator, numerator % denominator);
    let mut bit = 0;
    while bit < bits {
        quotient = 2 * quotient + 2 * remainder / denominator;
        remainder = 2 * remainder % denominator;
        bit += 1;
    }
    quotient + 2 * remainder / denominator
}

/// ln 2 in Q120.
pub(super) const LN_2: u128 = 2 * arccoth(3);

/// ln 10 in Q120, as 3 ln 2 + ln(5/4).
pub(super) const LN_10: u128 = 3 * LN_2 + 2 * arccoth(9);

/// log₂ e in Q61.
pub(super) const LOG2_E: i64 = quotient(1 << 120, LN_2, 61) as i64;

/// atanh 2⁻ⁱ for i from 1.
const ANGLES: [i64; TABLED] = {
    let mut angles = [0; TABLED];
    let mut i = 0;
    while i < TABLED {
        angles[i] = quotient(arccoth(2 << i), LN_2, 61) as i64;
        i += 1;
    }
    angles
};

#[inline]
const fn angle(shift: u32) -> i64 {
    if shift as usize <= TABLED {
        ANGLES[shift as usize - 1]
    } else {
        LOG2_E >> shift
    }
}

/// The shifts 1, 2, 3, 4, 4, 5 … 13, 13 … 40, 40 …
///
/// Each angle is a little more than twice the next, so without the repeats some angles would
/// never be reached.
#[derive(Clone, Copy, Debug)]
pub(super) struct Schedule {
    pub(super) shift: u32,
    repeat: u32,
}

impl Schedule {
    pub(super) const START: Self = Self {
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
}

/// The reciprocal of the shrinking over all stages, 1.2075…, in Q61.
///
/// Stopping at shift n changes it by 4⁻ⁿ, which is far below the angle left over.
pub(super) const INVERSE_GAIN: i64 = {
    let mut square = 1_u128 << 122;
    let mut schedule = Schedule::START;
    while schedule.shift < 61 {
        // Divides by 1 − 4⁻ⁱ.
        square += square / ((1 << (2 * schedule.shift)) - 1);
        schedule.advance();
    }
    square.isqrt() as i64
};

/// `value`, negated if `sign` is −1 and unchanged if it is 0. A branch would be mispredicted.
#[inline]
pub(super) const fn signed(value: i64, sign: i64) -> i64 {
    (value ^ sign) - sign
}

/// 2 to the power of `exponent`, which is from 0 to 1. Both are Q61, and 2⁰ is exact.
#[inline]
pub(super) const fn exp2(exponent: i64, stages: u32) -> i64 {
    if exponent == 0 {
        return ONE;
    }
    // A vector that starts on the diagonal stays there, as cosh + sinh, so one coordinate will do.
    let (mut x, mut z) = (INVERSE_GAIN, exponent);
    let mut schedule = Schedule::START;
    while schedule.shift <= stages {
        let sign = z >> 63;
        x += signed(x >> schedule.shift, sign);
        z -= signed(angle(schedule.shift), sign);
        schedule.advance();
    }
    x
}

/// Turns (`x`, `y`) onto the x axis. Returns √(x² − y²), shrunk by the gain, and atanh(y/x).
///
/// It converges while |y/x| < 0.806.
#[inline]
pub(super) const fn vector(mut x: i64, mut y: i64, stages: u32) -> (i64, i64) {
    let mut z = 0;
    let mut schedule = Schedule::START;
    while schedule.shift <= stages {
        let (shift, sign) = (schedule.shift, y >> 63);
        (x, y) = (x - signed(y >> shift, sign), y - signed(x >> shift, sign));
        z += signed(angle(shift), sign);
        schedule.advance();
    }
    (x, z)
}

/// log₂(`a` / `b`) with [`LOG_BITS`] fraction bits, exact for a power of two. Neither may be 0.
#[inline]
pub(super) const fn log2_ratio(a: u64, b: u64, stages: u32) -> i64 {
    let octaves = (b.leading_zeros() as i64 - a.leading_zeros() as i64) << LOG_BITS;
    let a = (a << a.leading_zeros() >> 3) as i64;
    let b = (b << b.leading_zeros() >> 3) as i64;
    if a == b {
        return octaves;
    }
    // ln(a/b) = 2 atanh((a − b)/(a + b)).
    octaves + (vector(a + b, a - b, stages).1 >> (60 - LOG_BITS))
}
