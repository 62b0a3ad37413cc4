//! The merged leading stages, computed at compile time by the 64-bit CORDIC iteration.

use crate::cordic::precise::{ONE, TAU_Q60, angle_of, cos_sin, round_shift};
use crate::simd::CircleRom;

/// Cosine and sine at the centre of each of 32 arcs. Centres keep every entry clear of ±1.
pub(super) const fn arcs(fraction_bits: u32) -> [[i32; 2]; 32] {
    let mut table = [[0; 2]; 32];
    let mut arc = 0;
    while arc < 32 {
        let (cos, sin) = cos_sin((2 * arc as i64 + 1) << 58);
        table[arc] = [
            round_shift(cos, 61 - fraction_bits) as i32,
            round_shift(sin, 61 - fraction_bits) as i32,
        ];
        arc += 1;
    }
    table
}

pub(super) static CIRCLE_Q15: CircleRom = CircleRom::new(arcs(17));

/// The cosines, then the sines.
pub(super) const CIRCLE_Q31: &[[i32; 32]; 2] = &{
    let (pairs, mut table) = (arcs(31), [[0; 32]; 2]);
    let mut arc = 0;
    while arc < 32 {
        [table[0][arc], table[1][arc]] = pairs[arc];
        arc += 1;
    }
    table
};

/// Sixteen turns that bring a vector of the first octant within 0.041 rad of the real axis.
/// Turn k is for slopes near k/15.
pub(super) struct Sectors {
    /// 1/x in Q15, at the middle of each sixteenth of x from 1 to 2. It is within 3.1%.
    pub(super) reciprocal: [i32; 16],
    pub(super) cos: [i32; 16],
    pub(super) sin: [i32; 16],
    /// The angle of (`cos`, `sin`), in 2⁻³² turn.
    pub(super) angle: [i32; 16],
}

/// Whole Q15 coordinates would miss the unit circle by up to 0.7 LSB, and the magnitude with them.
/// This takes the nearest pair that is within 1/16 LSB of it.
const fn pair_on_circle(sin: i64) -> (i64, i64) {
    let mut tried = 0;
    loop {
        let sin = sin
            + if tried % 2 == 0 {
                tried / 2
            } else {
                -(tried + 1) / 2
            };
        let cos = ((4 * ((1 << 30) - sin * sin)).isqrt() + 1) / 2;
        if (cos * cos + sin * sin - (1 << 30)).abs() <= 1 << 12 {
            return (cos, sin);
        }
        tried += 1;
    }
}

const fn sectors(q15: bool) -> Sectors {
    let mut table = Sectors {
        reciprocal: [0; 16],
        cos: [0; 16],
        sin: [0; 16],
        angle: [0; 16],
    };
    let mut k = 0;
    while k < 16 {
        table.reciprocal[k] = (1 << 20) / (33 + 2 * k as i32);
        let mut angle = round_shift(angle_of(ONE, ONE / 15 * k as i64), 32);
        let (cos, sin) = cos_sin(angle << 32);
        if q15 {
            let (cos, sin) = pair_on_circle(round_shift(sin, 46));
            angle = round_shift(angle_of(cos << 46, sin << 46), 32);
            (table.cos[k], table.sin[k]) = (cos as i32, sin as i32);
        } else {
            (table.cos[k], table.sin[k]) =
                (-round_shift(cos, 30) as i32, -round_shift(sin, 30) as i32);
        }
        table.angle[k] = angle as i32;
        k += 1;
    }
    table
}

/// Coordinates in Q15, where 1 is 32768.
pub(super) const SECTORS_Q15: &Sectors = &sectors(true);
/// Coordinates in Q31 and negated, because −1 fits and +1 does not.
pub(super) const SECTORS_Q31: &Sectors = &sectors(false);

/// 2π · `numerator` / `denominator`, rounded to nearest.
pub(super) const fn tau_times(numerator: i128, denominator: i128) -> i64 {
    round_shift(
        ((TAU_Q60 as i128 * numerator / denominator) >> 59) as i64,
        1,
    )
}

/// 2^`bits` / 2π, rounded down.
pub(super) const fn per_radian(bits: u32) -> i32 {
    ((1_i128 << (60 + bits)) / TAU_Q60 as i128) as i32
}
