//! Each slice form gives the bits of its single form, on every instruction set and at every length.

use fastrand::Rng;
use volder_dsp::simd::InstructionSet;
use volder_dsp::{
    Complex, Engine, Gain, Hybrid, Phase, PhaseAccumulator, PhaseStep, Polar, Sample, kernels,
};

use crate::{any_sample, any_vector};

pub(crate) fn on_every_set(mut check: impl FnMut(InstructionSet)) {
    for set in InstructionSet::available() {
        set.scope(|| check(set)).unwrap();
    }
}

fn slices_equal_singles<S: Sample>() {
    on_every_set(|set| {
        let mut rng = Rng::with_seed(4);
        for length in (0..100).chain([100_000]) {
            let input: Vec<Complex<S>> = (0..length).map(|_| any_vector(&mut rng)).collect();
            let start = PhaseAccumulator::new(
                Phase::from_bits(rng.u32(..)),
                PhaseStep::from_bits(rng.i64(..) >> rng.u32(..40)),
            );
            let mut end = start;
            let phases: Vec<_> = (0..length).map(|_| end.next_phase()).collect();
            // One more than the input, to show that nothing is written beyond it.
            let (mut iq, mut polar) = (
                vec![Complex::default(); length + 1],
                vec![Polar::default(); length + 1],
            );

            let phasors: Vec<_> = phases
                .iter()
                .map(|&phase| Hybrid.phasor(phase))
                .chain([Complex::default()])
                .collect();
            Hybrid.phasor_slice(&phases, &mut iq);
            assert!(iq == phasors, "phasor_slice, {length} on {set:?}");

            let mut angles = vec![Phase::ZERO; length + 1];
            Hybrid.phase_slice(&input, &mut angles);
            let singles = input.iter().map(|&vector| Hybrid.vector(vector).phase);
            assert!(
                singles.chain([Phase::ZERO]).eq(angles),
                "phase_slice, {length} on {set:?}"
            );

            let mut accumulator = start;
            iq.fill(Complex::default());
            Hybrid.oscillate(&mut accumulator, &mut iq[..length]);
            assert!(
                iq == phasors && accumulator == end,
                "oscillate, {length} on {set:?}"
            );

            let mut accumulator = start;
            Hybrid.mix(&mut accumulator, &input, &mut iq);
            let turned = input
                .iter()
                .zip(&phases)
                .map(|(&vector, &phase)| Hybrid.rotate(vector, phase));
            assert!(
                turned.chain([Complex::default()]).eq(iq) && accumulator == end,
                "mix, {length} on {set:?}"
            );

            Hybrid.vector_slice(&input, &mut polar);
            assert!(
                input
                    .iter()
                    .map(|&vector| Hybrid.vector(vector))
                    .chain([Polar::default()])
                    .eq(polar),
                "vector_slice, {length} on {set:?}"
            );
        }
    });
}

#[test]
fn hybrid_slices_equal_singles() {
    slices_equal_singles::<i16>();
    slices_equal_singles::<i32>();
}

#[test]
fn every_q15_phase_gives_the_same_phasor_on_every_set() {
    let phases: Vec<_> = (0..1_u32 << 21)
        .map(|step| Phase::from_bits(step << 11))
        .collect();
    let expected: Vec<Complex<i16>> = phases.iter().map(|&phase| Hybrid.phasor(phase)).collect();
    on_every_set(|set| {
        let mut phasors = vec![Complex::default(); phases.len()];
        Hybrid.phasor_slice(&phases, &mut phasors);
        assert!(phasors == expected, "{set:?}");
    });
}

#[test]
fn conversions_match_their_formulas_on_every_set() {
    let mut rng = Rng::with_seed(5);
    let wide: Vec<i32> = (0..1000).map(|_| any_sample(&mut rng)).collect();
    let bytes: Vec<u8> = (0..=255).collect();
    on_every_set(|_| {
        let mut narrow = [0_i16; 1000];
        kernels::convert(&wide, &mut narrow);
        assert!(
            wide.iter()
                .map(|&x| (f64::from(x) / 65536.0 + 0.5).floor() as i16)
                .eq(narrow)
        );

        let mut scaled = narrow;
        kernels::scale(Gain::ratio(3, 2), &mut scaled);
        assert!(
            narrow
                .iter()
                .map(|&x| (f64::from(x) * 1.5 + 0.5).floor() as i16)
                .eq(scaled)
        );

        for gain in [
            Gain::ratio(21_845, 32_768),
            Gain::ratio(3, 1024),
            Gain::ratio(2, 3),
            Gain::ratio(7, 5),
            Gain::ratio(30_000, 1),
            Gain::from_q32(1),
            Gain::ZERO,
        ] {
            let (mut q15, mut q31) = (narrow, wide.clone());
            kernels::scale(gain, &mut q15);
            kernels::scale(gain, &mut q31);
            assert!(narrow.iter().map(|&x| gain.apply(x)).eq(q15));
            assert!(wide.iter().map(|&x| gain.apply(x)).eq(q31));
        }

        kernels::from_offset_binary(&bytes, &mut narrow);
        assert!(
            bytes
                .iter()
                .zip(narrow)
                .all(|(&byte, x)| f64::from(x) == (f64::from(byte) - 127.5) * 256.0)
        );
    });
}

#[test]
fn a_scope_sets_the_instruction_set_and_puts_it_back() {
    let before = InstructionSet::active();
    on_every_set(|set| assert_eq!(InstructionSet::active(), set));
    assert_eq!(InstructionSet::active(), before);
    assert!(
        InstructionSet::Neon.scope(|| ()).is_none() || InstructionSet::Avx2.scope(|| ()).is_none()
    );
    assert_eq!(
        InstructionSet::available().any(|set| set == InstructionSet::Neon),
        cfg!(target_arch = "aarch64")
    );
}
