use std::f64::consts::TAU;

use fastrand::Rng;
use volder_blocks::filters::{DcBlocker, Deemphasis, Preemphasis};
use volder_blocks::laws::{self, Probe};
use volder_blocks::prelude::*;

use crate::signals::{RATE, assert_near, quantise, response};

fn keep_the_laws<T: Signal + Probe>() {
    for hertz in [10, 9600] {
        laws::check_one_to_one(|| DcBlocker::<T>::new(Frequency::hz(hertz), RATE).unwrap());
    }
    for time in [11, 75, 83_333].map(Duration::from_micros) {
        laws::check_one_to_one(|| Deemphasis::<T>::new(time, RATE).unwrap());
        laws::check_one_to_one(|| Preemphasis::<T>::new(time, RATE).unwrap());
    }
}

#[test]
fn first_order_filters_keep_the_laws() {
    keep_the_laws::<i16>();
    keep_the_laws::<i32>();
    keep_the_laws::<Complex<i16>>();
    keep_the_laws::<[i32; 2]>();
}

#[test]
fn the_dc_blocker_is_3_db_down_at_its_cutoff_and_flat_above() {
    for hertz in [20, 300, 5000] {
        let mut blocker = DcBlocker::<i16>::new(Frequency::hz(hertz), RATE).unwrap();
        assert_near(response(&mut blocker, hertz.into(), 0.5, 9600), -3.01, 0.01);
        assert_near(response(&mut blocker, 23_900.0, 0.5, 9600), 0.0, 0.001);
    }
}

fn dc_blocker_falls_silent<S: Sample>() {
    for held in [S::ZERO, S::MIN, S::MAX, S::saturate(1)] {
        let mut blocker = DcBlocker::new(Frequency::hz(5), RATE).unwrap();
        let mut input = vec![held; 100_000];
        input[0] = S::MAX;
        let output = blocker.process_to_vec(&input);
        assert!(output[96_000..].iter().all(|&sample| sample == S::ZERO));
    }
}

#[test]
fn the_dc_blocker_ends_in_exact_silence_after_an_impulse_or_on_any_constant() {
    dc_blocker_falls_silent::<i16>();
    dc_blocker_falls_silent::<i32>();
}

#[test]
fn the_dc_blocker_leaves_no_offset_of_its_own() {
    let mut rng = Rng::with_seed(3);
    let noise: Vec<_> = (0..500_000).map(|_| rng.i16(980..=1020)).collect();
    let mut blocker = DcBlocker::new(Frequency::hz(20), RATE).unwrap();
    let output = &blocker.process_to_vec(&noise)[10_000..];
    let mean = output.iter().map(|&x| f64::from(x)).sum::<f64>() / output.len() as f64;
    assert_near(mean, 0.0, 0.01);
}

#[test]
fn emphasis_is_within_a_tenth_of_a_decibel_of_the_analogue_curve() {
    // The tones are made at 48 kHz, so at a multiple of that rate they stand for higher ones.
    for (micros, multiple) in [(50, 1), (75, 1), (750, 1), (75, 5)] {
        let time = Duration::from_micros(micros);
        let rate = SampleRate::khz(48 * multiple);
        let mut cut = Deemphasis::<i16>::new(time, rate).unwrap();
        let mut lift = Preemphasis::<i32>::new(time, rate).unwrap();
        for hertz in (500..=15_000).step_by(500).map(f64::from) {
            let analogue = 10.0 * (1.0 + (TAU * hertz * time.as_secs_f64()).powi(2)).log10();
            let tone = hertz / f64::from(multiple);
            assert_near(response(&mut cut, tone, 0.9, 1000), -analogue, 0.1);
            assert_near(response(&mut lift, tone, 0.01, 1000), analogue, 0.1);
        }
    }
}

fn round_trip_error<S: Sample>() -> i32 {
    let mut rng = Rng::with_seed(4);
    let input: Vec<S> = (0..10_000)
        .map(|_| quantise((rng.f64_inclusive() - 0.5) / 6.0))
        .collect();
    let time = Duration::from_micros(75);
    let lift = Preemphasis::new(time, RATE).unwrap();
    let output = lift
        .then(Deemphasis::new(time, RATE).unwrap())
        .process_to_vec(&input);
    let errors = input.iter().zip(output).map(|(&a, b)| a.sub_sat(b));
    errors.map(|error| error.to_i32().abs()).max().unwrap()
}

#[test]
fn deemphasis_undoes_preemphasis() {
    assert!(round_trip_error::<i16>() <= 1);
    assert!(round_trip_error::<i32>() <= 1 << 9, "−132 dBFS");
}

#[test]
fn emphasis_settles_exactly_on_a_constant() {
    for time in [11, 75, 750].map(Duration::from_micros) {
        for held in [i32::MIN, -1, 0, i32::MAX] {
            let mut input = vec![held; 2000];
            input[0] = 123_456_789;
            let cut = Deemphasis::new(time, RATE).unwrap().process_to_vec(&input);
            let lift = Preemphasis::new(time, RATE).unwrap().process_to_vec(&input);
            assert_eq!(cut[1900..], input[1900..]);
            assert_eq!(lift[1900..], input[1900..]);
        }
    }
}

#[test]
fn an_impossible_first_order_filter_is_refused_by_name() {
    for hertz in [-1, 0, 9601, 30_000] {
        let error = DcBlocker::<i16>::new(Frequency::hz(hertz), RATE).unwrap_err();
        assert_eq!(error.parameter(), "cutoff");
    }
    for time in [Duration::ZERO, Duration::from_secs(1), Duration::MAX] {
        let error = Deemphasis::<i16>::new(time, RATE).unwrap_err();
        assert_eq!(error.parameter(), "time constant");
    }
}
