//! `polar`, against `f64`.

use std::f64::consts::PI;

use crate::{Desk, tone, worst_difference};

/// A grid over the whole square, with its corners beyond the unit circle.
fn grid() -> Vec<f64> {
    let steps = || (-8..8).map(|n| f64::from(2 * n + 1) / 16.0);
    steps()
        .flat_map(|i| steps().flat_map(move |q| [i, q]))
        .collect()
}

#[test]
fn magnitude_and_phase_are_right_and_invert_in_every_arithmetic() {
    let desk = Desk::new();
    desk.record("in_8k.cs16", 2, 8000, &grid());
    let polar = |iq: &[f64]| [iq[0].hypot(iq[1]), iq[1].atan2(iq[0]) / PI];
    let expected: Vec<f64> = grid().chunks(2).flat_map(polar).collect();
    // One step of Q15; and half a step of the `f32` that holds Q31, with Q31's own error.
    for (precision, step) in [(16, 1.0 / 32768.0), (32, 6.2e-8)] {
        for engine in ["hybrid", "shift-add"] {
            let options = format!("--precision {precision} --engine {engine}");
            desk.run(&format!("polar in_8k.cs16 {options} -o polar.wav"));
            assert!(worst_difference(&desk.values("polar.wav"), &expected) <= step);
            desk.run(&format!("polar polar.wav --inverse {options} -o back.wav"));
            // The magnitude's step, the phase's at a radius of √2, and the rotation's two.
            let bound = step * (1.0 + PI * 2_f64.sqrt() + 2.0);
            assert!(worst_difference(&desk.values("back.wav"), &grid()) <= bound);
        }
    }
    assert_eq!(desk.info("polar.wav")["format"], "f32");
}

#[test]
fn raw_output_keeps_both_channels_and_reads_back_as_pairs() {
    let desk = Desk::new();
    desk.record("in_8k.cs16", 2, 8000, &[0.0, 0.5]);
    desk.run("polar in_8k.cs16 -o polar_8k.s16");
    assert_eq!(desk.values("polar_8k.s16"), [0.5, 0.5]);
    desk.run("polar polar_8k.s16 --inverse -o back_8k.cs16");
    assert_eq!(desk.bytes("back_8k.cs16"), desk.bytes("in_8k.cs16"));
}

#[test]
fn gain_scales_the_magnitude_and_leaves_the_phase() {
    let desk = Desk::new();
    desk.record("in.wav", 2, 8000, &[1.25, 0.5]);
    desk.run("polar in.wav --inverse --gain -20 -o out_8k.cs16");
    assert_eq!(desk.values("out_8k.cs16"), [0.0, 0.125]);
}

#[test]
fn a_magnitude_too_large_for_an_integer_type_is_reported() {
    let desk = Desk::new();
    desk.record("in.wav", 2, 8000, &[-1.0, -1.0]);
    assert!(
        desk.run("polar in.wav -o out.s16")
            .contains("--gain -3.1 would fit")
    );
}

#[test]
fn a_real_tone_has_a_steady_magnitude_and_its_own_phase_at_any_rate() {
    let desk = Desk::new();
    let real: Vec<f64> = tone(997.0, 48_000, 9600).into_iter().step_by(2).collect();
    desk.record("in.wav", 1, 48_000, &real);
    for (precision, rate, bound) in [(32, 48_000, 1e-5), (32, 8000, 1e-5), (16, 48_000, 1e-4)] {
        desk.run(&format!(
            "polar in.wav --precision {precision} --out-rate {rate} -o out.wav"
        ));
        let iq = |polar: &[f64]| {
            [
                polar[0] * (PI * polar[1]).cos(),
                polar[0] * (PI * polar[1]).sin(),
            ]
        };
        let read: Vec<f64> = desk.values("out.wav").chunks(2).flat_map(iq).collect();
        let expected = tone(997.0, rate, rate as usize / 5);
        assert_eq!(read.len(), expected.len());
        let middle = read.len() / 4..read.len() * 3 / 4;
        let error = worst_difference(&read[middle.clone()], &expected[middle]);
        assert!(error < bound, "{precision} bits at {rate}: {error}");
    }
}
