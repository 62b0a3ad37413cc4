//! The circular CORDIC iteration in 64 bits, from which every table is computed at compile time.
//!
//! Angles are in units of 2⁻⁶⁴ turn and coordinates in Q61. Results are good to about 2⁻⁵⁴.

/// 1 in Q61.
pub(crate) const ONE: i64 = 1 << 61;

const STAGES: usize = 60;

/// atan(1/`n`) in radians, Q100, by Gregory's series. `n` is at least 2.
const fn arccotangent(n: i128) -> i128 {
    let mut power = (1 << 100) / n;
    let (mut sum, mut term) = (0, 0);
    while power != 0 {
        sum += (if term % 2 == 0 { power } else { -power }) / (2 * term + 1);
        power = power / n / n;
        term += 1;
    }
    sum
}

/// 2π in Q60, by Euler's π/4 = atan ½ + atan ⅓.
pub(crate) const TAU_Q60: i64 = ((arccotangent(2) + arccotangent(3)) >> 37) as i64;

/// atan 2⁻ⁱ for each stage i.
pub(crate) const ANGLES: [i64; STAGES] = {
    let mut angles = [1 << 61; STAGES];
    let mut i = 1;
    while i < STAGES {
        angles[i] = ((arccotangent(1 << i) << 24) / TAU_Q60 as i128) as i64;
        i += 1;
    }
    angles
};

/// The reciprocal of the growth over the first `stages` stages, in Q61. It tends to 0.60725….
pub(crate) const fn inverse_gain(stages: usize) -> i64 {
    let mut square = 1_u128 << 122;
    let mut i = 0;
    while i < stages && i < STAGES {
        // Divides by 1 + 4⁻ⁱ.
        square -= square / ((1 << (2 * i)) + 1);
        i += 1;
    }
    square.isqrt() as i64
}

const INVERSE_GAIN: i64 = inverse_gain(STAGES);

/// One micro-rotation by ±atan 2⁻ⁱ, with the angle taken from `z`.
const fn stage((x, y, z): (i64, i64, i64), i: usize, anticlockwise: bool) -> (i64, i64, i64) {
    if anticlockwise {
        (x - (y >> i), y + (x >> i), z - ANGLES[i])
    } else {
        (x + (y >> i), y - (x >> i), z + ANGLES[i])
    }
}

/// The cosine and sine of any angle.
pub(crate) const fn cos_sin(angle: i64) -> (i64, i64) {
    let left_half = (angle ^ (angle << 1)) < 0;
    let mut state = if left_half {
        (-INVERSE_GAIN, 0, angle ^ i64::MIN)
    } else {
        (INVERSE_GAIN, 0, angle)
    };
    let mut i = 0;
    while i < STAGES {
        state = stage(state, i, state.2 >= 0);
        i += 1;
    }
    (state.0, state.1)
}

/// The angle of a vector in the right half-plane, no longer than 2.
pub(crate) const fn angle_of(x: i64, y: i64) -> i64 {
    let mut state = (x, y, 0);
    let mut i = 0;
    while i < STAGES {
        state = stage(state, i, state.1 < 0);
        i += 1;
    }
    state.2
}

/// `value` / 2^`shift`, rounded to nearest.
pub(crate) const fn round_shift(value: i64, shift: u32) -> i64 {
    ((value >> (shift - 1)) + 1) >> 1
}
