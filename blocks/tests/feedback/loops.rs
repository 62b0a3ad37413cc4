use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use volder_blocks::laws::{self, Probe};
use volder_blocks::loops::{Costas, LockIn, PhaseUnwrapper, Pll};
use volder_blocks::prelude::*;

use crate::signals::{
    RATE, assert_near, noise, polar, quantise, quantise_iq, radians, value, value_iq,
};

const CENTRE: Frequency = Frequency::khz(1);
const BANDWIDTH: Frequency = Frequency::hz(50);

fn signal<S: Sample>(length: usize, f: impl FnMut(usize) -> Complex<f64>) -> Vec<Complex<S>> {
    (0..length).map(f).map(quantise_iq).collect()
}

fn pll<S: Sample>() -> Pll<S> {
    Pll::new(CENTRE, BANDWIDTH, RATE).unwrap()
}

fn phases<S: Sample>(pll: &mut Pll<S>, input: &[Complex<S>]) -> Vec<Phase> {
    let mut phases = vec![Phase::ZERO; input.len()];
    assert_eq!(pll.track(input, &mut phases).produced, input.len());
    phases
}

/// How far each phase is ahead of a tone of `hertz`, in radians.
fn errors(phases: &[Phase], hertz: f64) -> Vec<f64> {
    let error = |(n, &phase): (usize, &Phase)| phase - Phase::radians_f64(radians(hertz, n));
    phases
        .iter()
        .enumerate()
        .map(error)
        .map(Phase::to_radians_f64)
        .collect()
}

fn rms(values: &[f64]) -> f64 {
    (values.iter().map(|x| x * x).sum::<f64>() / values.len() as f64).sqrt()
}

fn keep_the_laws<S: Sample + Probe, E: Engine<S> + Copy>(engine: E) {
    for bandwidth in [Frequency::hz(3), Frequency::hz(2400)] {
        let pll = Pll::new(RATE.nyquist(), bandwidth, RATE).unwrap();
        laws::check_one_to_one(|| pll.clone().with_range(RATE.nyquist()).with_engine(engine));
        for make in [Costas::bpsk, Costas::qpsk] {
            laws::check_one_to_one(|| make(CENTRE, bandwidth, RATE).unwrap().with_engine(engine));
        }
    }
    let lock_in = LockIn::new(CENTRE, Duration::from_micros(100), RATE).unwrap();
    laws::check_one_to_one(|| lock_in.clone().with_engine(engine));
}

#[test]
fn loops_keep_the_laws() {
    keep_the_laws::<i16, _>(Hybrid);
    keep_the_laws::<i32, _>(Hybrid);
    keep_the_laws::<i16, _>(ShiftAdd::new());
    keep_the_laws::<i32, _>(ShiftAdd::new());
    laws::check_one_to_one(PhaseUnwrapper::new);
}

fn pulls_in<S: Sample>(amplitude: f64) {
    for hertz in [605.0, 980.0, 1000.0, 1395.0] {
        let input = signal::<S>(24_000, |n| polar(amplitude, radians(hertz, n)) * -1.0);
        let mut pll = pll();
        pll.process_to_vec(&input[..9600]);
        assert!(pll.is_locked(), "{hertz} Hz at {amplitude}");
        let last = value_iq(*pll.process_to_vec(&input[9600..]).last().unwrap());
        assert_near(last.re / amplitude, 1.0, 0.05);
        assert_near(pll.frequency().to_hz_f64(), hertz, 0.05);
    }
}

#[test]
fn the_pll_pulls_in_eight_bandwidths_at_any_level() {
    pulls_in::<i16>(0.99);
    pulls_in::<i16>(0.001);
    pulls_in::<i32>(0.99);
    pulls_in::<i32>(1e-7);
}

#[test]
fn the_noise_bandwidth_is_the_one_asked_for_at_any_level() {
    for (amplitude, hertz) in [(0.9, 50.0), (1e-5, 50.0), (0.9, 5.0), (0.9, 1000.0)] {
        // The answer to a phase step is the integral of the impulse response.
        let input = signal::<i32>(48_000, |n| polar(amplitude, 0.1 + radians(1000.0, n)));
        let mut pll = Pll::new(CENTRE, Frequency::hz_f64(hertz), RATE).unwrap();
        let step = errors(&phases(&mut pll, &input), 1000.0);
        let energy: f64 = step.windows(2).map(|w| ((w[1] - w[0]) / 0.1).powi(2)).sum();
        assert_near(energy * 24_000.0 / hertz, 1.0, 0.1);
    }
}

#[test]
fn the_pll_holds_a_carrier_under_noise_with_the_jitter_of_theory() {
    let mut rng = Rng::with_seed(8);
    let input = signal::<i16>(200_000, |n| {
        polar(0.05, radians(1100.0, n)) + noise(&mut rng, 0.1)
    });
    let mut pll = pll();
    let jitter = rms(&errors(&phases(&mut pll, &input), 1100.0)[48_000..]);
    assert!(pll.is_locked());
    assert_near(jitter / (4.0 * 50.0 / 48_000.0_f64).sqrt(), 1.0, 0.2);
}

#[test]
fn noise_silence_and_distant_tones_never_show_lock() {
    let mut rng = Rng::with_seed(9);
    let mut inputs = vec![
        signal::<i16>(100_000, |_| noise(&mut rng, 0.2)),
        vec![Complex::ZERO; 9600],
    ];
    for hertz in [4200.0, 7300.0, 9000.0, 12_345.0] {
        inputs.push(signal(48_000, |n| polar(0.5, radians(hertz, n))));
    }
    for (index, input) in inputs.iter().enumerate() {
        let mut pll = pll();
        let mut costas = Costas::qpsk(CENTRE, BANDWIDTH, RATE).unwrap();
        for run in input.chunks(100) {
            pll.process_to_vec(run);
            assert!(!pll.is_locked(), "input {index}");
            // A tone is a valid QPSK signal at four frequencies, so only the first two apply.
            if index < 2 {
                costas.process_to_vec(run);
                assert!(!costas.is_locked(), "input {index}");
            }
        }
    }
}

#[test]
fn the_lock_drops_in_silence_and_the_frequency_is_held() {
    let mut pll = pll::<i16>();
    pll.process_to_vec(&signal(24_000, |n| polar(0.5, radians(1100.0, n))));
    pll.process_to_vec(&[Complex::ZERO; 3 * 960]);
    assert!(!pll.is_locked());
    assert_near(pll.frequency().to_hz_f64(), 1100.0, 0.01);
}

#[test]
fn the_lock_drops_when_only_weak_noise_is_left() {
    let (mut pll, mut rng) = (pll::<i16>(), Rng::with_seed(13));
    pll.process_to_vec(&signal(24_000, |n| polar(0.5, radians(1100.0, n))));
    pll.process_to_vec(&signal(8 * 960, |_| noise(&mut rng, 0.003)));
    assert!(!pll.is_locked());
}

#[test]
fn the_range_limits_how_far_a_drifting_carrier_is_followed() {
    // From 1000 Hz up by 500 Hz a second.
    let sweep = signal::<i16>(96_000, |n| {
        polar(0.5, radians(1000.0 + n as f64 / 192.0, n))
    });
    let (mut near, mut far) = (pll(), pll().with_range(Frequency::khz(2)));
    near.process_to_vec(&sweep);
    far.process_to_vec(&sweep);
    assert!(far.is_locked() && !near.is_locked());
    assert_near(far.frequency().to_hz_f64(), 2000.0, 10.0);
    assert!(near.frequency() <= Frequency::hz(1400));
    far.set_frequency(CENTRE).unwrap();
    assert!(!far.is_locked() && far.frequency() == CENTRE);
}

#[test]
fn the_real_part_is_synchronous_am_even_when_overmodulated() {
    let envelope = |n| 0.3 * (1.0 + 1.5 * radians(300.0, n).cos());
    let input = signal::<i16>(48_000, |n| polar(envelope(n), 2.0 + radians(1020.0, n)));
    let output = pll().process_to_vec(&input);
    for (n, sample) in output.iter().enumerate().skip(24_000) {
        assert_near(value(sample.re), envelope(n), 1e-4);
    }
}

#[test]
fn a_pilot_is_found_in_a_real_multiplex() {
    // At five times the test rate: a pilot 2 Hz high, under loud audio and its subcarrier.
    let pilot = 19_002.0 / 5.0;
    let input = signal::<i16>(240_000, |n| {
        let (audio, phase) = (0.45 * radians(200.0, n).sin(), radians(pilot, n));
        (audio * (1.0 + (2.0 * phase).sin()) + 0.09 * phase.cos()).into()
    });
    let mut pll = Pll::new(Frequency::khz(19), Frequency::hz(20), SampleRate::khz(240)).unwrap();
    let error = rms(&errors(&phases(&mut pll, &input), pilot)[120_000..]);
    assert!(pll.is_locked());
    assert!(error.to_degrees() < 0.5, "{}°", error.to_degrees());
}

fn recovers_symbols<S: Sample>(points: u32, amplitude: f64) {
    const SAMPLES: usize = 8;
    let mut rng = Rng::with_seed(10);
    let (spacing, first) = (
        TAU / f64::from(points),
        if points == 4 { PI / 4.0 } else { 0.0 },
    );
    let symbols: Vec<_> = (0..=4000)
        .map(|_| polar(amplitude, first + spacing * f64::from(rng.u32(..points))))
        .collect();
    let input = signal::<S>(4000 * SAMPLES, |n| {
        let blend = (1.0 - (PI * (n % SAMPLES) as f64 / SAMPLES as f64).cos()) / 2.0;
        let shaped = symbols[n / SAMPLES] * (1.0 - blend) + symbols[n / SAMPLES + 1] * blend;
        shaped * polar(1.0, 1.0 + radians(1300.0, n)) + noise(&mut rng, amplitude / 10.0)
    });
    let make = if points == 2 {
        Costas::bpsk
    } else {
        Costas::qpsk
    };
    let mut costas = make(CENTRE, BANDWIDTH, RATE).unwrap();
    let output = costas.process_to_vec(&input);
    assert!(costas.is_locked(), "{points} points at {amplitude}");
    assert_near(costas.frequency().to_hz_f64(), 1300.0, 2.0);
    let turn = |k: usize| {
        let ratio = value_iq(output[k * SAMPLES]) / symbols[k];
        ((ratio.im.atan2(ratio.re) / spacing).round() as i32).rem_euclid(points as i32)
    };
    assert!((2000..4000).all(|k| turn(k) == turn(2000)));
}

#[test]
fn the_costas_loop_recovers_shaped_noisy_symbols_at_any_level() {
    for points in [2, 4] {
        recovers_symbols::<i16>(points, 0.7);
        recovers_symbols::<i16>(points, 0.002);
        recovers_symbols::<i32>(points, 0.7);
        recovers_symbols::<i32>(points, 1e-6);
    }
}

#[test]
fn the_lock_in_reads_amplitude_and_phase_beside_a_stronger_tone() {
    let mut lock_in = LockIn::new(CENTRE, Duration::from_millis(50), RATE).unwrap();
    let input: Vec<i32> = (0..48_000)
        .map(|n| quantise(1e-3 * (radians(1000.0, n) + 0.5).cos() + 0.9 * radians(5000.0, n).cos()))
        .collect();
    let found = value_iq(lock_in.process_to_vec(&input)[47_999]);
    assert!((found - polar(1e-3, 0.5)).norm_sqr().sqrt() < 1e-6);
}

#[test]
fn the_lock_in_finds_a_tenth_of_an_lsb_under_noise() {
    let (mut rng, lsb) = (Rng::with_seed(11), value(1_i16));
    let mut lock_in = LockIn::new(CENTRE, Duration::from_secs(1), RATE).unwrap();
    let input: Vec<i16> = (0..400_000)
        .map(|n| quantise(lsb * (0.1 * radians(1000.0, n).cos() + noise(&mut rng, 1.0).re)))
        .collect();
    let found = value_iq(lock_in.process_to_vec(&input)[399_999]);
    assert_near(found.re / lsb, 0.1, 0.01);
}

#[test]
fn the_unwrapper_follows_a_random_walk_exactly() {
    let (mut rng, mut total) = (Rng::with_seed(12), 0_i64);
    let mut unwrapper = PhaseUnwrapper::new();
    for _ in 0..10_000 {
        total += i64::from(rng.i32(..));
        let unwrapped = unwrapper.process_sample(Phase::from_bits(total as u32));
        assert_eq!(unwrapped.to_bits(), total);
    }
}

#[test]
fn an_impossible_loop_is_refused_by_name() {
    for hertz in [-50.0, 0.0, 0.004, 2401.0, 1e6] {
        let error = Pll::<i16>::new(CENTRE, Frequency::hz_f64(hertz), RATE).unwrap_err();
        assert_eq!(error.parameter(), "loop bandwidth");
    }
    let error = Costas::<i16>::bpsk(Frequency::khz(25), BANDWIDTH, RATE).unwrap_err();
    assert_eq!(error.parameter(), "frequency");
}
