//! Plays two seconds of A on the default sound output.

use volder_host::oscillators::Nco;
use volder_host::prelude::*;
use volder_host::sound::Device;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rate = SampleRate::khz(48);
    let mut tone: Nco<i16> = Nco::new(Frequency::hz(440), rate)?.with_amplitude(Gain::ratio(1, 4));

    let dropouts = Device::default().play(&mut tone, Duration::from_secs(2), rate)?;
    if !dropouts.is_empty() {
        eprintln!("{dropouts}");
    }
    Ok(())
}
