//! Sweeps, noise, LFOs, operators, ramps, the mix and DAC codes against their formulas.

use std::f64::consts::{FRAC_PI_4, TAU};

use volder_blocks::prelude::*;
use volder_blocks::synth::*;

use crate::{RATE, assert_near, largest_step, ms, peak, real, take};

#[test]
fn sweeps_follow_the_integral_of_their_frequency_and_then_hold() {
    for (from, to) in [(20.0, 20_000.0), (24_000.0, 100.0), (-50.0, -800.0)] {
        let (start, end) = (Frequency::hz_f64(from), Frequency::hz_f64(to));
        let growth = (to / from).ln() / 2.0;
        let linear = |t: f64| from * t + (to - from) * t * t / 4.0;
        let exponential = |t: f64| from * (growth * t).exp_m1() / growth;
        for (sweep, turns) in [
            (
                Sweep::<i32>::linear(start, end, ms(2000), RATE),
                &linear as &dyn Fn(_) -> _,
            ),
            (Sweep::exponential(start, end, ms(2000), RATE), &exponential),
        ] {
            for (n, sample) in take(&mut sweep.unwrap(), 100_000).into_iter().enumerate() {
                let t = n as f64 / 48e3;
                let turns = turns(t.min(2.0)) + to * (t - 2.0).max(0.0);
                assert_near(sample, (TAU * turns).sin(), 5e-5);
            }
        }
    }
}

#[test]
fn an_iq_sweep_crosses_the_whole_band() {
    let edge = RATE.nyquist();
    let mut sweep = Sweep::<Complex<i32>>::linear(-edge, edge, ms(100), RATE).unwrap();
    for (n, phasor) in sweep.samples().take(4800).enumerate() {
        let angle = TAU * ((n * n) as f64 / 9600.0 - n as f64 / 2.0);
        assert_near(real(phasor.re), angle.cos(), 1e-7);
        assert_near(real(phasor.im), angle.sin(), 1e-7);
    }
}

#[test]
fn an_exponential_sweep_refuses_zero_and_an_instant() {
    let fault = |from, time| {
        let sweep = Sweep::<i16>::exponential(Frequency::hz(from), Frequency::khz(1), time, RATE);
        sweep.unwrap_err().parameter()
    };
    assert_eq!(fault(0, ms(10)), "frequency");
    assert_eq!(fault(-5, ms(10)), "frequency");
    assert_eq!(fault(10, Duration::ZERO), "time");
}

#[test]
fn noise_is_uniform_and_neighbouring_seeds_are_unrelated() {
    let [first, second] = [0, 1].map(|seed| take(&mut Noise::<i16>::new(seed), 200_000));
    let mean = |f: &dyn Fn(usize) -> f64| (1..200_000).map(f).sum::<f64>() / 2e5;
    assert_near(mean(&|n| first[n]), 0.0, 0.004);
    assert_near(mean(&|n| first[n].powi(2)), 1.0 / 3.0, 0.003);
    assert_near(mean(&|n| first[n].powi(4)), 1.0 / 5.0, 0.003);
    assert_near(mean(&|n| first[n] * first[n - 1]), 0.0, 0.003);
    assert_near(mean(&|n| first[n] * second[n]), 0.0, 0.003);
}

#[test]
fn lfo_shapes_match_their_formulas() {
    let shapes = [
        (LfoShape::Sine, f64::sin as fn(f64) -> f64),
        (LfoShape::Triangle, |x| x.sin().asin() * 4.0 / TAU),
        (LfoShape::Saw, |x| (x / 2.0).tan().atan() * 4.0 / TAU),
        (LfoShape::Square, |x| x.sin().signum()),
    ];
    for (shape, formula) in shapes {
        let lfo = Lfo::<i16>::new(shape, Frequency::hz(7), RATE).unwrap();
        let mut lfo = lfo.with_depth(Gain::ratio(1, 2)).unwrap();
        for (n, sample) in take(&mut lfo, 20_000).into_iter().enumerate() {
            assert_near(sample, formula(TAU * 7.0 * n as f64 / 48e3) / 2.0, 5e-5);
        }
    }
}

#[test]
fn sample_and_hold_changes_once_a_turn() {
    for hertz in [7, -7] {
        let lfo = Lfo::<i16>::new(LfoShape::SampleAndHold, Frequency::hz(hertz), RATE);
        let mut levels = take(&mut lfo.unwrap().with_phase(Phase::HALF), 48_000);
        levels.dedup();
        assert_eq!(levels.len(), 8);
    }
}

fn operator_error<S: Sample>() -> f64 {
    let operator = FmOperator::<S>::new(Frequency::hz(375), Gain::ratio(3, 1), RATE).unwrap();
    let mut operator = operator.with_feedback(Gain::ratio(1, 2)).unwrap();
    let (mut last, mut before, mut worst) = (0.0, 0.0, 0.0_f64);
    for (n, input) in Noise::<S>::new(2).samples().take(5000).enumerate() {
        let angle = TAU * n as f64 / 128.0 + 3.0 * real(input) + 0.25 * (last + before);
        (last, before) = (angle.sin(), last);
        worst = worst.max((real(operator.process_sample(input)) - last).abs());
    }
    worst
}

#[test]
fn an_operator_with_feedback_matches_its_formula() {
    assert!(operator_error::<i16>() < 3e-4);
    assert!(operator_error::<i32>() < 3e-6);
}

#[test]
fn width_depth_and_index_are_ramped() {
    // At 0 Hz each output shows its setting alone.
    let mut pulse = Oscillator::<i16>::new(Waveform::Pulse, Frequency::ZERO, RATE).unwrap();
    let mut lfo = Lfo::<i16>::new(LfoShape::Square, Frequency::ZERO, RATE).unwrap();
    let mut operator = FmOperator::<i16>::new(Frequency::ZERO, Gain::ZERO, RATE).unwrap();
    let mut read = |turned| {
        if turned {
            pulse.set_width(Phase::QUARTER);
            lfo.set_depth(Gain::ZERO).unwrap();
            operator.set_index(Gain::UNITY).unwrap();
        }
        [
            pulse.next_sample(),
            lfo.next_sample(),
            operator.process_sample(i16::MAX),
        ]
        .map(real)
    };
    let readings: Vec<_> = (0..=240).map(|n| read(n == 1)).collect();
    for (knob, end) in [0.5625, 0.0, 1_f64.sin()].into_iter().enumerate() {
        let signal: Vec<_> = readings.iter().map(|reading| reading[knob]).collect();
        assert!(largest_step(&signal) < 0.0043);
        assert_near(signal[240], end, 1e-4);
    }
}

#[test]
fn a_slow_ramp_across_the_whole_range_is_straight() {
    let mut ramp = Ramp::new(i32::MIN, ms(10_000), RATE).unwrap();
    ramp.set_target(i32::MAX);
    for (n, value) in (1..).zip(ramp.samples().take(480_000)) {
        let line = f64::from(i32::MIN) + f64::from(u32::MAX) * f64::from(n) / 480e3;
        assert_near(value.into(), line, 1.0);
    }
    assert_eq!(ramp.next_sample(), i32::MAX);
}

#[test]
fn no_wave_clips_at_the_default_amplitude_or_has_dc() {
    for waveform in [Waveform::Saw, Waveform::Pulse, Waveform::Triangle] {
        for hertz in [110, 1010, 4990, 9010, 19_010] {
            for degrees in [1, 4, 10, 25, 45, 90, 180, 350] {
                let wave = Oscillator::<i16>::new(waveform, Frequency::hz(hertz), RATE).unwrap();
                let signal = take(&mut wave.with_width(Phase::degrees(degrees)), 4800);
                assert!(peak(&signal) < 0.9);
                assert_near(signal.iter().sum::<f64>() / 4800.0, 0.0, 2e-5);
            }
        }
    }
}

#[test]
fn pan_keeps_the_power_constant() {
    for percent in -100..=100 {
        let mut mix = StereoMix::new([(Gain::UNITY, Pan::percent(percent))], RATE).unwrap();
        let [left, right] = mix.process_sample([1_i32 << 30]).map(real);
        let angle = FRAC_PI_4 * (1.0 + f64::from(percent) / 100.0);
        assert_near(left, angle.cos() / 2.0, 1e-6);
        assert_near(right, angle.sin() / 2.0, 1e-6);
    }
}

#[test]
fn only_the_result_of_a_mix_saturates() {
    let mut mix = StereoMix::new([(Gain::UNITY, Pan::LEFT); 3], RATE).unwrap();
    assert_eq!(
        mix.process_sample([30_000_i16, 30_000, -31_000]),
        [29_000, 0]
    );
    assert_eq!(mix.process_sample([i16::MAX; 3]), [i16::MAX, 0]);
    assert_eq!(mix.process_sample([i16::MIN; 3]), [i16::MIN, 0]);
}

#[test]
fn a_mix_ramps_to_a_new_place() {
    let mut mix = StereoMix::new([(Gain::UNITY, Pan::LEFT)], RATE).unwrap();
    mix.set_input(0, Gain::ratio(1, 2), Pan::RIGHT).unwrap();
    let output = mix.process_to_vec(&[[24_000_i16]; 240]);
    assert_near(output[119][0].into(), 12_000.0, 1.0);
    assert_near(output[119][1].into(), 6000.0, 1.0);
    assert_eq!(output[239], [0, 12_000]);
    let error = mix.set_input(1, Gain::UNITY, Pan::LEFT).unwrap_err();
    assert_eq!(error.parameter(), "input");
}

#[test]
fn dac_codes_stay_in_range_and_average_to_the_input() {
    for top in [255, 999, 4095] {
        let codes = f64::from(top) + 1.0;
        let mut dac = Dac::pwm(top).unwrap();
        for input in [i16::MIN, i16::MAX, -30_001, 0, 37, 30_001] {
            let output = dac.process_to_vec(&[input; 10_000]);
            let ideal = (real(input) + 1.0) / 2.0 * codes;
            let near = |&code: &u16| code <= top && (f64::from(code) - ideal).abs() <= 6.0;
            assert!(output.iter().all(near));
            if input.unsigned_abs() < 31_000 {
                let sum: f64 = output.into_iter().map(f64::from).sum();
                assert_near(sum / 1e4, ideal, 0.001);
            }
        }
    }
    assert_eq!(Dac::<i16>::new(16).unwrap_err().parameter(), "bits");
}
