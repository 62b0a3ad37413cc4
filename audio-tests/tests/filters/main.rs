//! Filters and radios, through a WAV file and an FFT.

use volder_audio_tests::{
    RATE, SECOND, by_width, on_every_width_and_engine, phasor, purity_through_wav, rounded,
    rounded_iq,
};
use volder_host::filters::{
    CicDecimator, Decimator, Fir, FirSpec, Hilbert, Interpolator, Resampler,
};
use volder_host::measure::{self, Mask, Purity, TestTones};
use volder_host::prelude::*;
use volder_host::radio::{DownConverter, Fm, Receiver};

/// A second and a quarter of a sum of tones, each given as hertz and amplitude.
fn tones(rate: u32, tones: &[(f64, f64)]) -> impl Iterator<Item = Complex<f64>> {
    (0..rate + rate / 4).map(move |n| {
        let time = f64::from(n) / f64::from(rate);
        tones
            .iter()
            .map(|(hertz, amplitude)| phasor(hertz * time) * amplitude)
            .sum()
    })
}

fn real<S: Sample>(rate: u32, parts: &[(f64, f64)]) -> Vec<S> {
    tones(rate, parts).map(|value| rounded(value.re)).collect()
}

/// The purity of the last second of output, which must be at [`RATE`].
#[track_caller]
fn purity_of<B: Block<Out: Signal>>(mut block: B, input: &[B::In]) -> Purity {
    let output = block.process_to_vec(input);
    purity_through_wav(&output[output.len() - SECOND..])
}

fn low_pass<S: Sample>(rate: u32) -> (FirSpec, f64) {
    let depth = by_width::<S>(66.0, 130.0);
    let spec = FirSpec::low_pass(
        Frequency::khz(6),
        Frequency::khz(4),
        Decibels::db_f64(depth),
        SampleRate::hz(rate),
    );
    (spec.unwrap(), depth)
}

fn fir_filters_keep_one_tone_and_reject_the_other<S: Sample>() {
    let (spec, depth) = low_pass::<S>(48_000);
    purity_of(
        Fir::<S>::new(spec).unwrap(),
        &real(48_000, &[(997.0, 0.45), (8111.0, 0.45)]),
    )
    .assert_level(-6.94, 0.01)
    .assert_sfdr(depth);
    let spec = low_pass::<S>(144_000).0;
    purity_of(
        Decimator::<S>::new(3, spec).unwrap(),
        &real(144_000, &[(997.0, 0.45), (45_111.0, 0.45)]),
    )
    .assert_frequency(997.0, 0.01)
    .assert_sfdr(depth);
    purity_of(
        Interpolator::<S>::new(4, low_pass::<S>(48_000).0).unwrap(),
        &real(12_000, &[(3997.0, 0.9)]),
    )
    .assert_level(-0.92, 0.01)
    .assert_sfdr(depth);
}

fn a_cic_decimator_rejects_what_would_alias_near_dc<S: Sample>() {
    // Four stages put 47.5 kHz, which would land on 500 Hz, more than 150 dB down.
    purity_of(
        CicDecimator::<S>::new(10, 4).unwrap(),
        &real(480_000, &[(997.0, 0.45), (47_500.0, 0.45)]),
    )
    .assert_sinad(by_width::<S>(88.0, 150.0));
}

fn the_hilbert_filter_leaves_no_image<S: Sample>() {
    let depth = by_width::<S>(60.0, 130.0);
    let hilbert = Hilbert::<S>::new(Frequency::hz(900), Decibels::db_f64(depth), RATE).unwrap();
    purity_of(hilbert, &real(48_000, &[(997.0, 0.9)]))
        .assert_frequency(997.0, 0.01)
        .assert_sfdr(depth);
}

fn a_resampled_tone_stays_pure<S: Sample>() {
    for rate in [8000, 12_001, 44_100, 250_000] {
        let resampler = Resampler::<S>::new(SampleRate::hz(rate), RATE).unwrap();
        let purity = purity_of(resampler, &real(rate, &[(997.0, 0.9)]));
        // The depths that `Resampler` documents for its images.
        purity
            .assert_frequency(997.0, 0.001)
            .assert_sinad(by_width::<S>(70.0, 125.0));
    }
}

macro_rules! in_both_widths {
    ($($name:ident),*) => {$(
        mod $name {
            #[test]
            fn q15() {
                super::$name::<i16>();
            }
            #[test]
            fn q31() {
                super::$name::<i32>();
            }
        }
    )*};
}

in_both_widths!(
    fir_filters_keep_one_tone_and_reject_the_other,
    a_cic_decimator_rejects_what_would_alias_near_dc,
    the_hilbert_filter_leaves_no_image,
    a_resampled_tone_stays_pure
);

#[test]
fn a_q15_low_pass_keeps_its_mask() {
    let (spec, depth) = low_pass::<i16>(48_000);
    let mask = Mask::new()
        .at_least(..4000.0, -0.01)
        .at_most(..4000.0, 0.01)
        .at_most(8000.0.., -depth);
    let response = measure::response(
        &mut Fir::<i16>::new(spec).unwrap(),
        &TestTones::linear(100.0, 23_900.0, 240),
        RATE,
    );
    response.unwrap().assert_within(&mask);
}

fn a_down_converter_picks_one_carrier<S: Sample, E: Engine<S> + Default>() {
    let input: Vec<_> = tones(250_000, &[(30_997.0, 0.45), (55_000.0, 0.45)])
        .map(rounded_iq)
        .collect();
    let converter = DownConverter::<S>::new(
        Frequency::khz(30),
        Frequency::khz(16),
        SampleRate::khz(250),
        RATE,
    );
    purity_of(converter.unwrap().with_engine(E::default()), &input)
        .assert_frequency(997.0, 0.001)
        .assert_level(-6.94, 0.01)
        .assert_sinad(by_width::<S>(70.0, 125.0));
}

fn a_narrow_fm_receiver_gives_a_pure_tone<S: Sample, E: Engine<S> + Default + Clone>() {
    let swing = tones(96_000, &[(997.0, 3000.0 / 997.0 / std::f64::consts::TAU)]);
    let input: Vec<_> = swing
        .zip(tones(96_000, &[(20e3, 0.9)]))
        .map(|(turns, carrier)| rounded_iq(carrier * phasor(turns.im)))
        .collect();
    let receiver =
        Receiver::<S, _>::new(Fm::narrow(), Frequency::khz(20), SampleRate::khz(96), RATE);
    purity_of(receiver.unwrap().with_engine(E::default()), &input)
        .assert_level(-10.46, 0.05)
        .assert_sinad(70.0);
}

on_every_width_and_engine!(
    a_down_converter_picks_one_carrier,
    a_narrow_fm_receiver_gives_a_pure_tone
);
