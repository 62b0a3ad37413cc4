use volder_host::measure::{MeasureError, intermodulation};

use super::*;

fn bent_tones() -> Vec<f64> {
    let input = tones(&[(5000.3, -20.0), (5700.9, -20.0)], 9600);
    input
        .iter()
        .map(|x| x + 1e-3 * x * x + 1e-2 * x * x * x)
        .collect()
}

#[test]
fn a_polynomial_gives_the_products_that_its_coefficients_predict() {
    let found = intermodulation(&bent_tones(), RATE).unwrap();
    assert_near(found.tones[0].frequency_hz, 5000.3, 0.001);
    assert_near(found.tones[1].level_dbfs, -20.0, 0.01);
    assert_near(found.imd2_db, 20.0 * (1e-3 * 0.1_f64).log10(), 0.01);
    assert_near(found.imd3_db, 20.0 * (0.75 * 1e-2 * 0.01_f64).log10(), 0.01);
    let lower = found
        .products
        .iter()
        .find(|p| p.multiples == [2, -1])
        .unwrap();
    assert_near(lower.frequency_hz, 4299.7, 0.01);
    assert!(
        found
            .products
            .iter()
            .all(|p| p.order() <= 3 || p.level_dbc < -200.0)
    );
}

#[test]
fn compression_of_an_iq_signal_gives_third_order_products_only() {
    let input = iq_tones(&[(-3000.3, -20.0), (1700.9, -20.0)], 9600);
    let bent: Vec<_> = input
        .iter()
        .map(|z| z * (1.0 - 0.01 * z.norm_sqr()))
        .collect();
    let found = intermodulation(&bent, RATE).unwrap();
    assert_near(found.imd3_db, -80.0, 0.01);
    assert!(found.imd2_db < -200.0);
}

#[test]
fn fewer_than_two_tones_get_an_error() {
    let one = tones(&[(997.0, 0.0)], 9600);
    assert_eq!(intermodulation(&one, RATE), Err(MeasureError::NoSecondTone));
    assert_eq!(
        intermodulation(&[0_i16; 9600], RATE),
        Err(MeasureError::Silent)
    );
    assert_eq!(
        intermodulation(&noise(0.1, 9600, 1), RATE),
        Err(MeasureError::NoTone)
    );
}

#[test]
#[should_panic(expected = "is -80.00 dBc, above -90 dBc")]
fn a_failed_assertion_names_the_product() {
    intermodulation(&bent_tones(), RATE)
        .unwrap()
        .assert_imd(-79.0)
        .assert_imd(-90.0);
}
