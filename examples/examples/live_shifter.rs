//! Shifts what the microphone hears up by 200 Hz and plays it. Wear headphones.
//!
//! It runs for the seconds given as its argument, or until Ctrl-C.

use volder_host::prelude::*;
use volder_host::sound::Device;
use volder_host::synth::FrequencyShifter;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let duration = match std::env::args().nth(1) {
        Some(seconds) => Duration::try_from_secs_f64(seconds.parse()?)?,
        None => Duration::MAX,
    };
    let rate = SampleRate::khz(48);
    let (shift, lowest) = (Frequency::hz(200), Frequency::hz(100));
    let mut shifter: FrequencyShifter<i32> = FrequencyShifter::new(shift, lowest, rate)?;

    let card = Device::default();
    let dropouts = card.pass_through(&mut shifter, &card, duration, rate)?;
    if !dropouts.is_empty() {
        eprintln!("{dropouts}");
    }
    Ok(())
}
