use volder_host::measure::{MeasureError, PurityMeter, purity};

use super::*;

#[test]
fn a_spur_from_60_to_200_dbc_is_read_anywhere_in_the_band() {
    let mut rng = Rng::with_seed(7);
    let mut worst = [0.0_f64; 3];
    for case in 0..116 {
        let length = rng.usize(4000..20_000);
        let bin = 48e3 / length as f64;
        let (dbc, level) = (-60.0 - 5.0 * f64::from(case / 4), -20.0 * rng.f64());
        let hz = 300.0 + 23_000.0 * rng.f64();
        // Half of the spurs lie under the tone's own lobe or just outside it.
        let spur_hz = match case % 4 {
            0 | 1 => hz + bin * (6.5 + 8.0 * rng.f64()),
            _ => 100.0 + (hz + 100.0 + 23_000.0 * rng.f64()) % 23_700.0,
        };
        let lines = [(hz, level), (spur_hz, level + dbc)];
        let found = match case % 2 {
            0 => purity(&tones(&lines, length), RATE).unwrap(),
            _ => purity(&iq_tones(&lines, length), RATE).unwrap(),
        };
        assert_near(found.worst_spur_hz, spur_hz, 0.1 * bin);
        assert_near(found.sinad_db, -dbc, 0.3);
        let errors = [
            found.sfdr_db + dbc,
            found.fundamental_hz - hz,
            found.level_dbfs - level,
        ];
        for (worst, error) in worst.iter_mut().zip(errors) {
            *worst = worst.max(error.abs());
        }
    }
    println!("worst errors of spur (dB), frequency (Hz) and level (dB): {worst:?}");
    assert!(worst[0] < 0.3 && worst[1] < 0.01 && worst[2] < 0.05);
}

#[test]
fn ideal_rounding_reads_as_its_number_of_bits_at_any_level() {
    for level in [-0.001, -20.0] {
        let ideal = iq_tones(&[(997.0, level)], 48_000);
        let q15 = |x: f64| (x * 32768.0).round() as i16;
        let real: Vec<i16> = ideal.iter().map(|x| q15(x.re)).collect();
        let iq: Vec<_> = ideal
            .iter()
            .map(|x| Complex::new(q15(x.re), q15(x.im)))
            .collect();
        let wide: Vec<i32> = ideal
            .iter()
            .map(|x| (x.re * 2_f64.powi(31)).round() as i32)
            .collect();
        let bits =
            [purity(&real, RATE), purity(&iq, RATE), purity(&wide, RATE)].map(|p| p.unwrap().enob);
        println!("{bits:?} bits at {level} dBFS");
        for (found, expected) in bits.into_iter().zip([16.0, 16.0, 32.0]) {
            assert_near(found, expected, 0.04);
        }
    }
}

#[test]
fn noise_distortion_and_dc_are_told_apart() {
    // The fifth harmonic aliases to 13 kHz.
    let lines = [(7000.3, -6.0), (14_000.6, -56.0), (35_001.5, -66.0)];
    let mut signal = tones(&lines, 48_000);
    for (sample, noise) in signal.iter_mut().zip(noise(1e-4, 48_000, 1)) {
        *sample += noise + 0.01;
    }
    let found = purity(&signal, RATE).unwrap();
    assert_near(found.thd_db, 10.0 * 1.1e-5_f64.log10(), 0.02);
    assert_near(found.snr_db, -6.0 - 3.01 + 80.0, 0.15);
    assert_near(found.sinad_db, -10.0 * (1.1e-5 + 8e-8_f64).log10(), 0.02);
    assert_near(found.dc_dbfs, -40.0, 0.01);
    assert_near(found.harmonics[3].frequency_hz, 12_998.5, 0.01);
    assert_near(found.harmonics[3].level_dbc, -60.0, 0.05);
    assert_eq!(found.image_db, None);
}

#[test]
fn a_gain_imbalance_shows_as_its_image() {
    let mut signal = iq_tones(&[(-5000.5, -3.0)], 10_000);
    signal.iter_mut().for_each(|iq| iq.im *= 1.02);
    let found = purity(&signal, RATE).unwrap();
    found.assert_frequency(-5000.5, 0.001);
    assert_near(
        found.image_db.unwrap(),
        20.0 * (0.02_f64 / 2.02).log10(),
        0.01,
    );
    assert!(found.to_string().contains("(the image)"));
}

#[test]
fn a_line_at_half_the_rate_reads_by_its_power() {
    let mut signal = tones(&[(997.0, 0.0)], 8000);
    for (n, sample) in signal.iter_mut().enumerate() {
        *sample += if n % 2 == 0 { 1e-4 } else { -1e-4 };
    }
    assert_near(purity(&signal, RATE).unwrap().sfdr_db, 80.0 - 3.01, 0.01);
}

#[test]
fn a_long_stream_reads_the_same_however_it_is_cut() {
    let signal = tones(&[(997.1, -1.0), (1000.0, -151.0)], 200_000);
    let whole = purity(&signal, RATE).unwrap();
    assert_near(whole.sfdr_db, 150.0, 0.05);
    let mut meter = PurityMeter::new(RATE);
    signal.chunks(777).for_each(|run| meter.push(run));
    assert_eq!(meter.finish().unwrap(), whole);
}

#[test]
fn a_tone_that_changes_pitch_is_not_pure() {
    let signal = [
        tones(&[(1000.0, 0.0)], 200_000),
        tones(&[(1500.0, 0.0)], 150_000),
    ]
    .concat();
    assert!(purity(&signal, RATE).unwrap().sfdr_db < 10.0);
}

#[test]
fn what_holds_no_tone_gets_an_error_and_no_figure() {
    assert_eq!(purity(&[0_i16; 4000], RATE), Err(MeasureError::Silent));
    assert_eq!(purity(&[0.25_f32; 4000], RATE), Err(MeasureError::Silent));
    assert_eq!(
        purity(&[f64::NAN; 4000], RATE),
        Err(MeasureError::NotFinite)
    );
    for seed in 0..40 {
        let white = noise(0.1, 512 << (seed % 5), seed);
        let pink: Vec<f64> = white.windows(32).map(|run| run.iter().sum()).collect();
        assert_eq!(purity(&white, RATE), Err(MeasureError::NoTone));
        assert!(purity(&pink, RATE).is_err());
    }
    for length in [0, 1, 511] {
        let error = purity(&tones(&[(5000.0, 0.0)], length), RATE).unwrap_err();
        assert!(matches!(error, MeasureError::TooShort { .. }), "{error}");
    }
    for hz in [20.0, 80.0, 23_980.0] {
        let error = purity(&tones(&[(hz, 0.0)], 4800), RATE).unwrap_err();
        assert!(matches!(error, MeasureError::Unresolved { .. }), "{error}");
    }
    assert!(purity(&tones(&[(5000.0, 0.0)], 4800), SampleRate::hz(0)).is_err());
}

#[test]
#[should_panic(expected = "-70.0 dBc at 2991.0 Hz (harmonic 3)")]
fn a_failed_assertion_names_the_spur() {
    let signal = tones(&[(997.0, 0.0), (2991.0, -70.0)], 4800);
    purity(&signal, RATE)
        .unwrap()
        .assert_sfdr(69.0)
        .assert_sfdr(71.0);
}
