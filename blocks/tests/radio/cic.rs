use std::f64::consts::PI;

use volder_blocks::filters::{CicDecimator, CicInterpolator};
use volder_blocks::laws;
use volder_blocks::prelude::*;

use crate::signals::*;

crate::in_both_widths!(
    cic_filters_keep_the_laws,
    a_full_scale_constant_settles_to_itself,
    the_droop_is_that_of_the_formula_until_it_is_compensated,
);

fn cic_filters_keep_the_laws<S: Width>() {
    laws::check(|| CicDecimator::<S>::new(10, 4).unwrap());
    laws::check(|| {
        CicDecimator::<Complex<S>>::new(7, 5)
            .unwrap()
            .with_droop_compensation()
    });
    laws::check(|| CicInterpolator::<S>::new(10, 4).unwrap());
    laws::check(|| {
        CicInterpolator::<[S; 2]>::new(3, 6)
            .unwrap()
            .with_droop_compensation()
    });
}

fn a_full_scale_constant_settles_to_itself<S: Width>() {
    for (factor, level) in [10, 1000, 3000]
        .into_iter()
        .flat_map(|factor| [(factor, S::MAX), (factor, S::MIN)])
    {
        let settles =
            |output: Vec<S>| output[output.len() - 1].to_i32().abs_diff(level.to_i32()) <= 1;
        let (mut down, mut up) = (
            CicDecimator::new(factor, 4).unwrap(),
            CicInterpolator::new(factor, 4).unwrap(),
        );
        let long = vec![level; 15 * factor as usize];
        assert!(settles(down.process_to_vec(&long)) && settles(up.process_to_vec(&long[..15])));
        assert!(settles(
            down.with_droop_compensation().process_to_vec(&long)
        ));
        assert!(settles(
            up.with_droop_compensation().process_to_vec(&long[..15])
        ));
    }
}

fn the_droop_is_that_of_the_formula_until_it_is_compensated<S: Width>() {
    for (factor, stages, frequency) in [(2, 3, 0.2), (10, 4, 0.1), (10, 4, 0.2), (50, 6, 0.2)] {
        let r = f64::from(factor);
        let droop =
            db((PI * frequency).sin() / (r * (PI * frequency / r).sin())) * f64::from(stages);
        let down = CicDecimator::<Complex<S>>::new(factor, stages).unwrap();
        let up = CicInterpolator::<Complex<S>>::new(factor, stages).unwrap();
        let (fast, slow) = (
            tone(100 * factor as usize, 0.5, frequency / r),
            tone(100, 0.5, frequency),
        );
        for (mut block, input, step, expected, tolerance) in [
            (down.clone().boxed(), &fast, frequency, droop, 0.005),
            (
                down.with_droop_compensation().boxed(),
                &fast,
                frequency,
                0.0,
                0.1,
            ),
            (up.clone().boxed(), &slow, frequency / r, droop, 0.005),
            (
                up.with_droop_compensation().boxed(),
                &slow,
                frequency / r,
                0.0,
                0.1,
            ),
        ] {
            let output = floats(&block.process_to_vec(input));
            let half = output.len() / 2;
            let gain = db(size(transform(&output[half..], step)) / half as f64 / 0.5);
            assert!(
                (gain - expected).abs() < tolerance,
                "{factor}, {stages}: {gain} dB, not {expected}"
            );
        }
    }
}

#[test]
fn a_gain_beyond_the_registers_is_refused() {
    assert_eq!(
        CicDecimator::<i16>::new(4000, 4).unwrap_err().parameter(),
        "factor"
    );
    assert_eq!(
        CicInterpolator::<i16>::new(0, 1).unwrap_err().parameter(),
        "factor"
    );
    assert_eq!(
        CicDecimator::<i16>::new(2, 7).unwrap_err().parameter(),
        "stages"
    );
}
