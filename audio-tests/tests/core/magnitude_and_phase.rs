//! Faults that polar converters and discriminators are known for.

use volder_audio_tests::*;
use volder_host::mixing::{MagnitudePhaseDemod, ToPolar};
use volder_host::prelude::*;

on_every_width_and_engine!(
    the_ends_of_the_range_neither_panic_nor_wrap,
    small_vectors_do_not_read_zero,
    a_carrier_of_twelve_steps_demodulates,
    the_discriminator_is_linear_almost_to_half_the_rate,
);

/// The magnitude in steps and the phase in degrees.
fn polar<S: Sample, E: Engine<S> + Default>(re: S, im: S) -> (u32, f64) {
    let polar = ToPolar::new()
        .with_engine(E::default())
        .process_sample(Complex::new(re, im));
    (polar.magnitude.into(), polar.phase.to_degrees_f64())
}

/// The discriminator's output for a carrier of these phases, where ±1 is half the rate.
fn discriminate<S: Sample, E: Engine<S> + Default>(
    turns: impl Iterator<Item = f64>,
    amplitude: f64,
) -> Vec<i32> {
    let carrier: Vec<Complex<S>> = turns
        .map(|turns| rounded_iq(phasor(turns) * amplitude))
        .collect();
    let found = MagnitudePhaseDemod::new()
        .with_engine(E::default())
        .process_to_vec(&carrier);
    found.iter().map(|it| it.frequency.to_sample()).collect()
}

fn the_ends_of_the_range_neither_panic_nor_wrap<S: Sample, E: Engine<S> + Default>() {
    let q15 = |value: i16| S::from_q31(value.to_q31());
    for (re, im, magnitude, degrees) in [
        (-1, 10923, 10923.0, 90.005),
        (0, -32768, 32768.0, -90.0),
        (-32768, 0, 32768.0, 180.0),
        (-32768, -32768, 46341.0, -135.0),
    ] {
        let (found, angle) = polar::<S, E>(q15(re), q15(im));
        let in_q15 = f64::from(found) * 32768.0 / full_scale::<S>();
        assert_eq!(in_q15.round(), magnitude, "({re}, {im})");
        let error = (angle - degrees + 180.0).rem_euclid(360.0) - 180.0;
        assert!(
            error.abs() <= 360.0 / 65536.0,
            "({re}, {im}) is at {angle}°"
        );
    }
    assert_eq!(polar::<S, E>(S::ZERO, S::ZERO), (0, 0.0));
}

fn small_vectors_do_not_read_zero<S: Sample, E: Engine<S> + Default>() {
    let magnitude = |re, im| polar::<S, E>(S::saturate(re), S::saturate(im)).0;
    assert_eq!((magnitude(256, 256), magnitude(3, 4)), (362, 5));
    if S::BITS == 32 {
        assert_eq!(magnitude(375_531, 81_118), 384_192);
    }
}

fn a_carrier_of_twelve_steps_demodulates<S: Sample, E: Engine<S> + Default>() {
    // 997 Hz at a deviation of 6 kHz, which is a quarter of the output's full scale.
    let turns = ideal_tone(997).map(|z| z.im * 6000.0 / 997.0 / std::f64::consts::TAU);
    let audio = discriminate::<S, E>(turns, 12.0 / full_scale::<S>());
    // Rounding turns the carrier by 0.024 rad rms, which after differencing is 24 dB down.
    purity_through_wav(&audio)
        .assert_frequency(997.0, 0.01)
        .assert_level(-12.04, 0.05)
        .assert_sinad(23.0);
}

fn the_discriminator_is_linear_almost_to_half_the_rate<S: Sample, E: Engine<S> + Default>() {
    for khz in [-120.0, -75.0, -10.0, 10.0, 75.0, 120.0] {
        let output = discriminate::<S, E>((0..1000).map(|n| f64::from(n) * khz / 250.0), 0.9);
        for found in &through_wav(&output)[1..] {
            assert!(
                (found * 125.0 / khz - 1.0).abs() < 1e-3,
                "{khz} kHz reads {found}"
            );
        }
    }
}
