use volder_audio_tests::*;
use volder_host::measure::Mask;
use volder_host::mixing::{IqToReal, Mixer, RealPart, RealToIq, Rotator};
use volder_host::prelude::*;

on_every_width_and_engine!(
    a_mixer_moves_a_tone_and_keeps_it_pure,
    a_mixer_is_accurate_at_simple_fractions_of_the_rate,
    a_rotator_turns_a_tone_and_keeps_it_pure,
    a_real_tone_mixes_to_two_iq_tones_and_nothing_else,
    an_iq_tone_mixes_to_one_pure_real_tone,
);

fn input<S: Sample>() -> Vec<Complex<S>> {
    ideal_tone(997).map(rounded_iq).collect()
}

fn shifted<S: Sample>(input: &[Complex<S>], hertz: i64) -> impl Iterator<Item = Complex<f64>> {
    input
        .iter()
        .zip(ideal_tone(hertz))
        .map(|(&iq, turn)| exact(iq) * turn)
}

/// Holds an output to the mixer's purity at `hertz`, and to its error beside `ideal`.
#[track_caller]
fn assert_mixed<T: Signal>(output: &[T], hertz: f64, ideal: impl Iterator<Item = Complex<f64>>) {
    purity_through_wav(output)
        .assert_frequency(hertz, 1e-4)
        .assert_level(0.0, 0.001)
        .assert_sfdr(by_width::<T::Sample>(110.0, 180.0));
    assert_within_lsb(output, ideal, by_width::<T::Sample>(2.0, 8.0));
}

fn a_mixer_moves_a_tone_and_keeps_it_pure<S: Sample, E: Engine<S> + Default>() {
    let input = input::<S>();
    for shift in [5002, -12_346] {
        let mixer = Mixer::new(Frequency::hz(shift), RATE).unwrap();
        let output = mixer.with_engine(E::default()).process_to_vec(&input);
        assert_mixed(
            &output,
            f64::from(997 + shift),
            shifted(&input, shift.into()),
        );
    }
}

/// At such a shift the errors repeat and so gather in a few spurs. Only their size is promised.
fn a_mixer_is_accurate_at_simple_fractions_of_the_rate<S: Sample, E: Engine<S> + Default>() {
    let input = input::<S>();
    for shift in [0, 12_000, -16_000, 24_000] {
        let mixer = Mixer::new(Frequency::hz(shift), RATE).unwrap();
        let output = mixer.with_engine(E::default()).process_to_vec(&input);
        assert_within_lsb(
            &output,
            shifted(&input, shift.into()),
            by_width::<S>(2.0, 8.0),
        );
    }
}

fn a_rotator_turns_a_tone_and_keeps_it_pure<S: Sample, E: Engine<S> + Default>() {
    let (input, phase) = (input::<S>(), Phase::degrees(-123));
    let output = Rotator::new(phase)
        .with_engine(E::default())
        .process_to_vec(&input);
    let turn = phasor(phase.to_degrees_f64() / 360.0);
    assert_mixed(&output, 997.0, input.iter().map(|&iq| exact(iq) * turn));
}

fn a_real_tone_mixes_to_two_iq_tones_and_nothing_else<S: Sample, E: Engine<S> + Default>() {
    let real = RealPart::new().process_to_vec(&input::<S>());
    let mixer = RealToIq::new(Frequency::hz(5002), RATE).unwrap();
    let output = mixer.with_engine(E::default()).process_to_vec(&real);

    let spur = -by_width::<S>(110.0, 180.0);
    let mask = Mask::new()
        .at_most(..3990.0, spur)
        .at_least(4004.0..4006.0, -0.001)
        .at_most(4020.0..5984.0, spur)
        .at_least(5998.0..6000.0, -0.001)
        .at_most(6014.0.., spur)
        .at_most(.., 0.001)
        .relative_to(-6.0206);
    purity_through_wav(&output).spectrum.assert_within(&mask);

    let as_iq: Vec<_> = real.iter().map(|&re| Complex::new(re, S::ZERO)).collect();
    assert_within_lsb(&output, shifted(&as_iq, 5002), by_width::<S>(2.0, 8.0));
}

fn an_iq_tone_mixes_to_one_pure_real_tone<S: Sample, E: Engine<S> + Default>() {
    let input = input::<S>();
    let mixer = IqToReal::new(Frequency::hz(5002), RATE).unwrap();
    let output = mixer.with_engine(E::default()).process_to_vec(&input);
    assert_mixed(&output, 5999.0, shifted(&input, 5002));
}
