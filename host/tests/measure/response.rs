use volder_host::measure::{TestTones, response};
use volder_host::mixing::{Mixer, RealToIq};
use volder_host::{Fraction, Progress};

use super::*;

/// y = (1 − pole) · x + pole · y, of which one output in `keep` is kept.
pub(crate) struct OnePole {
    pole: f64,
    keep: u64,
    state: (f64, u64),
}

pub(crate) fn one_pole(pole: f64, keep: u64) -> OnePole {
    OnePole {
        pole,
        keep,
        state: (0.0, 0),
    }
}

impl Block for OnePole {
    type In = f64;
    type Out = f64;

    fn process(&mut self, input: &[f64], output: &mut [f64]) -> Progress {
        let mut progress = Progress::default();
        while progress.consumed < input.len() && progress.produced < output.len() {
            let (y, count) = &mut self.state;
            *y = (1.0 - self.pole) * input[progress.consumed] + self.pole * *y;
            output[progress.produced] = *y;
            progress.produced += usize::from(*count % self.keep == 0);
            progress.consumed += 1;
            *count += 1;
        }
        progress
    }

    fn reset(&mut self) {
        self.state = (0.0, 0);
    }

    fn ratio(&self) -> Fraction {
        Fraction::new(1, self.keep)
    }
}

fn assert_matches_formula(pole: f64, keep: u64, sweep: &TestTones) {
    for point in response(&mut one_pole(pole, keep), sweep, RATE)
        .unwrap()
        .points
    {
        let (sin, cos) = (TAU * point.frequency_hz / 48e3).sin_cos();
        let denominator = Complex::new(1.0 - pole * cos, pole * sin);
        let gain = (1.0 - pole) / denominator;
        let delay = (pole * cos - pole * pole) / denominator.norm_sqr();
        assert_near(point.gain_db, 10.0 * gain.norm_sqr().log10(), 1e-4);
        assert_near(
            point.phase_degrees,
            gain.im.atan2(gain.re).to_degrees(),
            1e-3,
        );
        assert_near(
            point.group_delay_samples,
            delay,
            1e-3 * delay.abs().max(1.0),
        );
    }
}

#[test]
fn a_recursive_filter_matches_its_formula_from_dc_to_half_the_rate() {
    assert_matches_formula(0.9, 1, &TestTones::linear(0.0, 24e3, 25));
}

#[test]
fn a_filter_that_rings_far_longer_than_the_burst_matches_its_formula() {
    assert_matches_formula(0.9999, 1, &TestTones::logarithmic(0.1, 1000.0, 5));
}

#[test]
fn a_decimator_is_read_where_its_tones_alias_to() {
    assert_matches_formula(0.9, 5, &TestTones::at([1000.0, 7000.0, 20_500.0]));
}

#[test]
fn a_mixer_is_flat_and_has_no_delay_at_its_shifted_frequency() {
    let sweep = TestTones::at([3000.0, 20_000.0]).with_shift(7000.0);
    let mut iq = Mixer::<i16>::new(Frequency::khz(7), RATE).unwrap();
    let mut real = RealToIq::<i32>::new(Frequency::khz(7), RATE).unwrap();
    for (found, gain) in [
        (response(&mut iq, &sweep, RATE), 0.0),
        (response(&mut real, &sweep, RATE), -6.02),
    ] {
        for point in found.unwrap().points {
            assert_near(point.gain_db, gain, 0.001);
            assert_near(point.group_delay_samples, 0.0, 0.02);
        }
    }
}

#[test]
fn an_impossible_sweep_is_refused() {
    for sweep in [
        TestTones::at([]),
        TestTones::at([24_001.0]),
        TestTones::at([-1.0]),
        TestTones::at([f64::NAN]),
        TestTones::logarithmic(0.0, 100.0, 3),
        TestTones::at([100.0]).with_level(3.0),
    ] {
        assert!(
            response(&mut one_pole(0.5, 1), &sweep, RATE).is_err(),
            "{sweep:?}"
        );
    }
}
