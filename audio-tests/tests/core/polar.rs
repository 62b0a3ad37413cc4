use std::f64::consts::TAU;

use volder_audio_tests::*;
use volder_host::mixing::{FromPolar, MagnitudePhaseDemod, ToPolar};
use volder_host::prelude::*;

on_every_width_and_engine!(
    magnitude_and_phase_are_accurate_however_small_the_vector,
    polar_form_makes_a_pure_and_accurate_tone,
    one_vectoring_gives_the_envelope_the_phase_and_the_frequency,
);

fn magnitude_and_phase_are_accurate_however_small_the_vector<S: Sample, E: Engine<S> + Default>() {
    // A spiral from full scale down to one step.
    let radius = |n: usize| full_scale::<S>().powf(-(n as f64) / SECOND as f64);
    let input: Vec<Complex<S>> = (ideal_tone(997).enumerate())
        .map(|(n, z)| rounded_iq(z * radius(n)))
        .collect();
    let polar = ToPolar::new()
        .with_engine(E::default())
        .process_to_vec(&input);

    let envelope: Vec<S> = polar.iter().map(|polar| polar.envelope()).collect();
    let magnitudes = input.iter().map(|&iq| exact(iq).norm_sqr().sqrt().into());
    assert_within_lsb(&envelope, magnitudes, by_width::<S>(1.0, 4.0));

    let phases: Vec<i32> = polar.iter().map(|polar| polar.phase.to_sample()).collect();
    for (half_turns, &iq) in through_wav(&phases).into_iter().zip(&input) {
        let error = half_turns / 2.0 - exact(iq).im.atan2(exact(iq).re) / TAU;
        let limit = by_width::<S>(2_f64.powi(-16), 2_f64.powi(-30));
        assert!(
            (error - error.round()).abs() <= limit,
            "{iq:?} is {error:e} turn off"
        );
    }
}

fn polar_form_makes_a_pure_and_accurate_tone<S: Sample, E: Engine<S> + Default>() {
    let phases =
        (0..SECOND).map(|n| Phase::degrees_f64(360.0 * (997 * n % SECOND) as f64 / SECOND as f64));
    let magnitude = S::saturate_magnitude((0.875 * full_scale::<S>()) as u32);
    let polar: Vec<Polar<S>> = phases
        .clone()
        .map(|phase| Polar::new(magnitude, phase))
        .collect();
    let tone = FromPolar::new()
        .with_engine(E::default())
        .process_to_vec(&polar);

    purity_through_wav(&tone)
        .assert_frequency(997.0, 1e-4)
        .assert_sfdr(by_width::<S>(110.0, 180.0));
    let ideal = phases.map(|phase| phasor(phase.to_degrees_f64() / 360.0) * 0.875);
    assert_within_lsb(&tone, ideal, by_width::<S>(2.0, 8.0));
}

fn one_vectoring_gives_the_envelope_the_phase_and_the_frequency<
    S: Sample,
    E: Engine<S> + Default,
>() {
    // A carrier at DC whose amplitude swings at 997 Hz, and whose phase swings ±90° at 3001 Hz.
    let modulated =
        |(am, pm): (Complex<f64>, Complex<f64>)| phasor(pm.im / 4.0) * (0.75 + am.re / 8.0);
    let input: Vec<Complex<S>> = ideal_tone(997)
        .zip(ideal_tone(3001))
        .map(modulated)
        .map(rounded_iq)
        .collect();
    let found = MagnitudePhaseDemod::new()
        .with_engine(E::default())
        .process_to_vec(&input);

    let envelope: Vec<S> = found
        .iter()
        .map(|it| Polar::new(it.magnitude, it.phase).envelope())
        .collect();
    let phase: Vec<S> = found.iter().map(|it| it.phase.to_sample()).collect();
    let frequency: Vec<S> = found.iter().map(|it| it.frequency.to_sample()).collect();
    let difference = 2.0 * (TAU / 2.0 * 3001.0 / SECOND as f64).sin();
    for (signal, hertz, amplitude, lsb) in [
        (envelope, 997.0, 0.125, by_width::<S>(1.0, 4.0)),
        (phase, 3001.0, 0.5, by_width::<S>(1.0, 4.0)),
        (frequency, 3001.0, 0.5 * difference, by_width::<S>(2.0, 8.0)),
    ] {
        // No worse than errors that are spread evenly up to the bound.
        let sinad = 20.0 * (amplitude * full_scale::<S>() / lsb * 1.5_f64.sqrt()).log10();
        purity_through_wav(&signal)
            .assert_frequency(hertz, 1e-4)
            .assert_level(20.0 * amplitude.log10(), 0.001)
            .assert_sinad(sinad);
    }
}
