use std::f64::consts::FRAC_PI_6;

use fastrand::Rng;
use volder_dsp::math::fixed::FixedI32;
use volder_dsp::math::fixed::types::extra::{LeEqU32, U0, U32};
use volder_dsp::math::fixed::types::{I2F30, I4F28, I16F16};
use volder_dsp::math::{Iteration, System};

use crate::judge::float;

#[track_caller]
fn assert_near<Frac: LeEqU32>(actual: FixedI32<Frac>, expected: f64, tolerance: f64) {
    assert!(
        (float(actual) - expected).abs() <= tolerance,
        "{actual} is not {expected}"
    );
}

#[test]
fn sixteen_plain_steps_give_the_published_sine_and_cosine() {
    let [x, y, z] = [39_796, 0, 59_978].map(I16F16::from_bits);
    let steps: Vec<_> = Iteration::rotating(System::Circular, x, y, z)
        .take(16)
        .collect();
    let points: Vec<_> = steps
        .iter()
        .map(|step| (step.x.to_bits(), step.y.to_bits()))
        .collect();
    assert_eq!(
        points[..3],
        [(39_796, 39_796), (19_898, 59_694), (34_821, 54_720)]
    );
    assert_eq!(points[15], (39_950, 51_950));
    let errors = [
        float(steps[15].x) - 0.9152_f64.cos(),
        float(steps[15].y) - 0.9152_f64.sin(),
    ];
    assert_eq!(
        errors.map(|error| format!("{:.2e}", error.abs())),
        ["4.34e-5", "9.56e-6"]
    );
}

#[test]
fn the_angles_and_the_gain_are_the_published_ones() {
    let angles: [I2F30; 16] = System::Circular.angles();
    assert_eq!(size_of_val(&angles), 64);
    let printed: Vec<_> = angles[..5]
        .iter()
        .map(|angle| format!("{angle:.6}"))
        .collect();
    assert_eq!(
        printed,
        ["0.785398", "0.463648", "0.244979", "0.124355", "0.062419"]
    );
    let zero = I2F30::ZERO;
    let last = Iteration::rotating(System::Circular, zero, zero, zero)
        .last()
        .unwrap();
    assert_eq!(format!("{:.16}", last.inverse_gain()), "0.6072529350088813");
}

#[test]
fn every_step_from_the_second_turns_by_the_published_total() {
    let [x, y, z] = [1.0, 0.0, 1.5].map(I2F30::from_num);
    let steps = Iteration::rotating(System::Circular, x, y, z).starting_at(1);
    assert!(steps.clone().all(|step| step.anticlockwise));
    let last = steps.last().unwrap();
    assert_near(z - last.z, 0.9579, 5e-5);
    assert_near(last.without_gain().0, 0.5752, 1e-4);
    assert_near(last.without_gain().1, 0.8180, 1e-4);
}

#[test]
fn vectoring_passes_the_published_points_and_finds_30_degrees() {
    let [x, y, z] = [0.866, 0.5, 0.0].map(I2F30::from_num);
    let mut steps = Iteration::vectoring(System::Circular, x, y, z).starting_at(1);
    for (x, y) in [
        (0.998, 0.060),
        (0.983, -0.184),
        (0.998, -0.061),
        (1.000, 0.002),
    ] {
        let point = steps.next().unwrap().without_gain();
        assert_near(point.0, x, 5e-4);
        assert_near(point.1, y, 5e-4);
    }
    assert_near(steps.last().unwrap().z, FRAC_PI_6, 2e-5);
}

#[test]
fn the_hyperbolic_iteration_repeats_steps_and_reaches_1_118() {
    let turn = |z| {
        let [x, y, z] = [1.0, 0.0, z].map(I4F28::from_num);
        Iteration::rotating(System::Hyperbolic, x, y, z)
    };
    let shifts: Vec<_> = turn(0.0).take(16).map(|step| step.shift).collect();
    assert_eq!(
        shifts,
        [1, 2, 3, 4, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 13, 14]
    );
    for z in (-1118..=1118).map(|z| f64::from(z) / 1000.0) {
        let (x, y) = turn(z).last().unwrap().without_gain();
        assert_near(x, z.cosh(), 2e-7);
        assert_near(y, z.sinh(), 2e-7);
    }
    assert_near(turn(2.0).last().unwrap().z, 2.0 - 1.118, 5e-4);
}

#[test]
fn the_linear_iteration_multiplies_and_divides() {
    let [x, y, z] = [-2.5, 1.0, 0.75].map(I4F28::from_num);
    let product = Iteration::rotating(System::Linear, x, y, z).last().unwrap();
    assert_near(product.y, 1.0 - 2.5 * 0.75, 1e-7);
    let quotient = Iteration::vectoring(System::Linear, x, y, z)
        .last()
        .unwrap();
    assert_near(quotient.z, 0.75 - 1.0 / 2.5, 1e-7);
    assert_eq!(quotient.without_gain().0, x);
}

fn ends_from_any_start<Frac: LeEqU32>() {
    let mut rng = Rng::with_seed(5);
    for system in [System::Circular, System::Hyperbolic, System::Linear] {
        assert_eq!(system.angles::<Frac, 100>()[99], 0);
        for first in [0, 1, 4, 31, 32, u32::MAX].repeat(20) {
            let mut value = || [i32::MIN, i32::MAX, rng.i32(..)][rng.usize(..3)];
            let [x, y, z] = [value(), value(), value()].map(FixedI32::<Frac>::from_bits);
            for start in [Iteration::rotating, Iteration::vectoring] {
                let last = start(system, x, y, z).starting_at(first).last();
                let last = last.inspect(|step| _ = step.without_gain());
                assert_eq!(last.map(|step| step.shift), (first < 32).then_some(31));
            }
        }
    }
}

#[test]
fn the_iteration_ends_without_a_panic_from_any_start() {
    ends_from_any_start::<U0>();
    ends_from_any_start::<U32>();
}
