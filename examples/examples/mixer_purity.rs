//! Shifts a tone with a mixer, checks that it stays pure, and plots it to `mixer.svg`.

use volder_host::measure;
use volder_host::mixing::Mixer;
use volder_host::oscillators::IqNco;
use volder_host::plot::Plot;
use volder_host::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rate = SampleRate::khz(48);
    let nco = IqNco::new(Frequency::hz(997), rate)?;
    let mut chain = nco.then(Mixer::new(Frequency::hz(5002), rate)?);
    let shifted: Vec<Complex<i16>> = chain.samples().take(48_000).collect();

    let purity = measure::purity(&shifted, rate)?;
    purity.assert_frequency(5999.0, 0.01).assert_sfdr(110.0);
    println!("{purity}");

    Plot::purity(&purity)
        .with_title("Q15 mixer")
        .save("mixer.svg")?;
    println!("wrote mixer.svg");
    Ok(())
}
