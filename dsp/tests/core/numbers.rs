//! The number types against wide integers and `f64`.

use fastrand::Rng;
use volder_dsp::{Frequency, Gain, Phase, PhaseStep, Sample, SampleRate};

use crate::any_sample;

#[test]
fn a_phase_step_is_the_nearest_one_and_reads_back() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..10_000 {
        let rate = SampleRate::hz(1 + (rng.u32(..1_000_000_000) >> rng.u32(..30)));
        let limit = rate.nyquist().to_nanohertz();
        let frequency = Frequency::nanohertz(rng.i64(-limit..limit));
        let step = PhaseStep::new(frequency, rate).unwrap();
        let error = i128::from(step.to_bits()) * i128::from(limit)
            - (i128::from(frequency.to_nanohertz()) << 63);
        assert!(2 * error.abs() <= i128::from(limit));
        assert_eq!(step.to_frequency(rate), frequency);
    }
}

#[test]
fn half_the_rate_is_half_a_turn_and_more_is_refused() {
    let rate = SampleRate::hz(12_001);
    assert_eq!(
        PhaseStep::new(rate.nyquist(), rate),
        Ok(PhaseStep::from_bits(i64::MIN))
    );
    assert!(PhaseStep::new(rate.nyquist() + Frequency::nanohertz(1), rate).is_err());
    assert!(PhaseStep::new(Frequency::nanohertz(i64::MIN), rate).is_err());
    assert!(PhaseStep::new(Frequency::ZERO, SampleRate::khz(u32::MAX)).is_err());
}

fn gain_is_within_one_lsb<S: Sample>() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..200_000 {
        let (gain, sample) = (
            Gain::from_q32(rng.u64(..) >> rng.u32(10..64)),
            any_sample::<S>(&mut rng),
        );
        let exact = (f64::from(sample.to_i32()) * gain.to_factor_f64())
            .clamp(S::MIN.to_i32().into(), S::MAX.to_i32().into());
        assert!(
            (f64::from(gain.apply(sample).to_i32()) - exact).abs() <= 1.0,
            "{gain:?} on {sample:?}"
        );
        assert_eq!(Gain::UNITY.apply(sample), sample);
    }
}

#[test]
fn a_gain_is_within_one_lsb_and_saturates() {
    gain_is_within_one_lsb::<i16>();
    gain_is_within_one_lsb::<i32>();
}

#[test]
fn floats_that_are_no_numbers_give_zero_or_saturate() {
    assert_eq!(Frequency::hz_f64(f64::NAN), Frequency::ZERO);
    assert_eq!(
        Frequency::hz_f64(f64::INFINITY),
        Frequency::nanohertz(i64::MAX)
    );
    assert_eq!(Phase::degrees_f64(f64::INFINITY), Phase::ZERO);
    assert_eq!(Gain::factor_f64(f64::NAN), Gain::ZERO);
    assert_eq!(Gain::factor_f64(f64::INFINITY), Gain::ratio(1, 0));
}

#[test]
fn a_phase_narrows_to_the_nearest_sample_and_wraps() {
    assert_eq!(Phase::degrees(-90).to_sample::<i16>(), -16384);
    assert_eq!(Phase::from_bits(0x8000).to_sample::<i16>(), 1);
    assert_eq!(Phase::from_bits(0x7FFF_FFFF).to_sample::<i16>(), i16::MIN);
    assert_eq!(Phase::degrees_f64(-270.0 + 3600.0), Phase::QUARTER);
}

#[test]
#[should_panic(expected = "capacity is too small (412 needed)")]
fn an_error_panics_with_its_whole_message() {
    volder_dsp::ParameterError::new("capacity", "is too small")
        .needing(412)
        .panic();
}

#[test]
fn a_multiple_of_a_frequency_is_exact_and_saturates() {
    assert_eq!(
        Frequency::millihertz(440_001) * -3,
        Frequency::millihertz(-1_320_003)
    );
    assert_eq!(
        Frequency::khz(1000) * i32::MAX,
        Frequency::nanohertz(i64::MAX)
    );
}
