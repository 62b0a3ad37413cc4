use volder_blocks::filters::{ComplexBandPass, Decimator, Fir, FirSpec, Hilbert, Interpolator};
use volder_blocks::laws::{self, Probe};
use volder_blocks::prelude::*;

use crate::signals::*;

const RATE: SampleRate = SampleRate::khz(48);

crate::in_both_widths!(
    every_fir_block_keeps_the_laws,
    every_accepted_specification_is_met_as_built,
    a_decimated_or_interpolated_tone_lines_up_with_the_input,
    a_complex_band_pass_keeps_only_its_own_side,
    the_hilbert_filter_drops_negative_frequencies,
    capacity_never_changes_the_output,
);

fn voice() -> FirSpec {
    FirSpec::low_pass(hz(4000.0), hz(2000.0), Decibels::db(60), RATE).unwrap()
}

/// The impulse response. The impulse is −1, which loses no bit of a tap under 1.
fn impulse_response<B: Block<In: Probe, Out: Probe>>(mut block: B) -> Vec<C64> {
    let length = 2 * block.delay().samples().ceil() as usize + 2;
    let impulse = make(length, |n| C64::from(if n == 0.0 { -1.0 } else { 0.0 }));
    floats(&block.process_to_vec(&impulse))
        .iter()
        .map(|h| -h)
        .collect()
}

/// The gain at `frequency`, in decibels, of a block that keeps the rate.
fn gain<B: Block<In: Probe, Out: Probe>>(block: &mut B, frequency: f64, seen_at: f64) -> f64 {
    let settled = 2 * block.delay().samples().ceil() as usize;
    block.reset();
    let output = floats(&block.process_to_vec(&tone(settled + 480, 0.9, frequency / 48e3)));
    db(size(transform(&output[settled..], seen_at / 48e3)) / 480.0 / 0.9)
}

fn every_fir_block_keeps_the_laws<S: Width>() {
    let taps: Vec<S> = [0.5, -0.25, 0.125]
        .map(|tap| quantise(C64::from(tap)))
        .into();
    let sixty = Decibels::db(60);
    laws::check_one_to_one(|| Fir::<S>::new(voice()).unwrap());
    laws::check_one_to_one(|| Fir::<[S; 2], 32>::sized(&taps[..]).unwrap());
    laws::check(|| Decimator::<Complex<S>>::new(5, voice()).unwrap());
    laws::check(|| Decimator::<S, 16>::sized(40, &taps[..]).unwrap());
    laws::check(|| Interpolator::<Complex<S>>::new(4, voice()).unwrap());
    laws::check(|| Interpolator::<S>::new(3, &[S::MAX; 4]).unwrap());
    laws::check_one_to_one(|| Hilbert::<S>::new(hz(2000.0), sixty, RATE).unwrap());
    laws::check_one_to_one(|| {
        ComplexBandPass::<S>::new(hz(-3e3), hz(9e3), hz(3e3), sixty, RATE).unwrap()
    });
}

fn every_accepted_specification_is_met_as_built<S: Width>() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut accepted = 0;
    for case in 0..900 {
        let attenuation = rng.i16(20..=if S::BITS == 16 { 80 } else { 140 });
        let transition = 100.0 * f64::from(rng.u32(10..50));
        let low = transition / 2.0 + 100.0 * f64::from(rng.u32(1..70));
        let high = low + transition + 100.0 * f64::from(rng.u32(0..60));
        let (width, depth) = (hz(transition), Decibels::db(attenuation));
        let (spec, passband) = match case % 3 {
            0 => (FirSpec::low_pass(hz(high), width, depth, RATE), -1e9..high),
            1 => (FirSpec::high_pass(hz(low), width, depth, RATE), low..1e9),
            _ => (
                FirSpec::band_pass(hz(low), hz(high), width, depth, RATE),
                low..high,
            ),
        };
        let mut fir = match Fir::<Complex<S>>::new(spec.unwrap()) {
            Ok(fir) => fir,
            Err(error) => {
                assert!(error.parameter() == "attenuation" && S::BITS == 16 && attenuation > 55);
                continue;
            }
        };
        accepted += 1;
        let edges = [passband.start, passband.end];
        let near_edges = edges.into_iter().flat_map(|edge| {
            (0..4).flat_map(move |k| {
                [-1.0, 1.0].map(|side| edge + side * (transition / 2.0 + 100.0 * f64::from(k)))
            })
        });
        for frequency in near_edges.chain((0..=24).map(|k| 1000.0 * f64::from(k))) {
            if !(0.0..=24e3).contains(&frequency)
                || edges
                    .iter()
                    .any(|edge| (edge - frequency).abs() < transition / 2.0)
            {
                continue;
            }
            let gain = gain(&mut fir, frequency, frequency);
            // Normalising DC moves the ripple to one side, which can double it.
            let error = if passband.contains(&frequency) {
                db((10_f64.powf(gain / 20.0) - 1.0).abs() / 2.0)
            } else {
                gain
            };
            assert!(
                error <= -f64::from(attenuation),
                "case {case}: {error:.1} dB at {frequency} Hz, asked for {attenuation}"
            );
        }
    }
    assert!(accepted > 700);
}

fn a_decimated_or_interpolated_tone_lines_up_with_the_input<S: Width>() {
    let error = |output: Vec<C64>, frequency: f64| {
        db(rms(output
            .iter()
            .enumerate()
            .skip(200)
            .map(|(m, y)| y - turn(frequency * m as f64) * 0.9)))
    };
    for factor in 2..=4 {
        let low = 0.02 * f64::from(factor);
        let mut down = Decimator::<Complex<S>>::new(factor, voice()).unwrap();
        assert!(error(aligned(&mut down, &tone(2000, 0.9, 0.02)), low) < -60.0);
        let mut up = Interpolator::<Complex<S>>::new(factor, voice()).unwrap();
        assert!(error(aligned(&mut up, &tone(500, 0.9, low)), 0.02) < -60.0);
    }
}

fn a_complex_band_pass_keeps_only_its_own_side<S: Width>() {
    let mut filter =
        ComplexBandPass::<S>::new(hz(-9e3), hz(-2e3), hz(2e3), Decibels::db(66), RATE).unwrap();
    for frequency in (-24..24).map(|k| 1000.0 * f64::from(k)) {
        let gain = gain(&mut filter, frequency, frequency);
        if (-8e3..=-3e3).contains(&frequency) {
            assert!(gain.abs() < 0.01, "{gain} dB at {frequency} Hz");
        } else if frequency <= -10e3 || frequency >= -1e3 {
            assert!(gain < -66.0, "{gain} dB at {frequency} Hz");
        }
    }
}

fn the_hilbert_filter_drops_negative_frequencies<S: Width>() {
    let attenuation = if S::BITS == 16 { 66 } else { 130 };
    let mut filter = Hilbert::<S>::new(hz(1000.0), Decibels::db(attenuation), RATE).unwrap();
    for frequency in (1..24).map(|k| 1000.0 * f64::from(k)) {
        assert!(gain(&mut filter, frequency, frequency).abs() < 0.01);
        assert!(gain(&mut filter, frequency, -frequency) < -f64::from(attenuation));
    }
    let input: Vec<S> = tone(1000, 0.9, 0.123);
    filter.reset();
    let output = aligned(&mut filter, &input);
    let errors = output
        .iter()
        .zip(floats(&input))
        .map(|(y, x)| C64::from(y.re - x.re));
    assert!(rms(errors) < 1e-8, "I is the input");
}

fn capacity_never_changes_the_output<S: Width>() {
    let input: Vec<S> = tone(3000, 0.9, 0.05);
    let message = Decimator::<S, 10>::sized(3, voice())
        .unwrap_err()
        .to_string();
    assert_eq!(
        message,
        "capacity is too small for the filters (222 needed)"
    );
    assert_eq!(
        Decimator::<S, 222>::sized(3, voice())
            .unwrap()
            .process_to_vec(&input),
        Decimator::new(3, voice()).unwrap().process_to_vec(&input)
    );
}

#[test]
fn a_sum_of_products_saturates() {
    assert_eq!(
        Fir::new(&[i16::MIN; 2])
            .unwrap()
            .process_to_vec(&[i16::MIN; 2])[1],
        i16::MAX
    );
    assert_eq!(
        Fir::new(&[i32::MIN; 2])
            .unwrap()
            .process_to_vec(&[i32::MIN; 2])[1],
        i32::MAX
    );
    let corner = Complex::new(i16::MIN, i16::MIN);
    assert_eq!(
        Fir::new(&[i16::MIN; 2])
            .unwrap()
            .process_to_vec(&[corner; 2])[1]
            .im,
        i16::MAX
    );
}

#[test]
fn given_taps_are_the_impulse_response() {
    let taps = [100_i16, -200, 300, 400, 500];
    let impulse = [i16::MIN, 0, 0, 0, 0];
    assert_eq!(
        Fir::new(&taps).unwrap().process_to_vec(&impulse),
        taps.map(|tap| -tap)
    );
    assert_eq!(
        Decimator::new(2, &taps).unwrap().process_to_vec(&impulse),
        [-100, -300, -500]
    );
    assert_eq!(
        Interpolator::new(3, &taps)
            .unwrap()
            .process_to_vec(&impulse)[..5],
        taps.map(|tap| -tap)
    );
}

#[test]
fn every_other_tap_of_a_half_band_filter_is_zero() {
    let spec = FirSpec::half_band(hz(9000.0), Decibels::db(60), RATE).unwrap();
    let fir = Fir::<i16>::new(spec).unwrap();
    let centre = fir.delay().samples().round() as usize;
    let taps = impulse_response(fir);
    assert!((taps[centre].re - 0.5).abs() < 1e-3);
    for offset in 1..=centre {
        assert_eq!(taps[centre - offset], taps[centre + offset]);
        assert!(offset % 2 == 1 || taps[centre + offset].re == 0.0);
    }
}

#[test]
fn an_impossible_filter_is_refused_by_name() {
    let low_pass = |cutoff, transition, attenuation| {
        FirSpec::low_pass(hz(cutoff), hz(transition), Decibels::db(attenuation), RATE)
    };
    let build = |spec: Result<FirSpec, _>| spec.and_then(Fir::<i16>::new).unwrap_err().parameter();
    assert_eq!(build(low_pass(24e3, 1e3, 60)), "cutoff");
    assert_eq!(build(low_pass(-1e30, 1e3, 60)), "cutoff");
    assert_eq!(build(low_pass(4e3, 0.0, 60)), "transition");
    assert_eq!(build(low_pass(4e3, 1e3, 100)), "attenuation");
    assert_eq!(build(low_pass(4e3, 1e-6, 60)), "filter");
    assert_eq!(
        Decimator::<i16>::new(0, voice()).unwrap_err().parameter(),
        "factor"
    );
    assert_eq!(
        Interpolator::<i16>::new(7, voice())
            .unwrap_err()
            .parameter(),
        "cutoff"
    );
    assert_eq!(Fir::<i16>::new(&[]).unwrap_err().parameter(), "taps");
}

#[test]
fn a_retuned_filter_goes_on_as_if_it_had_been_made_so() {
    let spec = |khz, transition| {
        let (cutoff, transition) = (Frequency::khz(khz), Frequency::khz(transition));
        FirSpec::low_pass(cutoff, transition, Decibels::db(60), SampleRate::khz(48)).unwrap()
    };
    let mut rng = fastrand::Rng::with_seed(9);
    let noise: Vec<i16> = (0..1001).map(|_| rng.i16(..) / 2).collect();
    let [mut retuned, mut made] = [5, 3].map(|khz| Decimator::new(4, spec(khz, 2)).unwrap());
    assert_ne!(retuned.process_to_vec(&noise), made.process_to_vec(&noise));

    retuned.set_response(spec(3, 2)).unwrap();
    assert_eq!(
        retuned.set_response(spec(4, 1)).unwrap_err().parameter(),
        "specification"
    );
    assert_eq!(retuned.process_to_vec(&noise), made.process_to_vec(&noise));
    assert_eq!(
        Decimator::<i16>::new(20, spec(4, 2))
            .unwrap_err()
            .parameter(),
        "cutoff"
    );
    assert!(
        Fir::<i16>::new(&[1; 200])
            .unwrap()
            .set_response(spec(3, 2))
            .is_err()
    );
}

#[test]
fn the_attenuation_is_met_where_a_skirt_meets_its_mirror_image() {
    let mut rng = fastrand::Rng::with_seed(9);
    for _ in 0..300 {
        let (attenuation, transition) = (rng.i16(20..=140), f64::from(rng.u32(400..5000)));
        let margin = transition * (0.501 + rng.f64().powi(2));
        let (low, high, width, depth) = (
            hz(margin),
            hz(24e3 - margin),
            hz(transition),
            Decibels::db(attenuation),
        );
        for (spec, ends) in [
            (
                FirSpec::band_pass(low, high, width, depth, RATE),
                &[0.0, 0.5][..],
            ),
            (FirSpec::high_pass(low, width, depth, RATE), &[0.0]),
            (FirSpec::low_pass(high, width, depth, RATE), &[0.5]),
        ] {
            let taps = impulse_response(Fir::<i32>::new(spec.unwrap()).unwrap());
            for &frequency in ends {
                let level = db(size(transform(&taps, frequency)));
                assert!(
                    level <= -f64::from(attenuation),
                    "{level:.1} dB, asked for {attenuation}, {margin} from the end"
                );
            }
        }
    }
}

#[test]
fn a_long_high_pass_has_unity_gain_at_half_the_rate() {
    let spec = FirSpec::high_pass(hz(7857.0), hz(263.0), Decibels::db(139), RATE).unwrap();
    let taps = impulse_response(Fir::<i32>::new(spec).unwrap());
    let error = db((size(transform(&taps, 0.5)) - 1.0).abs());
    assert!(error < -139.0, "{error:.1} dB");
}
