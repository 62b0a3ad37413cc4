use volder_host::measure::{Measurable, Station, StationFinder, WaterfallRecorder};

use super::*;

pub(crate) const RADIO_RATE: SampleRate = SampleRate::khz(480);

fn stations<T: Measurable>(signal: &[T], rate: SampleRate) -> Vec<Station> {
    let mut finder = StationFinder::new(rate);
    signal.chunks(10_000).for_each(|run| finder.push(run));
    finder.finish().unwrap().stations
}

fn iq_noise(rms: f64, length: usize, seed: u64) -> Vec<Complex<f64>> {
    let parts = noise(rms, 2 * length, seed);
    parts
        .chunks(2)
        .map(|iq| Complex::new(iq[0], iq[1]))
        .collect()
}

/// Broadcast FM at −100 kHz, narrow FM at +60 kHz, and a brief carrier at +150 kHz, over noise.
pub(crate) fn band(length: usize) -> Vec<Complex<f64>> {
    let mut signal = iq_noise(1e-3, length, 5);
    for (n, sample) in signal.iter_mut().enumerate() {
        let time = n as f64 / 480e3;
        let fm = |amplitude: f64, carrier: f64, index: f64| {
            let (sin, cos) = (TAU * carrier * time + index * (TAU * 1e3 * time).sin()).sin_cos();
            Complex::new(cos, sin) * amplitude
        };
        *sample += fm(0.1, -100e3, 75.0) + fm(0.01, 60e3, 3.0);
        if (200_000..220_000).contains(&n) {
            *sample += fm(1e-3, 150e3, 0.0);
        }
    }
    signal
}

#[test]
fn wide_narrow_and_brief_stations_are_each_found_once() {
    let found = stations(&band(1_000_000), RADIO_RATE);
    assert_eq!(found.len(), 3, "{found:?}");
    for (station, hz) in found.iter().zip([-100e3, 60e3, 150e3]) {
        assert_near(station.frequency_hz, hz, 100.0);
    }
    assert_near(found[0].level_dbfs, -20.0, 0.1);
    assert_near(found[1].level_dbfs, -40.0, 0.1);
    // Carson's rule.
    assert_near(found[0].bandwidth_hz, 152e3, 3e3);
    assert_near(found[1].bandwidth_hz, 8e3, 1e3);
}

#[test]
fn the_notes_of_a_chord_are_found_without_their_mirrors() {
    let chord = [(261.6, -10.0), (392.0, -12.0), (23_000.0, -14.0)];
    let found = stations(&tones(&chord, 48_000), RATE);
    assert_eq!(found.len(), 3, "{found:?}");
    for (station, (hz, dbfs)) in found.iter().zip(chord) {
        assert_near(station.frequency_hz, hz, 0.01);
        assert_near(station.level_dbfs, dbfs, 0.01);
    }
}

#[test]
fn noise_and_silence_hold_no_station() {
    for (seed, length) in [600, 5000, 16_384, 21_000, 30_000, 60_000, 300_000]
        .into_iter()
        .enumerate()
    {
        assert_eq!(stations(&noise(0.1, length, seed as u64), RATE), []);
        assert_eq!(
            stations(&iq_noise(0.1, length, seed as u64), SampleRate::khz(10_000)),
            []
        );
    }
    assert_eq!(stations(&[0_i16; 20_000], RATE), []);
}

#[test]
fn a_long_waterfall_keeps_its_size_and_puts_a_tone_at_its_time_and_frequency() {
    let (tone, silence) = (tones(&[(6000.0, -20.0)], 48_000), [0.0; 48_000]);
    let mut recorder = WaterfallRecorder::new(RATE);
    for second in 0..30 {
        recorder.push(if second == 20 { &tone } else { &silence[..] });
    }
    let waterfall = recorder.finish().unwrap();
    let (seconds, count) = (waterfall.seconds(), waterfall.rows().len());
    assert!(count <= 1024);
    for (index, row) in waterfall.rows().enumerate() {
        let time =
            seconds.start + (seconds.end - seconds.start) * (index as f64 + 0.5) / count as f64;
        match (time - 20.5).abs() {
            ..0.45 => assert_near(row[row.len() / 4], -20.0, 0.01),
            0.55.. => assert!(row[row.len() / 4] < -200.0),
            _ => {}
        }
    }
}
