//! Signals made and measured in floating point. Frequencies are in cycles a sample.

use std::f64::consts::TAU;

use volder_blocks::laws::Probe;
use volder_blocks::prelude::*;

pub(crate) type C64 = Complex<f64>;

/// A sample type that the laws can drive.
pub(crate) trait Width: Sample + Probe {}
impl<S: Sample + Probe> Width for S {}

pub(crate) fn hz(hertz: f64) -> Frequency {
    Frequency::hz_f64(hertz)
}

pub(crate) fn turn(turns: f64) -> C64 {
    let (sine, cosine) = (TAU * turns).sin_cos();
    C64::new(cosine, sine)
}

pub(crate) fn size(value: C64) -> f64 {
    value.re.hypot(value.im)
}

pub(crate) fn db(amplitude: f64) -> f64 {
    20.0 * amplitude.log10()
}

/// Rounds and saturates. A real type takes the real part.
pub(crate) fn quantise<T: Probe>(value: C64) -> T {
    T::from_levels(&mut |channel| [value.re, value.im][channel])
}

pub(crate) fn make<T: Probe>(length: usize, mut value: impl FnMut(f64) -> C64) -> Vec<T> {
    (0..length).map(|n| quantise(value(n as f64))).collect()
}

pub(crate) fn tone<T: Probe>(length: usize, amplitude: f64, frequency: f64) -> Vec<T> {
    make(length, |n| turn(frequency * n) * amplitude)
}

pub(crate) fn floats<T: Probe>(signal: &[T]) -> Vec<C64> {
    let float = |sample: &T| {
        let (mut parts, mut count) = ([0.0; 2], 0);
        sample.amplitudes(&mut |part| {
            parts[count] = part;
            count += 1;
        });
        C64::new(parts[0], parts[1])
    };
    signal.iter().map(float).collect()
}

/// The output for `input`, with the delay taken off the front.
pub(crate) fn aligned<B: Block<Out: Probe>>(block: &mut B, input: &[B::In]) -> Vec<C64> {
    let delay = block.delay().samples() * block.ratio();
    assert_eq!(
        delay.denominator(),
        1,
        "the delay is a whole number of outputs"
    );
    floats(&block.process_to_vec(input)[delay.round() as usize..])
}

/// The transform of `signal` at one frequency.
pub(crate) fn transform(signal: &[C64], frequency: f64) -> C64 {
    let step = turn(-frequency);
    signal
        .iter()
        .rfold(C64::default(), |sum, &x| sum * step + x)
}

pub(crate) fn rms(signal: impl IntoIterator<Item = C64>) -> f64 {
    let (mut energy, mut count) = (0.0, 0.0);
    for value in signal {
        (energy, count) = (energy + value.norm_sqr(), count + 1.0);
    }
    (energy / count).sqrt()
}

/// FM by a sine, in cycles a sample throughout.
pub(crate) fn fm(carrier: f64, deviation: f64, tone: f64) -> impl Fn(f64) -> C64 {
    move |n| turn(carrier * n - deviation / tone / TAU * (TAU * tone * n).cos())
}

/// The complex amplitude of a real tone, and the signal over all else but DC in decibels. The
/// signal must hold whole cycles.
pub(crate) fn sinad(signal: &[C64], frequency: f64) -> (C64, f64) {
    let count = signal.len() as f64;
    let (amplitude, mean) = (
        transform(signal, frequency) * 2.0 / count,
        transform(signal, 0.0) / count,
    );
    let rest = signal
        .iter()
        .enumerate()
        .map(|(n, x)| x - mean - (amplitude * turn(frequency * n as f64)).re);
    (amplitude, db(size(amplitude) / 2_f64.sqrt() / rms(rest)))
}

/// The last `count` samples.
pub(crate) fn tail<T>(signal: &[T], count: usize) -> &[T] {
    &signal[signal.len() - count..]
}
