use std::f64::consts::PI;

use volder_audio_tests::{RATE, SECOND};
use volder_host::synth::*;
use volder_host::{Fraction, prelude::*};

use crate::{assert_near, decibels, spectrum_of, worst_alias};

fn wave<S: Sample>(waveform: Waveform, hertz: f64, percent: f64) -> Oscillator<S> {
    let wave = Oscillator::new(waveform, Frequency::hz_f64(hertz), RATE).unwrap();
    wave.with_width(Phase::degrees_f64(3.6 * percent))
}

fn aliases_are_70_db_down<S: Sample>() {
    // 4290 Hz puts a harmonic on the very edge of the stopband.
    let notes = (33..=111)
        .step_by(6)
        .map(|key| Frequency::note(key).to_hz_f64());
    let notes: Vec<_> = notes.chain([3001.0, 4290.0, 4700.0, 5000.0]).collect();
    for (waveform, percent) in [
        (Waveform::Saw, 50.0),
        (Waveform::Triangle, 50.0),
        (Waveform::Pulse, 50.0),
        (Waveform::Pulse, 77.0),
        (Waveform::Pulse, 5.0),
        (Waveform::Pulse, 1.0),
    ] {
        let alias = |&hertz| worst_alias(&spectrum_of(wave::<S>(waveform, hertz, percent)), hertz);
        let worst = notes.iter().map(alias).fold(f64::MIN, f64::max);
        println!(
            "{waveform:?} at {percent}% in {} bits: {worst:.1} dBc",
            S::BITS
        );
        assert!(worst <= -70.0);
    }
}

#[test]
fn aliases_are_70_db_down_in_q15() {
    aliases_are_70_db_down::<i16>();
}

#[test]
fn aliases_are_70_db_down_in_q31() {
    aliases_are_70_db_down::<i32>();
}

#[test]
fn a_5_khz_saw_lacks_the_aliases_of_a_naive_one() {
    let hertz = Frequency::khz(5);
    let naive = spectrum_of(Lfo::<i16>::new(LfoShape::Saw, hertz, RATE).unwrap());
    let clean = spectrum_of(wave::<i16>(Waveform::Saw, 5000.0, 50.0));
    for (alias, naive_dbc) in [(13e3, -17.0), (3e3, -19.0)] {
        assert_near(
            naive.level_dbfs(alias) - naive.level_dbfs(5e3),
            naive_dbc,
            0.7,
        );
        assert!(clean.level_dbfs(alias) - clean.level_dbfs(5e3) < -70.0);
    }
}

#[test]
fn harmonics_up_to_16_khz_match_the_fourier_series() {
    for waveform in [Waveform::Saw, Waveform::Pulse, Waveform::Triangle] {
        let wave = wave::<i32>(waveform, 941.0, 13.0).with_amplitude(Gain::ratio(1, 4));
        let spectrum = spectrum_of(wave);
        for n in (1..=17).step_by(2).map(f64::from) {
            let series = match waveform {
                Waveform::Saw => 2.0 / (PI * n),
                Waveform::Pulse => 4.0 * (PI * n * 0.13).sin() / (PI * n),
                _ => 8.0 / (PI * n).powi(2),
            };
            assert_near(spectrum.level_dbfs(941.0 * n), decibels(series / 4.0), 0.1);
        }
    }
}

#[test]
fn noise_is_white() {
    let spectrum = spectrum_of(Noise::<i16>::new(3));
    for band in 0..6 {
        let power = spectrum.band_power_dbfs(4e3 * f64::from(band)..4e3 * f64::from(band + 1));
        // A third of full scale squared, against a sine's half, over six bands.
        assert_near(power, 10.0 * (2.0_f64 / 3.0 / 6.0).log10(), 0.5);
    }
}

#[test]
fn an_fm_voice_has_the_sidebands_of_the_bessel_functions() {
    let mut voice = FmVoice::<i16>::new(Fraction::new(1, 10), Gain::ratio(2, 1), RATE).unwrap();
    voice.tune(Frequency::khz(3)).unwrap();
    voice.press(127);
    let spectrum = spectrum_of(voice);
    for n in -5..=5 {
        let term = |i: i32| {
            let x = PI * (f64::from(i) + 0.5) / 100.0;
            (f64::from(n) * x - 2.0 * x.sin()).cos() / 100.0
        };
        let level = spectrum.level_dbfs(3e3 + 300.0 * f64::from(n));
        assert_near(level, decibels((0..100).map(term).sum()), 0.05);
    }
}

#[test]
fn high_notes_of_a_bright_fm_voice_hold_their_aliases_40_db_down() {
    for key in [84, 96, 103, 108] {
        let mut voice = FmVoice::<i16>::new(Fraction::new(2, 1), Gain::ratio(8, 1), RATE).unwrap();
        voice.tune(Frequency::note(key)).unwrap();
        voice.press(127);
        let (spectrum, hertz) = (spectrum_of(voice), Frequency::note(key).to_hz_f64());
        assert!(worst_alias(&spectrum, hertz) + spectrum.level_dbfs(hertz) < -40.0);
    }
}

#[test]
fn a_subtractive_note_starts_bright_and_mellows() {
    let brightness = |velocity, start: usize| {
        let mut voice = SubtractiveVoice::<i16>::new(RATE).unwrap();
        voice.tune(Frequency::hz(440)).unwrap();
        voice.press(velocity);
        let signal: Vec<_> = voice.samples().skip(start).take(SECOND / 20).collect();
        let spectrum = crate::spectrum(&signal);
        spectrum.level_dbfs(4400.0) - spectrum.level_dbfs(440.0)
    };
    assert!(brightness(127, 480) > brightness(127, SECOND) + 12.0);
    assert!(brightness(127, 480) > brightness(1, 480) + 12.0);
}
