use std::f64::consts::{PI, TAU};

use volder_blocks::filters::Quality;
use volder_blocks::prelude::*;
use volder_blocks::synth::{Noise, Svf, SvfMode};

use crate::{RATE, assert_near, largest_step, peak, real};

fn filter<S: Sample>(mode: SvfMode, hertz: i32, q: f64) -> Svf<S> {
    Svf::new(mode, Frequency::hz(hertz), Quality::from_f64(q), RATE).unwrap()
}

/// The gain at a whole number of hertz, over the last second of four.
fn gain(mut filter: Svf<i32>, hertz: f64) -> f64 {
    let mut sum = Complex::new(0.0, 0.0);
    for n in 0..4 * 48_000 {
        let (sin, cos) = (TAU * hertz * f64::from(n) / 48e3).sin_cos();
        let output = real(filter.process_sample((sin * 2_f64.powi(25)) as i32));
        if n >= 3 * 48_000 {
            sum += Complex::new(cos, sin) * output;
        }
    }
    sum.norm_sqr().sqrt() * 64.0 / 24_000.0
}

#[test]
fn each_mode_has_the_response_of_its_analogue_prototype() {
    for (cutoff, q) in [(20, 0.707), (1000, 0.5), (1000, 30.0), (20_000, 4.0)] {
        for hertz in [10.0, f64::from(cutoff), 3000.0] {
            let w = (PI * hertz / 48e3).tan() / (PI * f64::from(cutoff) / 48e3).tan();
            for (mode, numerator) in [
                (SvfMode::LowPass, 1.0),
                (SvfMode::BandPass, w / q),
                (SvfMode::HighPass, w * w),
                (SvfMode::Notch, (1.0 - w * w).abs()),
            ] {
                let expected = numerator / (1.0 - w * w).hypot(w / q);
                let measured = gain(filter(mode, cutoff, q), hertz);
                assert_near(measured, expected, 1e-3 * expected + 1e-4);
            }
        }
    }
}

#[test]
fn a_ring_dies_away_to_exactly_zero() {
    for (hertz, q) in [(100, 4.0), (100, 32.0), (12_000, 32.0), (21_600, 32.0)] {
        let mut filter = filter::<i32>(SvfMode::LowPass, hertz, q);
        assert_ne!(filter.process_sample(i32::MAX), 0);
        let tail = filter.process_to_vec(&vec![0; 100_000]);
        assert!(tail[96_000..].iter().all(|&x| x == 0), "{hertz} Hz, Q {q}");
    }
}

#[test]
fn wild_sweeps_at_full_resonance_leave_it_stable() {
    let mut rng = fastrand::Rng::with_seed(6);
    for period in [1, 7, 240] {
        let mut filter = filter::<i16>(SvfMode::LowPass, 1000, 32.0);
        let mut noise = Noise::new(1).with_amplitude(Gain::ratio(1, 64));
        let mut output = Vec::new();
        for n in 0..96_000 {
            if n % period == 0 {
                let cutoff = Frequency::hz_f64(200.0 * 108_f64.powf(rng.f64()));
                filter.set_cutoff(cutoff).unwrap();
            }
            let input = if n < 48_000 { noise.next_sample() } else { 0 };
            output.push(real(filter.process_sample(input)));
        }
        assert!((0.01..0.5).contains(&peak(&output)));
        assert_eq!(peak(&output[90_000..]), 0.0);
    }
}

#[test]
fn overload_at_resonance_saturates_and_recovers() {
    let mut filter = filter::<i32>(SvfMode::HighPass, 12_000, 32.0);
    let output = filter.process_to_vec(&[i32::MAX, i32::MAX, i32::MIN, i32::MIN].repeat(500));
    assert!(
        output[1000..]
            .chunks(4)
            .all(|cycle| cycle == &output[1996..])
    );
    assert!(output[1996..].contains(&i32::MAX) && output[1996..].contains(&i32::MIN));
    assert_eq!(filter.process_to_vec(&[0; 2000])[1999], 0);
}

#[test]
fn a_jump_of_the_cutoff_is_ramped() {
    let mut filter = filter::<i16>(SvfMode::LowPass, 3, 0.5);
    let mut output = filter.process_to_vec(&[16_384; 10]);
    filter.set_cutoff(Frequency::khz(10)).unwrap();
    output.extend(filter.process_to_vec(&[16_384; 400]));
    assert_eq!(output[409], 16_384);
    // At once, it would rise by 0.2 in a sample.
    assert!(largest_step(&output.into_iter().map(real).collect::<Vec<_>>()) < 0.02);
}

#[test]
fn impossible_settings_are_named() {
    let mut filter = filter::<i16>(SvfMode::LowPass, 1000, 1.0);
    for hertz in [-1000, 0, 2, 21_601, 30_000] {
        let error = filter.set_cutoff(Frequency::hz(hertz)).unwrap_err();
        assert_eq!(error.parameter(), "cutoff");
    }
    for q in [Quality::whole(0), Quality::ratio(33, 1)] {
        assert_eq!(
            filter.set_resonance(q).unwrap_err().parameter(),
            "resonance"
        );
    }
}
