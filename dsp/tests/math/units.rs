use fastrand::Rng;
use volder_dsp::{Decibels, Frequency, Gain};

const DECIBEL_STEP: f64 = 1.0 / 65536.0;

#[test]
fn a_gain_follows_its_decibels() {
    for q16 in (-200 << 16..90 << 16).step_by(997) {
        let decibels = Decibels::from_q16(q16);
        let exact = 10_f64.powf(decibels.to_db_f64() / 20.0);
        let gain = Gain::from_decibels(decibels);
        let factor = gain.to_factor_f64();
        assert!(
            (factor - exact).abs() <= exact * 2_f64.powi(-29) + 2_f64.powi(-32),
            "{decibels}"
        );
        if factor > 0.0 {
            let error = gain.to_decibels().to_db_f64() - 20.0 * factor.log10();
            assert!(error.abs() <= DECIBEL_STEP, "{decibels}");
        }
    }
}

#[test]
fn gains_saturate_and_zero_decibels_is_unity() {
    assert_eq!(Gain::db(0), Gain::UNITY);
    assert_eq!(Gain::from_decibels(Decibels::MIN), Gain::ZERO);
    assert_eq!(Gain::from_decibels(Decibels::MAX), Gain::ratio(1, 0));
    assert_eq!(Gain::db(91), Gain::ratio(1, 0));
    assert_eq!(Gain::ZERO.to_decibels(), Decibels::MIN);
}

#[test]
fn a_power_ratio_is_within_one_step() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..20_000 {
        let [a, b] = [(); 2].map(|()| (rng.u64(..) >> rng.u32(..64)).max(1));
        let exact = 10.0 * (a as f64 / b as f64).log10();
        let error = Decibels::from_power_ratio(a, b).to_db_f64() - exact;
        assert!(error.abs() <= DECIBEL_STEP, "{a} / {b}");
    }
    assert_eq!(Decibels::from_power_ratio(0, 0), Decibels::MIN);
    assert_eq!(Decibels::from_power_ratio(1, 0), Decibels::MAX);
}

#[test]
fn decibels_print_to_a_hundredth() {
    assert_eq!(Gain::ratio(1, 2).to_decibels().to_string(), "-6.02 dB");
    assert_eq!(Decibels::from_q16(-1).to_string(), "0.00 dB");
    assert_eq!(Decibels::MIN.to_string(), "-inf dB");
}

#[test]
fn every_bent_note_is_within_a_millionth_of_a_cent() {
    let mut rng = Rng::with_seed(2);
    for note in 0..=u8::MAX {
        let bend = rng.i32(-2400 << 16..2400 << 16);
        let pitch = Frequency::note(note).transposed_q16(bend).to_hz_f64();
        let cents = 100.0 * (f64::from(note) - 69.0) + f64::from(bend) / 65536.0;
        assert!((1200.0 * (pitch / 440.0).log2() - cents).abs() < 1e-6);
    }
}

#[test]
fn octaves_are_exact_and_extremes_saturate() {
    let (least, most) = (Frequency::nanohertz(1), Frequency::nanohertz(i64::MAX));
    assert_eq!(Frequency::hz(-55).transposed(3600), Frequency::hz(-440));
    assert_eq!(least.transposed(62 * 1200).to_nanohertz(), 1 << 62);
    assert_eq!(least.transposed(i32::MAX), most);
    assert_eq!(most.transposed(1), most);
    assert_eq!(most.transposed(i32::MIN), Frequency::ZERO);
    assert_eq!(Frequency::ZERO.transposed(i32::MAX), Frequency::ZERO);
}
