//! Samples, phases and the quantities that configure a block.

mod accumulator;
mod decibels;
mod frequency;
mod gain;
mod phase;
mod polar;
mod rate;
mod sample;

pub use accumulator::{PhaseAccumulator, PhaseStep};
pub use decibels::Decibels;
pub use frequency::Frequency;
pub use gain::Gain;
pub use phase::Phase;
pub use polar::Polar;
pub use rate::SampleRate;
pub use sample::{Sample, Signal};

/// Rounds half away from zero and saturates. NaN gives 0.
const fn round_to_i64(value: f64) -> i64 {
    (if value < 0.0 {
        value - 0.5
    } else {
        value + 0.5
    }) as i64
}
