//! Listens to the default sound input for two seconds, and says what pitch it heard.

use volder_host::filters::Resampler;
use volder_host::measure::PurityMeter;
use volder_host::prelude::*;
use volder_host::sound::Device;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // No note of an instrument is above 5 kHz, so the chain drops the rest.
    let (rate, low_rate) = (SampleRate::khz(48), SampleRate::khz(12));
    let mut chain: Resampler<i32> = Resampler::new(rate, low_rate)?;

    let mut meter = PurityMeter::new(low_rate);
    Device::default().record(&mut chain, Duration::from_secs(2), rate, |run| {
        meter.push(run)
    })?;

    let note = meter.finish()?;
    println!(
        "{:.1} Hz at {:.1} dBFS",
        note.fundamental_hz, note.level_dbfs
    );
    Ok(())
}
