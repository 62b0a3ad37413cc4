//! Receivers and transmitters of every mode, alone and back to back.

use std::f64::consts::TAU;

use volder_blocks::laws::{self, Probe};
use volder_blocks::prelude::*;
use volder_blocks::radio::*;

use crate::signals::*;

const AUDIO: SampleRate = SampleRate::khz(48);

crate::in_both_widths!(
    receivers_keep_the_laws,
    transmitters_keep_the_laws,
    every_mode_gives_back_its_audio_in_time,
    transmitters_make_what_the_textbook_says,
    a_carrier_of_12_lsb_demodulates,
    clipped_input_demodulates_cleanly,
    without_a_pilot_stereo_falls_back_to_mono,
    a_squelch_gives_silence_and_keeps_time,
    agc_evens_out_40_db,
    a_retuned_receiver_hears_the_other_station,
);

/// Evaluates `$body` with `$mode` as each of the mono modes, and `$name` as its name.
macro_rules! for_mono_modes {
    (|$name:pat_param, $mode:ident| $body:expr) => {
        for_mono_modes!(@each $name, $mode, $body,
            "nbfm" Fm::narrow(), "wbfm" Fm::broadcast(), "fm" Fm::flat(), "pm" Pm::new(), "envelope" Envelope::new(),
            "am" Am::new().with_agc(false), "sam" SynchronousAm::new().with_agc(false),
            "usb" Sideband::upper().with_agc(false), "lsb" Sideband::lower().with_agc(false), "cw" Cw::new().with_agc(false))
    };
    (@each $name:pat_param, $mode:ident, $body:expr, $($label:literal $value:expr),*) => {{
        $({ let ($name, $mode) = ($label, $value); $body; })*
    }};
}

fn receivers_keep_the_laws<S: Width>() {
    fn check<S: Width>(mode: impl Mode<Audio<S>: Probe>, iq: u32, audio: u32) {
        let receiver =
            Receiver::<S, _>::new(mode, hz(1234.5), SampleRate::hz(iq), SampleRate::hz(audio))
                .unwrap();
        laws::check(|| receiver.clone());
        laws::check(|| {
            receiver
                .clone()
                .with_engine(ShiftAdd::new())
                .with_squelch(Decibels::db(-30))
        });
    }
    check::<S>(Fm::narrow(), 96_000, 11_025);
    check::<S>(Fm::broadcast(), 1_024_000, 8000);
    check::<S>(Fm::flat(), 48_000, 48_000);
    check::<S>(StereoFm::new(), 400_000, 48_000);
    check::<S>(Pm::new(), 48_000, 48_000);
    check::<S>(Envelope::new(), 12_001, 8000);
    check::<S>(Am::new(), 48_000, 16_000);
    check::<S>(SynchronousAm::new(), 48_000, 16_000);
    check::<S>(Sideband::lower(), 12_001, 8000);
    check::<S>(Sideband::upper().with_agc(false), 48_000, 8000);
    check::<S>(Cw::new(), 8000, 8000);
}

fn transmitters_keep_the_laws<S: Width>() {
    fn check<S: Width>(mode: impl Mode<Audio<S>: Probe>, iq: u32) {
        let transmitter =
            Transmitter::<S, _>::new(mode, hz(1234.5), SampleRate::khz(16), SampleRate::hz(iq))
                .unwrap();
        laws::check(|| transmitter.clone());
        laws::check(|| transmitter.clone().with_engine(ShiftAdd::new()));
    }
    check::<S>(Fm::narrow(), 96_000);
    check::<S>(Fm::broadcast(), 200_000);
    check::<S>(StereoFm::new(), 256_000);
    check::<S>(Pm::new(), 16_000);
    check::<S>(Envelope::new(), 44_100);
    check::<S>(Am::new(), 48_000);
    check::<S>(Sideband::lower(), 12_001);
    check::<S>(Cw::new(), 16_000);
}

fn every_mode_gives_back_its_audio_in_time<S: Width>() {
    for (tune, iq_rate) in [(0.0, 240_000), (-300e3, 2_048_000)] {
        for_mono_modes!(|name, mode| {
            let (tone, iq_rate) = (800.0 / 48e3, SampleRate::hz(iq_rate));
            let offset = if name == "envelope" { 0.5 } else { 0.0 };
            // The flat modes cut at 21.6 kHz, so their sidebands must stay inside that.
            let audio: Vec<S> = make(14_400, |n| turn(tone * n) * 0.45 + offset);
            let iq = aligned(
                &mut Transmitter::new(mode, hz(tune), AUDIO, iq_rate).unwrap(),
                &audio,
            );
            let iq: Vec<Complex<S>> = iq.into_iter().map(quantise).collect();
            let heard = aligned(
                &mut Receiver::new(mode, hz(tune), iq_rate, AUDIO).unwrap(),
                &iq,
            );
            let (amplitude, sinad) = sinad(&heard[7200..9600], tone);
            let gain = if name.contains("fm") || name.contains("am") {
                0.5
            } else {
                1.0
            };
            // The DC blockers lead by up to 1.5°. A sample is 6°.
            assert!(
                size(amplitude / (0.45 * gain) - 1.0) < 0.03,
                "{name} at {iq_rate}: {amplitude}"
            );
            assert!(sinad > 60.0, "{name} at {iq_rate}: {sinad:.1} dB");
        });
    }
}

fn transmitters_make_what_the_textbook_says<S: Width>() {
    const TONE: f64 = 1e3 / 192e3;
    fn send<S: Width>(mode: impl Mode<Audio<S> = S>) -> Vec<C64> {
        let mut transmitter =
            Transmitter::<S, _>::new(mode, hz(24e3), AUDIO, SampleRate::khz(192)).unwrap();
        let iq = aligned(&mut transmitter, &tone(6000, 0.8, 4.0 * TONE));
        (9600..19_200)
            .map(|n| iq[n] * turn(-(n as f64) / 8.0))
            .collect()
    }
    let error = |iq: Vec<C64>, ideal: &dyn Fn(C64) -> C64| {
        db(rms(iq
            .iter()
            .enumerate()
            .map(|(n, x)| x - ideal(turn(TONE * n as f64) * 0.8))))
    };
    assert!(db(size(transform(&send::<S>(Sideband::upper()), -TONE)) / 9600.0 / 0.8) < -70.0);
    // An error of −60 dB is a gain within 0.01 dB.
    assert!(error(send::<S>(Sideband::upper()), &|audio| audio) < -60.0);
    assert!(error(send::<S>(Sideband::lower()), &|audio| audio.conj()) < -60.0);
    assert!(error(send::<S>(Am::new()), &|audio| (0.5 + 0.5 * audio.re).into()) < -60.0);
    assert!(error(send::<S>(Pm::new()), &|audio| turn(audio.re / 2.0) * 0.9) < -60.0);
    // FM's phase has a constant of integration.
    let iq = send::<S>(Fm::narrow());
    let start = iq[0];
    assert!(error(iq, &|audio| turn(5.0 * audio.im / TAU) * start) < -40.0);
}

fn a_carrier_of_12_lsb_demodulates<S: Width>() {
    // Rounding at each stage, against a carrier of 8 LSB inside, allows Q15 about 28 dB.
    let station = fm(0.1, 3e3 / 96e3, 1e3 / 96e3);
    let iq = make(19_200, |n| station(n) * 12.0 / 32768.0);
    let audio = Receiver::<S, _>::new(Fm::narrow(), hz(9600.0), SampleRate::khz(96), AUDIO)
        .unwrap()
        .process_to_vec(&iq);
    let (amplitude, sinad) = sinad(&floats(tail(&audio, 4800)), 1.0 / 48.0);
    assert!(
        (size(amplitude) - 0.3).abs() < 0.005 && sinad > 27.0,
        "{amplitude}, {sinad:.1} dB"
    );
}

fn clipped_input_demodulates_cleanly<S: Width>() {
    // Clipping puts its products at odd multiples of the station's frequency, outside the channel.
    let station = fm(0.03, 3e3 / 960e3, 1e3 / 960e3);
    let iq = make(192_000, |n| station(n) * 1.6);
    let audio = Receiver::<S, _>::new(Fm::narrow(), hz(28.8e3), SampleRate::khz(960), AUDIO)
        .unwrap()
        .process_to_vec(&iq);
    let sinad = sinad(&floats(tail(&audio, 4800)), 1.0 / 48.0).1;
    assert!(sinad > 50.0, "{sinad:.1} dB");

    let halved = Envelope::new().with_gain(Gain::ratio(1, 2));
    for rate in [AUDIO, SampleRate::khz(96)] {
        let audio = Receiver::new(halved, hz(0.0), rate, AUDIO)
            .unwrap()
            .process_to_vec(&[Complex::new(S::MIN, S::MIN); 2000]);
        assert!((floats(tail(&audio, 1))[0].re - 0.5_f64.sqrt()).abs() < 1e-4);
    }
}

fn without_a_pilot_stereo_falls_back_to_mono<S: Width>() {
    let rate = SampleRate::khz(288);
    let left: Vec<[S; 2]> = make(9600, |n| (0.8 * turn(n / 48.0).re).into());
    let mut iq = Transmitter::new(StereoFm::new(), hz(0.0), AUDIO, rate)
        .unwrap()
        .process_to_vec(&left);
    let mut receiver = Receiver::new(StereoFm::new(), hz(0.0), rate, AUDIO).unwrap();
    let audio = floats(tail(&receiver.process_to_vec(&iq), 2400));
    let [left, right] =
        [0, 1].map(|side| rms(audio.iter().map(|pair| [pair.re, pair.im][side].into())));
    assert!(
        receiver.is_stereo()
            && (left * 2_f64.sqrt() - 0.36).abs() < 0.005
            && db(left / right) > 45.0
    );

    iq = make(86_400, |n| fm(0.0, 75.0 / 288.0, 1.0 / 288.0)(n) * 0.9);
    let audio = receiver.process_to_vec(&iq);
    assert!(!receiver.is_stereo());
    assert!(
        floats(tail(&audio, 480))
            .iter()
            .all(|pair| (pair.re - pair.im).abs() < 1e-6)
    );
    let mono = floats(
        &tail(&audio, 480)
            .iter()
            .map(|pair| pair[0])
            .collect::<Vec<_>>(),
    );
    assert!((size(sinad(&mono, 1.0 / 48.0).0) - 0.477).abs() < 0.005);
}

fn a_squelch_gives_silence_and_keeps_time<S: Width>() {
    let (station, mut rng) = (
        fm(0.01, 3.0 / 96.0, 1.0 / 96.0),
        fastrand::Rng::with_seed(1),
    );
    let iq = make(57_600, |n| {
        let noise = C64::new(rng.f64() - 0.5, rng.f64() - 0.5) * 0.01;
        noise
            + station(n)
                * if (19_200.0..38_400.0).contains(&n) {
                    0.04
                } else {
                    0.0
                }
    });
    let receiver =
        Receiver::<S, _>::new(Fm::narrow(), hz(0.0), SampleRate::khz(96), AUDIO).unwrap();
    let audio = aligned(&mut receiver.clone().with_squelch(Decibels::db(-29)), &iq);
    assert!(
        audio[..9500]
            .iter()
            .chain(&audio[21_000..])
            .all(|sample| sample.re == 0.0)
    );
    assert!(sinad(&audio[14_400..19_200], 1.0 / 48.0).1 > 25.0);
    assert_eq!(
        rms(aligned(&mut receiver.with_squelch(Decibels::db(-27)), &iq)),
        0.0
    );
}

fn agc_evens_out_40_db<S: Width>() {
    for level in [0.9, 0.009] {
        let mut receiver = Receiver::<S, _>::new(
            Cw::new().with_pitch(hz(600.0)),
            hz(3e3),
            SampleRate::khz(12),
            AUDIO,
        )
        .unwrap();
        let audio = receiver.process_to_vec(&tone(12_000, level, 0.25));
        let (amplitude, sinad) = sinad(&floats(tail(&audio, 4800)), 600.0 / 48e3);
        assert!(
            db(size(amplitude) / 0.5).abs() < 1.0 && sinad > 45.0,
            "{amplitude}, {sinad:.1} dB"
        );
    }
}

fn a_retuned_receiver_hears_the_other_station<S: Width>() {
    let iq = make(19_200, |n| {
        (fm(0.25, 0.03, 1.0 / 96.0)(n) + fm(-0.25, 0.03, 2.0 / 96.0)(n)) * 0.45
    });
    let mut receiver =
        Receiver::<S, _>::new(Fm::narrow(), hz(0.0), SampleRate::khz(96), AUDIO).unwrap();
    for (tune, tone) in [(24e3, 1.0), (-24e3, 2.0)] {
        receiver.set_frequency(hz(tune)).unwrap();
        assert!(
            sinad(
                &floats(tail(&receiver.process_to_vec(&iq), 4800)),
                tone / 48.0
            )
            .1 > 55.0
        );
    }
    assert_eq!(
        receiver.set_frequency(hz(50e3)).unwrap_err().parameter(),
        "tune"
    );
    assert_eq!(receiver.frequency(), hz(-24e3));
}

#[test]
fn a_receiver_made_at_compile_time_gives_the_same_bits() {
    const IQ: SampleRate = SampleRate::khz(192);
    static FIXED: Result<Receiver<i16, Fm, Hybrid, 1024>, ParameterError> =
        Receiver::const_sized(Fm::narrow(), Frequency::khz(12), IQ, SampleRate::hz(11_025));
    let iq = make(9600, fm(0.0625, 0.02, 0.005));
    let mut usual =
        Receiver::new(Fm::narrow(), Frequency::khz(12), IQ, SampleRate::hz(11_025)).unwrap();
    assert_eq!(
        FIXED.clone().unwrap().process_to_vec(&iq),
        usual.process_to_vec(&iq)
    );
}

#[test]
fn an_impossible_setting_is_refused_by_name() {
    fn fault(mode: impl Mode, tune: f64) -> &'static str {
        Receiver::<i16, _>::new(mode, hz(tune), SampleRate::khz(96), AUDIO)
            .unwrap_err()
            .parameter()
    }
    assert_eq!(fault(Fm::narrow(), 48_001.0), "tune");
    assert_eq!(
        fault(Am::new().with_bandwidth(hz(96_001.0)), 0.0),
        "bandwidth"
    );
    assert_eq!(fault(Am::new().with_bandwidth(hz(-1.0)), 0.0), "bandwidth");
    assert_eq!(
        fault(Fm::narrow().with_deviation(hz(0.0)), 0.0),
        "deviation"
    );
    assert_eq!(fault(Cw::new().with_pitch(hz(24e3)), 0.0), "pitch");
    assert_eq!(
        fault(Fm::narrow().with_emphasis(Some(Duration::MAX)), 0.0),
        "deemphasis"
    );
    let error =
        Receiver::<i16, _, Hybrid, 100>::sized(Fm::narrow(), hz(0.0), AUDIO, AUDIO).unwrap_err();
    assert_eq!(error.parameter(), "capacity");
}

#[test]
fn no_rates_or_settings_panic() {
    let mut rng = fastrand::Rng::with_seed(5);
    let mut built = 0;
    for case in 0..150 {
        let mut anywhere = |decades: f64| 10_f64.powf(rng.f64() * decades);
        let iq = anywhere(9.1);
        let audio = SampleRate::hz((iq * anywhere(6.0) / 1e4) as u32);
        let width = hz(if case % 8 == 0 {
            anywhere(24.0) / 1e12
        } else {
            iq * 1.1 / anywhere(4.0)
        });
        let (iq, swing) = (SampleRate::hz(iq as u32), hz(anywhere(11.0)));
        let mut run = |made: Option<()>| built += usize::from(made.is_some());
        macro_rules! both {
            ($mode:expr) => {
                let mode = if case % 2 == 0 {
                    $mode.with_bandwidth(width)
                } else {
                    $mode
                };
                let (mut iq_room, mut audio_room) = (
                    [Complex::new(i32::MIN, i32::MAX); 200],
                    [Default::default(); 200],
                );
                run(Receiver::new(mode, hz(0.4), iq, audio)
                    .ok()
                    .map(|mut it| _ = it.process(&iq_room, &mut audio_room)));
                run(Transmitter::new(mode, hz(0.4), audio, iq)
                    .ok()
                    .map(|mut it| _ = it.process(&audio_room, &mut iq_room)));
                mode.iq_rate(swing, audio);
            };
        }
        for_mono_modes!(|_, mode| {
            both!(mode);
        });
        both!(StereoFm::new());
        both!(Fm::broadcast().with_deviation(swing));
        both!(Cw::new().with_pitch(swing));
    }
    assert!(built > 2000, "{built}");
}

#[test]
fn a_wide_sideband_still_rejects_the_other_one() {
    let (iq_rate, audio_rate) = (SampleRate::khz(96), SampleRate::khz(48));
    for width in [6100.0, 8e3, 19e3] {
        let mode = Sideband::upper().with_bandwidth(hz(width)).with_agc(false);
        let mut receiver = Receiver::<i32, _>::new(mode, hz(0.0), iq_rate, audio_rate).unwrap();
        let mut heard = |frequency: f64| {
            let audio = receiver.process_to_vec(&tone(24_000, 0.5, frequency / 96e3));
            rms(floats(tail(&audio, 4800)))
        };
        assert!(
            db(heard(300.0) / heard(-300.0)) > 70.0,
            "received, {width} wide"
        );

        let mut transmitter =
            Transmitter::<i32, _>::new(mode, hz(0.0), audio_rate, iq_rate).unwrap();
        let iq = transmitter.process_to_vec(&tone(12_000, 0.5, 300.0 / 48e3));
        let sent = |frequency: f64| size(transform(&floats(tail(&iq, 9600)), frequency / 96e3));
        assert!(db(sent(300.0) / sent(-300.0)) > 70.0, "sent, {width} wide");
    }
}

#[test]
fn a_receiver_made_at_the_centre_gains_its_headroom_when_it_is_retuned() {
    let rate = SampleRate::khz(48);
    let new = |tune| {
        let mode = Envelope::new().with_gain(Gain::ratio(1, 2));
        Receiver::<i16, _>::new(mode, hz(tune), rate, rate)
            .unwrap()
            .with_squelch(Decibels::db(1))
    };
    let (mut retuned, clipped) = (new(0.0), [Complex::new(i16::MAX, i16::MAX); 4000]);
    retuned.set_frequency(hz(1000.0)).unwrap();
    let heard = retuned.process_to_vec(&clipped);
    assert!(
        tail(&heard, 100)
            .iter()
            .all(|sample| sample.abs_diff(23_170) <= 2)
    );
    assert!(heard == new(1000.0).process_to_vec(&clipped));
}

#[test]
fn a_sideband_transmitter_never_sends_the_image_of_its_audio() {
    let iq_rate = SampleRate::khz(48);
    let wide = Sideband::upper().with_bandwidth(hz(6e3));
    let refused = Transmitter::<i32, _>::new(wide, hz(0.0), SampleRate::khz(8), iq_rate);
    assert_eq!(refused.unwrap_err().parameter(), "bandwidth");

    // The usual width shrinks to fit.
    let mut transmitter =
        Transmitter::<i32, _>::new(Sideband::upper(), hz(0.0), SampleRate::khz(5), iq_rate)
            .unwrap();
    let iq = floats(&transmitter.process_to_vec(&tone(2000, 0.5, 2200.0 / 5e3)));
    let sent = |frequency: f64| size(transform(tail(&iq, 9600), frequency / 48e3)) / 9600.0;
    assert!((sent(2200.0) - 0.5).abs() < 0.001 && db(sent(2800.0) / 0.5) < -70.0);
}

#[test]
fn a_narrow_receiver_that_gives_its_audio_in_bursts_keeps_the_laws() {
    let rate = SampleRate::khz(48);
    let receiver = Receiver::<i16, _>::new(Cw::new(), hz(0.0), rate, rate).unwrap();
    laws::check(|| receiver.clone());
}
