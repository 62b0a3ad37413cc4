//! The accuracy contract. Run with `--nocapture` to see the worst errors.

use std::any::type_name;
use std::f64::consts::TAU;

use fastrand::Rng;
use volder_dsp::{Complex, Engine, Hybrid, Phase, Sample, ShiftAdd};

use crate::any_vector;

const TRIALS: usize = 1 << 20;

fn float<S: Sample>(vector: Complex<S>) -> (f64, f64) {
    (vector.re.to_i32().into(), vector.im.to_i32().into())
}

fn full_scale<S: Sample>() -> f64 {
    -f64::from(S::MIN.to_i32())
}

/// The larger error of the two parts in LSB, against `exact` turned by `phase` and clamped.
fn rotation_error<S: Sample>(actual: Complex<S>, (x, y): (f64, f64), phase: Phase) -> f64 {
    let (sin, cos) = phase.to_radians_f64().sin_cos();
    let clamp = |value: f64| value.clamp(-full_scale::<S>(), full_scale::<S>() - 1.0);
    let (re, im) = float(actual);
    (re - clamp(x * cos - y * sin))
        .abs()
        .max((im - clamp(x * sin + y * cos)).abs())
}

/// Every 2⁻²² turn, which is all that Q15 resolves, with random bits below; then the edges of every arc.
fn phases() -> impl Iterator<Item = Phase> {
    let mut rng = Rng::with_seed(1);
    let edges = (0..64_u32)
        .flat_map(|arc| (-40..=40).map(move |offset| (arc << 26).wrapping_add_signed(offset)));
    (0..1_u32 << 22)
        .map(move |step| step << 10 | rng.u32(..1 << 10))
        .chain(edges)
        .map(Phase::from_bits)
}

fn phasor_error<S: Sample>(mut engine: impl Engine<S>) -> f64 {
    phases()
        .map(|phase| rotation_error(engine.phasor(phase), (full_scale::<S>(), 0.0), phase))
        .fold(0.0, f64::max)
}

/// The worst errors of magnitude in LSB and of phase in 2⁻³² turn.
fn polar_errors<S: Sample>(
    mut engine: impl Engine<S>,
    vectors: impl Iterator<Item = Complex<S>>,
) -> (f64, f64) {
    vectors.fold((0.0, 0.0), |(magnitude, phase), vector| {
        let (polar, (x, y)) = (engine.vector(vector), float(vector));
        let turns = (polar.phase.to_radians_f64() - y.atan2(x)) / TAU;
        (
            f64::max(
                magnitude,
                (f64::from(polar.magnitude.into()) - x.hypot(y)).abs(),
            ),
            f64::max(phase, (turns - turns.round()).abs() * 2_f64.powi(32)),
        )
    })
}

fn meets_the_contract<S: Sample, E: Engine<S> + Copy>(mut engine: E) {
    let mut rng = Rng::with_seed(2);
    let (mut inside, mut outside) = (0.0_f64, 0.0_f64);
    for _ in 0..TRIALS {
        let (vector, phase) = (any_vector::<S>(&mut rng), Phase::from_bits(rng.u32(..)));
        let (x, y) = float(vector);
        let worst = if x.hypot(y) <= full_scale::<S>() {
            &mut inside
        } else {
            &mut outside
        };
        *worst = worst.max(rotation_error(engine.rotate(vector, phase), (x, y), phase));
    }
    let small = (-40..=40)
        .flat_map(|x| (-40..=40).map(move |y| Complex::new(S::saturate(x), S::saturate(y))));
    let (magnitude, phase) = polar_errors(
        engine,
        (0..TRIALS).map(|_| any_vector(&mut rng)).chain(small),
    );
    let phasor = phasor_error(engine);
    println!(
        "{} in Q{}: sine and cosine {phasor:.2}, rotation {inside:.2}, magnitude {magnitude:.2} LSB; phase {phase:.2} × 2⁻³² turn",
        type_name::<E>(),
        S::BITS - 1
    );

    let (lsb, phase_bound) = if S::BITS == 16 {
        (1.0, 65536.0)
    } else {
        (4.0, 4.0)
    };
    assert!(phasor <= lsb && inside <= 2.0 * lsb && magnitude <= lsb && phase <= phase_bound);
    assert!(
        outside <= 3.0 * lsb,
        "beyond the unit circle the result saturates, but was {outside} LSB off"
    );
}

#[test]
fn hybrid_meets_the_contract_in_q15() {
    meets_the_contract::<i16, _>(Hybrid);
}

#[test]
fn hybrid_meets_the_contract_in_q31() {
    meets_the_contract::<i32, _>(Hybrid);
}

#[test]
fn shift_add_meets_the_contract_in_q15() {
    meets_the_contract::<i16, _>(ShiftAdd::new());
}

#[test]
fn shift_add_meets_the_contract_in_q31() {
    meets_the_contract::<i32, _>(ShiftAdd::new());
}

fn stages_bound_the_error<S: Sample, const N: usize>() {
    let unturned = 2_f64.powi(1 - N as i32);
    let mut rng = Rng::with_seed(3);
    let phasor = phases()
        .step_by(61)
        .map(|phase| {
            rotation_error::<S>(ShiftAdd::<N>.phasor(phase), (full_scale::<S>(), 0.0), phase)
        })
        .fold(0.0, f64::max);
    let (_, phase) = polar_errors::<S>(ShiftAdd::<N>, (0..20_000).map(|_| any_vector(&mut rng)));
    println!(
        "{N} stages in Q{}: {:.1} bits",
        S::BITS - 1,
        (full_scale::<S>() / phasor).log2()
    );
    assert!(
        phasor <= unturned * full_scale::<S>() + 1.0,
        "{N} stages: {phasor} LSB"
    );
    assert!(
        phase / 2_f64.powi(32) * TAU <= unturned + 1.0 / full_scale::<S>() + 1e-9,
        "{N} stages: {phase}"
    );
}

#[test]
fn each_stage_is_worth_a_bit() {
    stages_bound_the_error::<i16, 2>();
    stages_bound_the_error::<i16, 8>();
    stages_bound_the_error::<i16, 12>();
    stages_bound_the_error::<i16, 16>();
    stages_bound_the_error::<i16, 99>();
    stages_bound_the_error::<i32, 8>();
    stages_bound_the_error::<i32, 24>();
    stages_bound_the_error::<i32, 99>();
}

fn axes_are_exact<S: Sample>(mut engine: impl Engine<S>) {
    let (zero, one) = (S::ZERO, S::saturate(1));
    for (re, im, degrees) in [
        (zero, zero, 0),
        (one, zero, 0),
        (S::MAX, zero, 0),
        (zero, one, 90),
        (S::MIN, zero, 180),
        (zero, S::MIN, -90),
    ] {
        assert_eq!(
            engine.vector(Complex::new(re, im)).phase,
            Phase::degrees(degrees)
        );
    }
    assert_eq!(engine.vector(Complex::new(zero, zero)).magnitude.into(), 0);
}

#[test]
fn a_vector_on_an_axis_has_its_exact_phase() {
    axes_are_exact::<i16>(Hybrid);
    axes_are_exact::<i32>(Hybrid);
    axes_are_exact::<i16>(ShiftAdd::new());
    axes_are_exact::<i32>(ShiftAdd::new());
}
