//! π, the logarithms and the angle tables, worked out at compile time from one series.

/// 1 in Q61, the format of wide coordinates and angles.
pub(crate) const ONE: i64 = 1 << 61;

/// Beyond this shift both atan 2⁻ⁱ and atanh 2⁻ⁱ equal 2⁻ⁱ in Q61, so the wide tables end.
pub(super) const LAST_TABLED: usize = 21;

/// 1/n + `sign`/3n³ + 1/5n⁵ + `sign`/7n⁷ … in Q120. `n` is at least 2.
const fn series(n: i128, sign: i128) -> u128 {
    let mut power = (1 << 120) / n;
    let (mut sum, mut divisor) = (0, 1);
    while power != 0 {
        sum += power / divisor;
        power = sign * power / n / n;
        divisor += 2;
    }
    sum as u128
}

/// atan(1/`n`) in Q120. For 1 it takes Euler's atan ½ + atan ⅓.
pub(super) const fn arccot(n: i128) -> u128 {
    match n {
        1 => series(2, -1) + series(3, -1),
        _ => series(n, -1),
    }
}

/// atanh(1/`n`) in Q120.
pub(super) const fn arccoth(n: i128) -> u128 {
    series(n, 1)
}

/// `numerator` / `denominator` with `bits` fraction bits, rounded.
pub(crate) const fn quotient(numerator: u128, denominator: u128, bits: u32) -> u128 {
    let (mut quotient, mut remainder) = (numerator / denominator, numerator % denominator);
    let mut bit = 0;
    while bit < bits {
        quotient = 2 * quotient + 2 * remainder / denominator;
        remainder = 2 * remainder % denominator;
        bit += 1;
    }
    quotient + 2 * remainder / denominator
}

/// A Q120 constant with `bits` fraction bits, rounded.
pub(crate) const fn rounded(constant: u128, bits: u32) -> i128 {
    (constant >> (119 - bits)).div_ceil(2) as i128
}

/// π/2 in Q120.
pub(crate) const HALF_PI: u128 = 2 * arccot(1);

/// ln 2 in Q120.
pub(crate) const LN_2: u128 = 2 * arccoth(3);

/// ln 10 in Q120, as 3 ln 2 + ln(5/4).
pub(crate) const LN_10: u128 = 3 * LN_2 + 2 * arccoth(9);

/// log₂ e in Q61.
pub(crate) const LOG2_E: i64 = quotient(1 << 120, LN_2, 61) as i64;

/// An array of `$length` entries, each `$entry` at index `$i`. A `const` cannot take a closure.
macro_rules! table {
    ($length:expr, |$i:ident| $entry:expr) => {{
        let mut table = [0; $length];
        let mut $i = 0;
        while $i < $length {
            table[$i] = $entry;
            $i += 1;
        }
        table
    }};
}
pub(super) use table;
