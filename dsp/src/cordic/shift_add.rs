//! The textbook engine.

use super::precise::{self, round_shift};
use crate::{Complex, Engine, Phase, Polar, Sample};

/// The textbook CORDIC: shifts and adds only.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ShiftAdd<const STAGES: usize = 0>;

impl ShiftAdd {
    /// The engine with as many stages as the sample width needs.
    pub const fn new() -> Self {
        Self
    }
}

impl<S: Sample, const STAGES: usize> Engine<S> for ShiftAdd<STAGES> {
    fn rotate(&mut self, vector: Complex<S>, phase: Phase) -> Complex<S> {
        let (cos, sin) = precise::cos_sin((i64::from(phase.to_bits())) << 32);
        let (cos, sin) = (i128::from(cos), i128::from(sin));
        let (x, y) = (
            i128::from(vector.re.to_i32()),
            i128::from(vector.im.to_i32()),
        );
        let narrow = |value: i128| S::saturate_i64(round_shift((value >> 40) as i64, 21));
        Complex::new(narrow(x * cos - y * sin), narrow(x * sin + y * cos))
    }

    fn vector(&mut self, vector: Complex<S>) -> Polar<S> {
        let (x, y) = (i64::from(vector.re.to_i32()), i64::from(vector.im.to_i32()));
        let square = (x * x) as u128 + (y * y) as u128;
        if square == 0 {
            return Polar::default();
        }
        let shift = (x.abs() | y.abs()).leading_zeros() - 4;
        let (sign, half) = if x < 0 {
            (-1, Phase::HALF)
        } else {
            (1, Phase::ZERO)
        };
        let angle = precise::angle_of((sign * x) << shift, (sign * y) << shift);
        Polar::new(
            S::saturate_magnitude((square * 4).isqrt().div_ceil(2) as u32),
            Phase::from_bits(round_shift(angle, 32) as u32) + half,
        )
    }
}
