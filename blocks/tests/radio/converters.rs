use volder_blocks::laws;
use volder_blocks::prelude::*;
use volder_blocks::radio::{DownConverter, UpConverter};

use crate::signals::*;

/// The higher rate, the lower rate and the bandwidth.
const PLANS: [(u32, u32, f64); 5] = [
    (2_048_000, 44_100, 30e3),
    (12_001, 8000, 3e3),
    (2_400_000, 300_000, 200e3),
    (192_000, 48_000, 500.0),
    (48_000, 48_000, 10e3),
];

crate::in_both_widths!(
    converters_keep_the_laws,
    a_converted_tone_has_the_right_frequency_phase_and_time,
    what_lies_outside_the_channel_is_rejected,
    a_down_converter_has_headroom_for_clipped_input,
    what_would_alias_onto_the_channel_is_rejected_at_any_tuning,
    a_retune_falls_on_the_same_sample_at_any_capacity,
    retuned_and_reset_equals_new,
    nothing_folds_into_the_edges_of_a_wide_channel,
);

fn floor<S: Width>() -> f64 {
    if S::BITS == 16 { -70.0 } else { -125.0 }
}

fn converters_keep_the_laws<S: Width>() {
    let (high, low) = (SampleRate::hz(50_001), SampleRate::khz(8));
    let down = DownConverter::<S>::new(hz(777.0), hz(3e3), high, low).unwrap();
    let up = UpConverter::<S>::new(hz(777.0), None, low, high).unwrap();
    laws::check(|| down.clone());
    laws::check(|| up.clone());
    laws::check(|| down.clone().with_engine(ShiftAdd::new()));
    laws::check(|| up.clone().with_engine(ShiftAdd::new()));
    laws::check(|| DownConverter::<S>::new(hz(777.0), None, low, low).unwrap());
}

fn a_converted_tone_has_the_right_frequency_phase_and_time<S: Width>() {
    for (high, low, width) in PLANS {
        let (fast, slow) = (SampleRate::hz(high), SampleRate::hz(low));
        let (high, low, tune, edge) = (
            f64::from(high),
            f64::from(low),
            -0.21 * f64::from(high),
            width / 2.0,
        );
        let error = |output: Vec<C64>, frequency: f64| {
            let ideal = |m: usize| turn(0.25 + frequency * m as f64) * 0.9;
            db(rms(
                (output.len() / 2..output.len()).map(|m| output[m] - ideal(m))
            ))
        };
        let mut down = DownConverter::<S>::new(hz(tune), hz(width), fast, slow)
            .unwrap()
            .with_phase(Phase::QUARTER);
        let output = aligned(
            &mut down,
            &tone((300.0 * high / width) as usize, 0.9, (tune + edge) / high),
        );
        assert!(
            error(output, edge / low) < floor::<S>() + 10.0,
            "down from {high} to {low}"
        );
        let mut up = UpConverter::<S>::new(hz(tune), hz(width), slow, fast)
            .unwrap()
            .with_phase(Phase::QUARTER);
        let output = aligned(
            &mut up,
            &tone((300.0 * low / width) as usize, 0.9, edge / low),
        );
        assert!(
            error(output, (tune + edge) / high) < floor::<S>() + 10.0,
            "up from {low} to {high}"
        );
    }
}

fn what_lies_outside_the_channel_is_rejected<S: Width>() {
    for (high, low, width) in PLANS {
        let mut down = DownConverter::<S>::new(
            hz(100.0),
            hz(width),
            SampleRate::hz(high),
            SampleRate::hz(low),
        )
        .unwrap();
        let (high, edge) = (f64::from(high), 0.75 * width / f64::from(high));
        for step in 0..20 {
            let frequency = 100.0 / high + edge * (0.5 / edge).powf(f64::from(step) / 19.0);
            let output =
                floats(&down.process_to_vec(&tone((120.0 / edge) as usize, 0.9, frequency)));
            let level = db(rms(output[output.len() * 3 / 4..].iter().copied()) / 0.9);
            assert!(
                level < floor::<S>(),
                "{high} to {low}: {level:.1} dB at {frequency}"
            );
        }
    }
}

fn a_down_converter_has_headroom_for_clipped_input<S: Width>() {
    // A square wave on each of I and Q, whose fundamental is 1.3 and lies at 45°.
    let corners = make(4000, |n| turn((n + 0.5) / 8.0) * 9.0);
    let expected = transform(&floats::<Complex<S>>(&corners), 0.125) / 4000.0 * turn(1.0 / 16.0);
    let mut down =
        DownConverter::<S>::new(hz(6e3), hz(2e3), SampleRate::khz(48), SampleRate::khz(8))
            .unwrap()
            .with_phase(Phase::degrees_f64(22.5));
    assert!(
        size(expected) > 1.3
            && size(floats(tail(&down.process_to_vec(&corners), 1))[0] - expected) < 2e-4
    );
}

/// The first filters have taps that depend on the tuning, and each folds one band onto the channel.
fn what_would_alias_onto_the_channel_is_rejected_at_any_tuning<S: Width>() {
    let (high, low) = (SampleRate::khz(1024), SampleRate::khz(32));
    for width in [7e3, 28e3] {
        let mut down = DownConverter::<S>::new(hz(0.0), hz(width), high, low).unwrap();
        for tune in [0.0, 1234.0, 128e3, -256e3, 333_333.0, -511e3] {
            down.set_frequency(hz(tune)).unwrap();
            for image in [512e3, 256e3, -128e3, 64e3, -32e3] {
                for offset in (-4..=4).map(|step| f64::from(step) * width * 0.1875) {
                    let frequency = (tune + image + offset) / 1024e3;
                    // Nearer than this, a signal is within the channel's own transition.
                    if (image + offset).abs() < 0.75 * width {
                        continue;
                    }
                    let input = tone(12_000, 0.9, frequency);
                    let output = floats(&down.process_to_vec(&input));
                    let level = db(rms(output[output.len() * 3 / 4..].iter().copied()) / 0.9);
                    assert!(
                        level < floor::<S>(),
                        "{level:.1} dB at {image} + {offset} from {tune}, {width} wide"
                    );
                }
            }
        }
    }
}

fn a_retune_falls_on_the_same_sample_at_any_capacity<S: Width>() {
    let (high, low) = (SampleRate::khz(960), SampleRate::khz(48));
    let input = tone::<Complex<S>>(6000, 0.9, 0.1);
    macro_rules! heard {
        ($capacity:literal) => {{
            let mut down =
                DownConverter::<S, Hybrid, $capacity>::sized(hz(96e3), hz(9e3), high, low).unwrap();
            let mut output = vec![Complex::default(); 300];
            for (index, (input, output)) in input.chunks(400).zip(output.chunks_mut(20)).enumerate()
            {
                let progress = down.process(input, output);
                assert_eq!((progress.consumed, progress.produced), (400, 20));
                down.set_frequency(hz(96e3 + 150.0 * index as f64)).unwrap();
            }
            output
        }};
    }
    assert_eq!(heard!(1500), heard!(30_000));
}

fn retuned_and_reset_equals_new<S: Width>() {
    let (high, low) = (SampleRate::khz(384), SampleRate::khz(48));
    let input = tone::<Complex<S>>(2000, 0.9, 0.26);
    macro_rules! compare {
        ($block:ident, $from:expr, $to:expr) => {
            let new = |tune| {
                $block::<S>::new(hz(tune), None, $from, $to)
                    .unwrap()
                    .with_phase(Phase::QUARTER)
            };
            let mut retuned = new(-7e3);
            retuned.process_to_vec(&input[..333]);
            retuned.set_frequency(hz(99_001.0)).unwrap();
            retuned.reset();
            assert!(retuned.process_to_vec(&input) == new(99_001.0).process_to_vec(&input));
        };
    }
    compare!(DownConverter, high, low);
    compare!(UpConverter, low, high);
}

fn nothing_folds_into_the_edges_of_a_wide_channel<S: Width>() {
    let (high, low) = (SampleRate::khz(240), SampleRate::khz(48));
    let mut down = DownConverter::<S>::new(hz(0.0), hz(40e3), high, low).unwrap();
    for frequency in [24.1e3, -25e3, 27e3] {
        let output = down.process_to_vec(&tone(6000, 0.9, frequency / 240e3));
        assert!(
            db(rms(floats(tail(&output, 300))) / 0.9) < floor::<S>(),
            "{frequency}"
        );
    }
}
