//! The inputs of each job, and its right answers in `f64`.

use std::f64::consts::TAU;

use aligned_vec::AVec;

pub(crate) const BLOCK: usize = 4096;
pub(crate) const RATE_HZ: u32 = 48_000;
pub(crate) const TONE_HZ: i32 = 997;
pub(crate) const STEP: f64 = TAU * TONE_HZ as f64 / RATE_HZ as f64;

/// Every buffer starts on a cache line, which VOLK's fastest forms need.
pub(crate) fn buffer<T>(values: impl IntoIterator<Item = T>) -> AVec<T> {
    AVec::from_iter(64, values)
}

pub(crate) fn zeros<T: Default + Clone>(length: usize) -> AVec<T> {
    buffer(vec![T::default(); length])
}

/// The nearest Q31 value, where a turn wraps.
pub(crate) fn phase_bits(radians: f64) -> i32 {
    (radians / TAU * 2_f64.powi(32)).round() as i64 as i32
}

fn wrap(radians: f64) -> f64 {
    radians - TAU * (radians / TAU).round()
}

/// An oscillator's phases, in ±π.
pub(crate) fn ramp() -> impl Iterator<Item = f64> {
    (0..).map(|n| wrap(STEP * f64::from(n)))
}

/// Phases in no order, each a whole number of 2⁻³² turns.
pub(crate) fn scattered() -> impl Iterator<Item = f64> {
    let mut rng = fastrand::Rng::with_seed(1);
    std::iter::repeat_with(move || f64::from(rng.i32(..)) * TAU / 2_f64.powi(32))
}

/// Vectors that every type holds exactly, short enough for idsp's CORDIC gain.
pub(crate) fn vectors() -> impl Iterator<Item = [f64; 2]> {
    let mut rng = fastrand::Rng::with_seed(2);
    std::iter::repeat_with(move || [(); 2].map(|()| f64::from(rng.i16(-13_000..13_000)) / 32768.0))
}

/// What a job computes.
#[derive(Clone, Copy)]
pub(crate) enum Job {
    Oscillator,
    SineAndCosine,
    Mixer,
    Polar,
    PhaseOnly,
}

impl Job {
    /// The worst error of a first block, in full scales or radians.
    pub(crate) fn worst_error(self, actual: &[[f64; 2]]) -> f64 {
        let errors = actual
            .iter()
            .zip(ramp().zip(scattered()).zip(vectors()))
            .map(|(&[a, b], ((ramp, scattered), [x, y]))| match self {
                Self::Oscillator => [a - ramp.cos(), b - ramp.sin()],
                Self::SineAndCosine => [a - scattered.cos(), b - scattered.sin()],
                Self::Mixer => [
                    a - (x * ramp.cos() - y * ramp.sin()),
                    b - (x * ramp.sin() + y * ramp.cos()),
                ],
                Self::Polar => [a - x.hypot(y), wrap(b - y.atan2(x))],
                Self::PhaseOnly => [0.0, wrap(b - y.atan2(x))],
            });
        errors.flatten().map(f64::abs).fold(0.0, f64::max)
    }
}
