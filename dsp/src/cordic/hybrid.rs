//! The default engine.

use crate::{Complex, Engine, Phase, Polar, Sample, ShiftAdd};

/// CORDIC with its stages merged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hybrid;

impl<S: Sample> Engine<S> for Hybrid {
    fn rotate(&mut self, vector: Complex<S>, phase: Phase) -> Complex<S> {
        ShiftAdd::new().rotate(vector, phase)
    }

    fn vector(&mut self, vector: Complex<S>) -> Polar<S> {
        ShiftAdd::new().vector(vector)
    }
}
