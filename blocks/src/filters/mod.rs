//! Filters and rate changers.

mod iir;

pub use iir::{Biquad, BiquadCascade, DcBlocker, Deemphasis, Preemphasis, Quality};
