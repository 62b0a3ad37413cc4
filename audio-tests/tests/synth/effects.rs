use std::f64::consts::PI;

use volder_audio_tests::{RATE, by_width, on_every_width_and_engine};
use volder_host::flow::{Product, from_fn};
use volder_host::oscillators::Nco;
use volder_host::prelude::*;
use volder_host::synth::*;

use crate::{assert_near, spectrum_of};

fn tone<S: Sample>(hertz: i32, level: i16) -> Nco<S> {
    let nco = Nco::new(Frequency::hz(hertz), RATE).unwrap();
    nco.with_amplitude(Gain::db(level))
}

on_every_width_and_engine!(the_shifter_moves_a_tone_and_rejects_its_image);

fn the_shifter_moves_a_tone_and_rejects_its_image<S: Sample, E: Engine<S> + Default>() {
    let mut worst = f64::MIN;
    for (lowest, hertz, shift) in [
        (50, 50, 30),
        (200, 200, 90),
        (200, 997, -300),
        (200, 23_800, -90),
    ] {
        let shifter = FrequencyShifter::new(Frequency::ZERO, Frequency::hz(lowest), RATE);
        let mut shifter = shifter.unwrap().with_engine(E::default());
        shifter.set_frequency(Frequency::hz(shift)).unwrap();
        let spectrum = spectrum_of(tone::<S>(hertz, -6).then(shifter));
        assert_near(spectrum.level_dbfs((hertz + shift).into()), -6.0, 0.05);
        worst = worst.max(spectrum.level_dbfs((hertz - shift).into()) + 6.0);
    }
    println!("shifter's image in {} bits: {worst:.1} dBc", S::BITS);
    assert!(worst < by_width::<S>(-50.0, -70.0));
}

#[test]
fn a_ring_modulator_leaves_only_the_sum_and_the_difference() {
    let spectrum = spectrum_of(
        tone::<i16>(997, 0)
            .beside(tone(310, 0))
            .then(Product::new()),
    );
    assert_near(spectrum.level_dbfs(687.0), -6.02, 0.01);
    assert_near(spectrum.level_dbfs(1307.0), -6.02, 0.01);
    assert!(spectrum.level_dbfs(997.0).max(spectrum.level_dbfs(310.0)) < -110.0);
}

#[test]
fn the_filter_adds_no_distortion() {
    let filter = Svf::new(
        SvfMode::LowPass,
        Frequency::hz(997),
        volder_host::filters::Quality::whole(10),
        RATE,
    )
    .unwrap();
    let spectrum = spectrum_of(tone::<i32>(997, -21).then(filter));
    assert_near(spectrum.level_dbfs(997.0), -1.0, 0.01);
    assert!(spectrum.band_power_dbfs(1100.0..) < -135.0);
}

/// A tone through a DAC, and back to samples.
fn converted(level: i16, bits: u32, shaping: NoiseShaping) -> impl Source<Out = i16> {
    let dac = Dac::new(bits).unwrap().with_shaping(shaping);
    let signed = from_fn(move |code: u16| (code << (16 - bits) ^ 0x8000) as i16);
    tone::<i16>(1000, level).then(dac).then(signed)
}

#[test]
fn dac_noise_has_the_level_and_shape_that_theory_predicts() {
    use NoiseShaping::*;
    for bits in [8, 10, 12] {
        for (shaping, order) in [(Flat, 0), (FirstOrder, 1), (SecondOrder, 2)] {
            let spectrum = spectrum_of(converted(-1, bits, shaping));
            assert_near(spectrum.level_dbfs(1000.0), -1.0, 0.01);
            for band in [1100..4000, 4000..24_000] {
                // Rounding and triangular dither together make a quarter of a code squared.
                let density = 0.5 * 4_f64.powi(1 - bits as i32) / 24e3;
                let shaped = |hertz| (2.0 * (PI * f64::from(hertz) / 48e3).sin()).powi(2 * order);
                let expected = 10.0 * (density * band.clone().map(shaped).sum::<f64>()).log10();
                let measured = spectrum.band_power_dbfs(f64::from(band.start)..band.end.into());
                // A Q15 tone brings a little noise of its own.
                assert_near(measured, expected, 0.7);
            }
            let noise = [20.0..950.0, 1050.0..4e3].map(|band| spectrum.band_power_dbfs(band));
            let noise = 10.0
                * noise
                    .map(|db| 10_f64.powf(db / 10.0))
                    .iter()
                    .sum::<f64>()
                    .log10();
            println!("{bits} bits, {shaping:?}: {noise:.1} dBFS under 4 kHz");
        }
    }
}

#[test]
fn dither_carries_a_tone_far_under_one_code_without_harmonics() {
    // A code of 8 bits is −42 dBFS.
    let spectrum = spectrum_of(converted(-60, 8, NoiseShaping::SecondOrder));
    assert_near(spectrum.level_dbfs(1000.0), -60.0, 0.2);
    assert!(spectrum.strongest(1100.0..3500.0).unwrap().level_dbfs < -90.0);
}
