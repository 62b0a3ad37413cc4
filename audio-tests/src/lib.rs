//! Helpers shared by the end-to-end checks in `tests/`.

use std::f64::consts::TAU;

use volder_host::io::{self, SampleType};
use volder_host::measure::{self, Purity};
use volder_host::prelude::*;

/// The rate of every check that names no other.
pub const RATE: SampleRate = SampleRate::khz(48);
/// One second at [`RATE`].
pub const SECOND: usize = 48_000;

/// Makes four tests of each `fn name<S: Sample, E: Engine<S> + Default>()`: both widths on both engines.
#[macro_export]
macro_rules! on_every_width_and_engine {
    ($($name:ident),+ $(,)?) => {$(
        mod $name {
            use volder_host::{Hybrid, ShiftAdd};
            #[test]
            fn q15_hybrid() {
                super::$name::<i16, Hybrid>();
            }
            #[test]
            fn q15_shift_add() {
                super::$name::<i16, ShiftAdd>();
            }
            #[test]
            fn q31_hybrid() {
                super::$name::<i32, Hybrid>();
            }
            #[test]
            fn q31_shift_add() {
                super::$name::<i32, ShiftAdd>();
            }
        }
    )+};
}

/// The first value for Q15, the second for Q31.
pub fn by_width<S: Sample>(q15: f64, q31: f64) -> f64 {
    if S::BITS == 16 { q15 } else { q31 }
}

/// What 1.0 is in the integers of `S`.
pub fn full_scale<S: Sample>() -> f64 {
    by_width::<S>(32_768.0, 2_147_483_648.0)
}

/// The nearest sample to `value`, where full scale is 1.
pub fn rounded<S: Sample>(value: f64) -> S {
    S::saturate_i64((value * full_scale::<S>()).round() as i64)
}

/// [`rounded`] for I and Q.
pub fn rounded_iq<S: Sample>(value: Complex<f64>) -> Complex<S> {
    Complex::new(rounded(value.re), rounded(value.im))
}

/// The value of an IQ sample, where full scale is 1.
pub fn exact<S: Sample>(iq: Complex<S>) -> Complex<f64> {
    Complex::new(f64::from(iq.re.to_i32()), f64::from(iq.im.to_i32())) / full_scale::<S>()
}

/// The unit vector at this fraction of a turn.
pub fn phasor(turns: f64) -> Complex<f64> {
    let (sin, cos) = (TAU * turns).sin_cos();
    Complex::new(cos, sin)
}

/// One second of e^(j2πft) in `f64`, whose phase is reduced exactly.
pub fn ideal_tone(hertz: i64) -> impl Iterator<Item = Complex<f64>> + Clone {
    (0..SECOND as i64).map(move |n| phasor((hertz * n % SECOND as i64) as f64 / SECOND as f64))
}

/// Writes a WAV file and reads it back as interleaved floats.
///
/// # Panics
///
/// If either fails, or the file has another rate or length.
pub fn through_wav<T: Signal>(signal: &[T]) -> Vec<f64> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("signal.wav");
    io::write(&path, signal, RATE).unwrap();
    let channels = io::read_channels(&path).unwrap();
    assert_eq!(
        (channels.len(), channels[0].rate, channels[0].samples.len()),
        (T::CHANNELS, RATE, signal.len())
    );
    let frame = |n: usize| channels.iter().map(move |channel| channel.samples[n]);
    (0..signal.len()).flat_map(frame).collect()
}

/// The purity of a real or IQ signal after it has been [`through_wav`].
///
/// # Panics
///
/// If it holds no tone.
#[track_caller]
pub fn purity_through_wav<T: Signal>(signal: &[T]) -> Purity {
    let values = through_wav(signal);
    if !SampleType::of::<T>().is_iq() {
        return measure::purity(&values, RATE).unwrap();
    }
    let iq: Vec<_> = values
        .chunks(2)
        .map(|iq| Complex::new(iq[0], iq[1]))
        .collect();
    measure::purity(&iq, RATE).unwrap()
}

/// Asserts that a signal that has been [`through_wav`] is within `lsb` of `ideal`, which is clamped
/// to the type. Of the ideal for a real signal, the real part counts.
///
/// # Panics
///
/// If it is not, with the first sample that shows it.
#[track_caller]
pub fn assert_within_lsb<T: Signal>(
    signal: &[T],
    ideal: impl Iterator<Item = Complex<f64>>,
    lsb: f64,
) {
    let scale = full_scale::<T::Sample>();
    let ideal: Vec<f64> = ideal
        .flat_map(|z| [z.re, z.im].into_iter().take(T::CHANNELS))
        .collect();
    let found = through_wav(signal);
    assert_eq!(found.len(), ideal.len());
    for (index, (found, ideal)) in found.into_iter().zip(ideal).enumerate() {
        let error = found * scale - (ideal * scale).clamp(-scale, scale - 1.0);
        let frame = index / T::CHANNELS;
        assert!(
            error.abs() <= lsb,
            "frame {frame} is {error:.2} LSB off, more than {lsb}"
        );
    }
}
