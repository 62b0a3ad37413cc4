//! What a `const fn` needs in place of the trait methods that it cannot call.

use bytemuck::{must_cast, must_cast_slice};

use crate::Sample;

pub(crate) const fn smaller(a: u64, b: u64) -> u64 {
    if a < b { a } else { b }
}

pub(crate) const fn larger(a: u64, b: u64) -> u64 {
    if a > b { a } else { b }
}

/// [`Sample::saturate_i64`].
pub(super) const fn sample<S: Sample>(value: i64) -> S {
    let highest = (1 << (S::BITS - 1)) - 1;
    let value = match value {
        _ if value > highest => highest,
        _ if value < !highest => !highest,
        _ => value,
    };
    // A Q15 value fills both halves of the word, so that byte order does not matter.
    let word = if S::BITS == 16 {
        must_cast([value as i16; 2])
    } else {
        value as i32
    };
    must_cast_slice(&[word])[0]
}

/// The sum of the sizes of `samples`.
pub(super) const fn total_size<S: Sample>(samples: &[S]) -> u64 {
    let (halves, mut total, mut index): (&[i16], _, _) = (must_cast_slice(samples), 0, 0);
    while index < samples.len() {
        let value: i32 = if S::BITS == 16 {
            halves[index] as i32
        } else {
            must_cast([halves[2 * index], halves[2 * index + 1]])
        };
        (total, index) = (total + value.unsigned_abs() as u64, index + 1);
    }
    total
}
