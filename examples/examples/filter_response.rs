//! Holds a filter to a mask, and plots its gain and group delay to `filter.png`.

use volder_host::filters::{Fir, FirSpec};
use volder_host::measure::{self, Mask, TestTones};
use volder_host::plot::Plot;
use volder_host::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rate = SampleRate::khz(48);
    let spec = FirSpec::low_pass(Frequency::khz(4), Frequency::khz(2), Decibels::db(60), rate)?;
    let mut filter: Fir<i32> = Fir::new(spec)?;

    let response = measure::response(&mut filter, &TestTones::linear(0.0, 24e3, 800), rate)?;
    let mask = Mask::new()
        .at_least(..3000.0, -0.1)
        .at_most(5000.0.., -60.0);
    response.assert_within(&mask);

    let plot = Plot::response(&response).with_mask(&mask);
    plot.with_title("4 kHz low-pass").save("filter.png")?;
    println!("wrote filter.png");
    Ok(())
}
