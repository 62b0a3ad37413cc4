use volder_host::flow::from_fn;
use volder_host::measure::{Mask, Spectrum, TestTones, response, spectrum};

use super::*;

fn tone_and_spur() -> Spectrum {
    spectrum(&iq_tones(&[(1000.0, -10.0), (-7012.5, -70.0)], 9600), RATE).unwrap()
}

#[test]
fn lines_and_bands_read_their_constructed_power() {
    let lines = tone_and_spur();
    assert_near(lines.level_dbfs(-7012.5), -70.0, 0.001);
    assert_near(lines.band_power_dbfs(..), -10.0, 0.001);
    let floor = spectrum(&noise(0.01, 400_000, 3), RATE).unwrap();
    // Half of the band holds half of the noise, and a full-scale sine has a power of ½.
    assert_near(floor.band_power_dbfs(..12e3), -40.0, 0.1);
}

#[test]
#[should_panic(expected = "the line at -7012.5 Hz is -70.00 dBFS, above the limit of -70.10 dBFS")]
fn a_broken_mask_names_the_spur() {
    let mask = |dbc| {
        Mask::new()
            .at_most(..500.0, dbc)
            .at_least(.., -0.1)
            .relative_to(-10.0)
    };
    tone_and_spur()
        .assert_within(&mask(-59.9))
        .assert_within(&mask(-60.1));
}

#[test]
#[should_panic(expected = "nothing was measured from 30000 to inf Hz")]
fn a_limit_outside_the_band_cannot_pass_unnoticed() {
    tone_and_spur().assert_within(&Mask::new().at_most(30e3.., -60.0));
}

#[test]
#[should_panic(expected = "the gain at 100.0 Hz is -6.02 dB, below the limit of -6.00 dB")]
fn a_response_is_held_to_its_lower_limit() {
    let found = response(
        &mut from_fn(|x: f64| x / 2.0),
        &TestTones::at([100.0]),
        RATE,
    )
    .unwrap();
    found.assert_within(&Mask::new().at_least(.., -6.1).at_most(.., -6.0));
    found.assert_within(&Mask::new().at_least(.., -6.0));
}
