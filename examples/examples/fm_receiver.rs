//! A narrow-FM receiver, built as a chain. `radio::Receiver` is the ready-made one.

use volder_host::filters::{DcBlocker, Resampler};
use volder_host::modems::FmDemod;
use volder_host::oscillators::Nco;
use volder_host::radio::{DownConverter, Fm, Transmitter};
use volder_host::{io, measure, prelude::*};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [iq_rate, channel_rate, audio_rate] = [240, 30, 8].map(SampleRate::khz);
    let station = Frequency::khz(50);

    // Two seconds of something to listen to. `io::read` would give a recording instead.
    let transmitter = Transmitter::new(Fm::narrow(), station, audio_rate, iq_rate)?;
    let mut air = Nco::new(Frequency::hz(997), audio_rate)?.then(transmitter);
    let iq: Vec<Complex<i16>> = air.samples().take(480_000).collect();

    let mut receiver = DownConverter::new(station, Frequency::khz(20), iq_rate, channel_rate)?
        .then(FmDemod::new(Frequency::khz(5), channel_rate)?)
        .then(Resampler::new(channel_rate, audio_rate)?)
        .then(DcBlocker::new(Frequency::hz(20), audio_rate)?);
    let audio = receiver.process_to_vec(&iq);

    io::write("fm.wav", &audio, audio_rate)?;
    println!(
        "wrote fm.wav\n{}",
        measure::purity(&audio[4000..], audio_rate)?
    );
    Ok(())
}
