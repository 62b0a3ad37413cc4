//! The synth's parts and songs, through a WAV file and an FFT. `--nocapture` prints the figures.

mod effects;
mod songs;
mod waves;

use volder_audio_tests::{RATE, SECOND, through_wav};
use volder_host::measure::{self, Spectrum};
use volder_host::prelude::*;

fn spectrum<S: Sample>(signal: &[S]) -> Spectrum {
    measure::spectrum(&through_wav(signal), RATE).unwrap()
}

/// The spectrum of a second of `source`, after a tenth of one to settle.
fn spectrum_of<A: Source<Out: Sample>>(mut source: A) -> Spectrum {
    let mut signal = vec![A::Out::default(); SECOND + SECOND / 10];
    source.fill(&mut signal);
    spectrum(&signal[SECOND / 10..])
}

fn decibels(amplitude: f64) -> f64 {
    20.0 * amplitude.abs().log10()
}

/// The strongest line under 18 kHz that is no harmonic of `hertz`, in dB from the fundamental.
fn worst_alias(spectrum: &Spectrum, hertz: f64) -> f64 {
    let guard = 5.0 * spectrum.noise_bandwidth_hz();
    let between =
        |&(at, _): &(f64, f64)| at < 18e3 && (at - (at / hertz).round() * hertz).abs() > guard;
    let points = spectrum.points().filter(between);
    let (at, _) = points.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    let line = spectrum.strongest(at - 1.0..at + 1.0).unwrap();
    line.level_dbfs - spectrum.level_dbfs(hertz)
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not within {tolerance} of {expected}"
    );
}
