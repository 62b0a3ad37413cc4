use volder_blocks::laws;
use volder_blocks::modems::*;
use volder_blocks::prelude::*;

use crate::signals::*;

const RATE: SampleRate = SampleRate::khz(250);

crate::in_both_widths!(
    modems_keep_the_laws,
    the_discriminator_is_linear_to_120_khz,
    a_sideband_modem_keeps_its_own_side_only,
    synchronous_am_survives_a_faded_carrier,
);

fn sideband<B>(
    new: fn(Side, Frequency, Frequency, SampleRate) -> Result<B, ParameterError>,
    side: Side,
) -> B {
    new(side, hz(300.0), hz(3400.0), SampleRate::khz(8)).unwrap()
}

fn modems_keep_the_laws<S: Width>() {
    macro_rules! on_both_engines {
        ($($block:expr),*) => {$(
            laws::check_one_to_one(|| $block);
            laws::check_one_to_one(|| $block.with_engine(ShiftAdd::new()));
        )*};
    }
    on_both_engines!(
        FmDemod::<S>::new(hz(75e3), RATE).unwrap(),
        FmDemod::<S>::new(hz(5e3), RATE).unwrap(),
        PmDemod::<S>::new(),
        EnvelopeDemod::<S>::new(),
        EnvelopeDemod::<S>::new().with_gain(Gain::ratio(3, 4)),
        SynchronousAmDemod::<S>::new(hz(1e3), RATE).unwrap(),
        StereoDecoder::<S>::new(RATE).unwrap(),
        StereoEncoder::<S>::new(RATE).unwrap()
    );
    laws::check_one_to_one(AmMod::<S>::new);
    laws::check_one_to_one(|| sideband(SidebandMod::<S>::new, Side::Lower));
    laws::check_one_to_one(|| sideband(SidebandDemod::<S>::new, Side::Upper));
}

fn the_discriminator_is_linear_to_120_khz<S: Width>() {
    for offset in [10e3, -10e3, 75e3, -75e3, 120e3, -120e3] {
        let output = FmDemod::<S>::new(hz(75e3), RATE)
            .unwrap()
            .process_to_vec(&tone(100, 0.5, offset / 250e3));
        for sample in &floats(&output)[1..] {
            assert!(
                (sample.re * 150e3 / offset - 1.0).abs() < 0.001,
                "{sample} at {offset} Hz"
            );
        }
    }
}

#[test]
fn a_deviation_beyond_the_rate_only_lowers_the_gain() {
    let mut demod = FmDemod::new(hz(500e3), RATE).unwrap();
    // A quarter of a turn is 62.5 kHz, an eighth of the deviation.
    assert_eq!(demod.process_sample(Complex::new(0_i16, 1000)), 2048);
}

fn a_sideband_modem_keeps_its_own_side_only<S: Width>() {
    let floor = if S::BITS == 16 { -60.0 } else { -80.0 };
    for (side, sign) in [(Side::Upper, 1.0), (Side::Lower, -1.0)] {
        for frequency in [300.0, 1000.0, 3000.0].map(|hertz| sign * hertz / 8e3) {
            let error = |output: Vec<C64>, ideal: Vec<C64>| {
                db(rms((400..800).map(|n| output[n] - ideal[n])) / 0.9)
            };
            let (real, iq) = (
                tone::<S>(1000, 0.9, frequency),
                tone::<Complex<S>>(1000, 0.9, frequency),
            );
            let (mut modulator, mut demod) = (
                sideband(SidebandMod::new, side),
                sideband(SidebandDemod::new, side),
            );
            assert!(error(aligned(&mut modulator, &real), floats(&iq)) < floor + 3.0);
            assert!(error(aligned(&mut demod, &iq), floats(&real)) < floor);
            assert!(
                error(
                    aligned(&mut demod, &tone(1000, 0.9, -frequency)),
                    vec![C64::default(); 800]
                ) < floor - 3.0
            );
        }
    }
}

fn synchronous_am_survives_a_faded_carrier<S: Width>() {
    let iq = make(8000, |n| {
        turn(0.4 + n * 20.0 / 8e3) * (0.2 + 0.6 * turn(n / 8.0).re)
    });
    let locked = SynchronousAmDemod::<S>::new(hz(50.0), SampleRate::khz(8))
        .unwrap()
        .process_to_vec(&iq);
    let envelope = EnvelopeDemod::<S>::new().process_to_vec(&iq);
    assert!(sinad(&floats(tail(&locked, 800)), 0.125).1 > 60.0);
    assert!(sinad(&floats(tail(&envelope, 800)), 0.125).1 < 10.0);
}
