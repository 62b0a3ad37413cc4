//! Faults that oscillators and mixers are known for.

use volder_audio_tests::*;
use volder_host::mixing::{Mixer, Rotator};
use volder_host::oscillators::IqNco;
use volder_host::prelude::*;

on_every_width_and_engine!(
    retuning_in_mid_chunk_keeps_the_phase_continuous,
    mixing_faint_noise_leaves_no_dc,
    signs_are_right_at_the_edge_of_every_quadrant,
);

const LONG_RUN: usize = 100_000_000;

#[test]
fn a_mixers_level_does_not_wander_in_a_hundred_million_samples() {
    let mut mixer = Mixer::new(Frequency::hz_f64(997.123), RATE).unwrap();
    let (input, mut output) = ([Complex::new(16384_i16, 0); 100], [Complex::default(); 100]);
    let (mut least, mut most) = (i32::MAX, 0);
    for _ in 0..LONG_RUN / input.len() {
        mixer.process(&input, &mut output);
        for iq in &output {
            let (re, im) = (i32::from(iq.re), i32::from(iq.im));
            let power = re * re + im * im;
            (least, most) = (least.min(power), most.max(power));
        }
    }
    assert!(
        least >= 16382 * 16382 && most <= 16386 * 16386,
        "from {least} to {most}"
    );
}

#[test]
fn one_hertz_at_a_hundred_megasamples_is_right_to_a_nanohertz() {
    let mut nco = IqNco::<i32>::new(Frequency::hz(1), SampleRate::khz(100_000)).unwrap();
    assert_eq!(nco.frequency(), Frequency::hz(1));
    let mut buffer = [Complex::default(); 4000];
    (0..LONG_RUN / buffer.len()).for_each(|_| nco.fill(&mut buffer));
    // After one second, an error of a nanohertz is a billionth of a turn.
    let turns = exact(nco.next_sample()).im.asin() / std::f64::consts::TAU;
    assert!(turns.abs() < 1e-9, "{turns:e} turn off");
}

#[test]
fn an_oscillator_and_the_opposite_mixer_keep_the_same_phase() {
    let (frequency, rate) = (Frequency::hz_f64(12_345.678), SampleRate::khz(1000));
    let nco = IqNco::<i16>::new(frequency, rate).unwrap();
    let mut chain = nco.then(Mixer::new(-frequency, rate).unwrap());
    let mut buffer = [Complex::default(); 4000];
    (0..LONG_RUN / buffer.len()).for_each(|_| chain.fill(&mut buffer));
    // 1 LSB from the oscillator in I and Q, turned, and 2 from the mixer.
    assert!(buffer.iter().all(|iq| iq.re >= 32764 && iq.im.abs() <= 3));
}

fn retuning_in_mid_chunk_keeps_the_phase_continuous<S: Sample, E: Engine<S> + Default>() {
    let mut nco = IqNco::<S>::new(Frequency::hz(1000), RATE)
        .unwrap()
        .with_engine(E::default());
    let mut tone = [Complex::default(); 1024];
    nco.fill(&mut tone[..333]);
    nco.set_frequency(Frequency::hz(1001)).unwrap();
    nco.fill(&mut tone[333..]);
    for (n, pair) in tone.windows(2).enumerate() {
        let step = exact(pair[1]) * exact(pair[0]).conj();
        let degrees = step.im.atan2(step.re).to_degrees();
        let expected = if n < 333 { 7.5 } else { 7.5075 };
        assert!(
            (degrees - expected).abs() < by_width::<S>(0.003, 1e-6),
            "step {n} is {degrees}°"
        );
    }
}

fn mixing_faint_noise_leaves_no_dc<S: Sample, E: Engine<S> + Default>() {
    let mut rng = fastrand::Rng::with_seed(3);
    // Even from −17 to 17, which is 10 LSB rms.
    let mut part = || S::saturate(rng.i32(-17..=17));
    let noise: Vec<_> = (0..1_000_000)
        .map(|_| Complex::new(part(), part()))
        .collect();
    let mixer = Mixer::new(Frequency::hz(997), RATE).unwrap();
    let output = mixer.with_engine(E::default()).process_to_vec(&noise);
    let mean = output.iter().map(|&iq| exact(iq)).sum::<Complex<f64>>() * full_scale::<S>() / 1e6;
    assert!(
        mean.re.abs() < 0.05 && mean.im.abs() < 0.05,
        "the mean is {mean} LSB"
    );
}

fn signs_are_right_at_the_edge_of_every_quadrant<S: Sample, E: Engine<S> + Default>() {
    let edges =
        (0..4_u32).flat_map(|k| (-2..=2).map(move |step| (k << 30).wrapping_add_signed(step)));
    for phase in edges.map(Phase::from_bits) {
        let ideal = phasor(phase.to_degrees_f64() / 360.0);
        let nco = IqNco::<S>::new(Frequency::ZERO, RATE)
            .unwrap()
            .with_phase(phase);
        let found = nco.with_engine(E::default()).next_sample();
        assert_within_lsb(&[found], [ideal].into_iter(), by_width::<S>(1.0, 4.0));

        let vector = Complex::new(0.5, -0.25);
        let turned = Rotator::<S>::new(phase)
            .with_engine(E::default())
            .process_sample(rounded_iq(vector));
        assert_within_lsb(
            &[turned],
            [vector * ideal].into_iter(),
            by_width::<S>(2.0, 8.0),
        );
    }
}
