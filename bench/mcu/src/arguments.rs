//! The arguments on which our elementary functions and the peers' are counted.

use core::ops::Range;

use fixed::types::I16F16;
use volder_mcu::Random;

pub const ANGLES: Range<i32> = -3..3;
pub const UNIT: Range<i32> = -1..1;
pub const SIGNED: Range<i32> = -10..10;
pub const POSITIVE: Range<i32> = 0..100;

/// Draws evenly from inside `range`.
pub fn one(range: Range<i32>) -> impl Fn(&mut Random) -> I16F16 {
    let values = ((range.len() as u32) << 16) - 1;
    move |random| I16F16::from_bits((range.start << 16) + 1 + (random.word() % values) as i32)
}

pub fn two(first: Range<i32>, second: Range<i32>) -> impl Fn(&mut Random) -> (I16F16, I16F16) {
    let (first, second) = (one(first), one(second));
    move |random| (first(random), second(random))
}
