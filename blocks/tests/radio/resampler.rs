use volder_blocks::filters::{DriftResampler, Resampler};
use volder_blocks::laws;
use volder_blocks::prelude::*;

use crate::signals::*;

const RATES: [(u32, u32); 10] = [
    (48_000, 44_100),
    (44_100, 48_000),
    (12_001, 8000),
    (8000, 48_000),
    (48_000, 8000),
    (48_000, 24_000),
    (48_000, 192_000),
    (32_000, 48_000),
    (2_048_000, 44_100),
    (11_025, 1_000_000),
];

crate::in_both_widths!(
    resamplers_keep_the_laws,
    a_resampled_tone_is_the_same_tone_at_the_same_time,
    what_the_output_cannot_hold_is_rejected,
    a_trimmed_ratio_changes_without_a_click,
);

fn resampler<T: Signal>(input: u32, output: u32) -> Resampler<T> {
    Resampler::new(SampleRate::hz(input), SampleRate::hz(output)).unwrap()
}

fn purity<S: Width>() -> f64 {
    if S::BITS == 16 { -70.0 } else { -125.0 }
}

fn resamplers_keep_the_laws<S: Width>() {
    for (input, output) in [
        (48_000, 44_100),
        (8000, 48_000),
        (96_000, 8000),
        (1000, 1000),
    ] {
        laws::check(|| resampler::<S>(input, output));
    }
    laws::check(|| resampler::<Complex<S>>(12_001, 8000));
    laws::check(|| DriftResampler::<[S; 2]>::new(SampleRate::khz(8), SampleRate::khz(8)).unwrap());
}

fn a_resampled_tone_is_the_same_tone_at_the_same_time<S: Width>() {
    for (input, output) in RATES {
        let lower = input.min(output);
        for part in [0.021, 0.2, -0.45] {
            let frequency = part * f64::from(lower);
            let signal = tone(
                600 * input.div_ceil(lower) as usize,
                0.9,
                frequency / f64::from(input),
            );
            let result = aligned(&mut resampler::<Complex<S>>(input, output), &signal);
            let ideal = |m: usize| turn(frequency / f64::from(output) * m as f64) * 0.9;
            let settled = || result.len() / 2..result.len();
            let gain =
                settled().map(|m| (result[m] / ideal(m)).re).sum::<f64>() / settled().len() as f64;
            assert!(db(gain).abs() < if S::BITS == 16 { 0.01 } else { 1e-4 });
            let error = db(rms(settled().map(|m| result[m] - ideal(m) * gain)) / 0.9);
            assert!(
                error < purity::<S>(),
                "{input} to {output}: {error:.1} dB at {frequency} Hz"
            );
        }
    }
}

fn what_the_output_cannot_hold_is_rejected<S: Width>() {
    for (input, output) in RATES.into_iter().filter(|(input, output)| input > output) {
        let mut resampler = resampler::<Complex<S>>(input, output);
        let edge = f64::from(output) / f64::from(input) / 2.0;
        for step in 0..25 {
            let frequency = edge * (0.5 / edge).powf(f64::from(step) / 24.0);
            let result =
                floats(&resampler.process_to_vec(&tone((200.0 / edge) as usize, 0.9, frequency)));
            let level = db(rms(result[250..].iter().copied()) / 0.9);
            assert!(
                level < purity::<S>(),
                "{input} to {output}: {level:.1} dB at {frequency}"
            );
        }
    }
}

fn a_trimmed_ratio_changes_without_a_click<S: Width>() {
    let rate = SampleRate::khz(48);
    let mut resampler = DriftResampler::<Complex<S>>::new(rate, rate).unwrap();
    let input = tone(40_000, 0.9, 0.01);
    let mut output = resampler.process_to_vec(&input[..10_000]);
    resampler.set_drift_ppb(-1_000_000);
    output.extend(resampler.process_to_vec(&input[10_000..]));
    assert!(output.len().abs_diff(40_000 - 30) <= 1, "{}", output.len());
    for pair in floats(&output[500..]).windows(2) {
        assert!(size(pair[1] - pair[0] * turn(0.01)) < 3e-4);
    }
}

#[test]
fn a_ratio_of_100_000_works_either_way() {
    let down = resampler::<i16>(999_999, 10).process_to_vec(&vec![-20_000; 15_000_000]);
    assert!(down.len().abs_diff(150) <= 1 && down[148] == -20_000);
    let (mut count, mut last) = (0_usize, 0);
    resampler::<i16>(10, 999_999).process_each(&[20_000; 150], |run| {
        (count, last) = (count + run.len(), run[run.len() - 1]);
    });
    assert!(count.abs_diff(15_000_000) < 100_000 && last == 20_000);
    let error = Resampler::<i16>::new(SampleRate::hz(1), SampleRate::hz(100_001)).unwrap_err();
    assert_eq!(error.parameter(), "output rate");
}

#[test]
fn any_two_rates_within_the_limits_can_be_joined() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..300 {
        let input = 10_f64.powf(rng.f64() * 9.0) as u32;
        let output = (f64::from(input) * 10_f64.powf(rng.f64() * 9.8 - 4.9)).clamp(1.0, 1e9) as u32;
        resampler::<[i32; 2]>(input, output).process(&[[i32::MAX; 2]; 300], &mut [[0; 2]; 300]);
    }
}

#[test]
fn the_firmware_capacity_holds_q15_mono_up_to_a_ratio_of_30() {
    for other in (1600..1_440_000)
        .step_by(4999)
        .chain((1600..96_000).step_by(499))
    {
        Resampler::<i16, 1024>::sized(SampleRate::khz(48), SampleRate::hz(other)).unwrap();
    }
}
