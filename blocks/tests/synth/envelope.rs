use volder_blocks::oscillators::Nco;
use volder_blocks::prelude::*;
use volder_blocks::synth::Adsr;

use crate::{RATE, assert_near, largest_step, ms, real, take};

#[test]
fn stages_from_1_ms_to_30_s_follow_their_curves_and_end_on_time() {
    for time in [1, 7, 100, 30_000] {
        let length = 48 * time as usize;
        let mut envelope =
            Adsr::<i32>::new(ms(time), ms(time), Gain::ratio(1, 4), ms(time), RATE).unwrap();
        let follows = |envelope: &mut Adsr<i32>, curve: fn(f64) -> f64| {
            let stage = take(envelope, length);
            for (n, &level) in stage.iter().enumerate() {
                assert_near(level, curve((n + 1) as f64 / length as f64), 0.005);
            }
            assert_near(stage[length - 1], curve(1.0), 1e-9);
            assert!(stage.is_sorted() || stage.iter().rev().is_sorted());
        };
        envelope.press();
        follows(&mut envelope, |t| t);
        follows(&mut envelope, |t| 0.25 + 0.75 * (1.0 - t).powi(4));
        follows(&mut envelope, |_| 0.25);
        envelope.release();
        assert!(envelope.is_active());
        follows(&mut envelope, |t| 0.25 * (1.0 - t).powi(4));
        assert!(!envelope.is_active());
        assert_eq!(envelope.next_sample(), 0);
        assert_eq!(envelope.release_time(), ms(time));
    }
}

#[test]
fn a_retrigger_in_the_release_makes_no_step_over_0_02() {
    for released_for in (0..4800).step_by(37) {
        let nco = Nco::<i16>::new(Frequency::hz(220), RATE).unwrap();
        let mut nco = nco.with_amplitude(Gain::ratio(1, 2));
        let mut envelope = Adsr::new(ms(10), ms(10), Gain::UNITY, ms(100), RATE).unwrap();
        let mut signal = Vec::new();
        for (pressed, length) in [(true, 1000), (false, released_for), (true, 1000)] {
            if pressed {
                envelope.press();
            } else {
                envelope.release();
            }
            signal.extend(nco.samples().take(length).map(|x| real(envelope.apply(x))));
        }
        assert!(largest_step(&signal) < 0.02);
    }
}

#[test]
fn no_order_of_presses_and_releases_outruns_the_shortest_stage() {
    let mut rng = fastrand::Rng::with_seed(6);
    let instant = Duration::ZERO;
    let mut envelope = Adsr::<i16>::new(instant, instant, Gain::ZERO, instant, RATE).unwrap();
    let mut signal = vec![0.0];
    for _ in 0..3000 {
        match rng.u8(..3) {
            0 => envelope.press(),
            1 => envelope.release(),
            _ => envelope.set_sustain(Gain::ratio(rng.u32(..=4), 4)).unwrap(),
        }
        signal.extend(take(&mut envelope, rng.usize(..200)));
    }
    // (1 − t)⁴ starts with a slope of 4, and 1 ms is 48 samples.
    assert!(largest_step(&signal) <= 4.0 / 48.0);
    assert!(signal.iter().all(|&level| level >= 0.0));
}

#[test]
fn a_held_note_ramps_to_a_new_sustain() {
    let mut envelope = Adsr::<i16>::new(ms(1), ms(1), Gain::UNITY, ms(1), RATE).unwrap();
    envelope.press();
    take(&mut envelope, 200);
    envelope.set_sustain(Gain::ratio(1, 4)).unwrap();
    let signal = take(&mut envelope, 480);
    assert!(largest_step(&signal) < 0.004);
    assert_eq!(signal[479], 0.25);
}

#[test]
fn a_decay_to_nothing_ends_the_note() {
    let mut envelope = Adsr::<i16>::new(ms(1), ms(1), Gain::ZERO, ms(1), RATE).unwrap();
    envelope.press();
    take(&mut envelope, 95);
    assert!(envelope.is_active());
    take(&mut envelope, 1);
    assert!(!envelope.is_active());
}

#[test]
fn impossible_settings_are_named() {
    let fault = |decay, sustain| Adsr::<i16>::new(ms(1), decay, sustain, ms(1), RATE).unwrap_err();
    assert_eq!(fault(ms(30_001), Gain::UNITY).parameter(), "decay");
    assert_eq!(fault(Duration::MAX, Gain::UNITY).parameter(), "decay");
    assert_eq!(fault(ms(1), Gain::db(1)).parameter(), "sustain");
}
