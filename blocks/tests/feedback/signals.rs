//! Test signals and measurements in floating point.

use std::f64::consts::TAU;

use fastrand::Rng;
use volder_blocks::prelude::*;

pub(crate) const RATE: SampleRate = SampleRate::khz(48);

pub(crate) fn full_scale<S: Sample>() -> f64 {
    -f64::from(S::MIN.to_i32())
}

pub(crate) fn quantise<S: Sample>(value: f64) -> S {
    S::saturate((value * full_scale::<S>()).round() as i32)
}

pub(crate) fn value<S: Sample>(sample: S) -> f64 {
    f64::from(sample.to_i32()) / full_scale::<S>()
}

pub(crate) fn decibels(factor: f64) -> f64 {
    20.0 * factor.log10()
}

/// The phase of a tone of `hertz` at sample `n` of [`RATE`].
pub(crate) fn radians(hertz: f64, n: usize) -> f64 {
    TAU * hertz * n as f64 / f64::from(RATE.to_hz())
}

pub(crate) fn tone<S: Sample>(hertz: f64, amplitude: f64, length: usize) -> Vec<S> {
    (0..length)
        .map(|n| quantise(amplitude * radians(hertz, n).cos()))
        .collect()
}

/// The amplitude at `hertz` in a whole number of its cycles.
pub(crate) fn component(signal: impl Iterator<Item = Complex<f64>>, hertz: f64) -> f64 {
    let (mut sum, mut count) = (Complex::new(0.0, 0.0), 0.0);
    for (n, sample) in signal.enumerate() {
        let (sin, cos) = radians(hertz, n).sin_cos();
        sum += sample * Complex::new(cos, -sin);
        count += 1.0;
    }
    f64::hypot(sum.re, sum.im) / count
}

/// The gain in decibels at a multiple of 10 Hz, after `settling` samples.
pub(crate) fn response<S: Sample>(
    block: &mut impl Block<In = S, Out = S>,
    hertz: f64,
    amplitude: f64,
    settling: usize,
) -> f64 {
    block.reset();
    let output = block.process_to_vec(&tone(hertz, amplitude, settling + 4800));
    let settled = output[settling..].iter();
    decibels(2.0 * component(settled.map(|&x| value(x).into()), hertz) / amplitude)
}

#[track_caller]
pub(crate) fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not {expected} ± {tolerance}"
    );
}

pub(crate) fn polar(magnitude: f64, radians: f64) -> Complex<f64> {
    Complex::new(radians.cos(), radians.sin()) * magnitude
}

pub(crate) fn quantise_iq<S: Sample>(value: Complex<f64>) -> Complex<S> {
    Complex::new(quantise(value.re), quantise(value.im))
}

pub(crate) fn value_iq<S: Sample>(sample: Complex<S>) -> Complex<f64> {
    Complex::new(value(sample.re), value(sample.im))
}

/// Complex Gaussian noise whose magnitude has this root mean square.
pub(crate) fn noise(rng: &mut Rng, rms: f64) -> Complex<f64> {
    let size = (-rng.f64_inclusive().max(1e-300).ln()).sqrt();
    polar(rms * size, TAU * rng.f64_inclusive())
}
