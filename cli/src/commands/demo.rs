//! `volder demo`.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use volder_host::flow::Sum;
use volder_host::level::Amplifier;
use volder_host::oscillators::Nco;
use volder_host::plot::Plot;
use volder_host::prelude::*;
use volder_host::radio::{Fm, Receiver, Transmitter};
use volder_host::synth::{FmVoice, Synth};
use volder_host::{io, measure};

use crate::error::{Error, Result};
use crate::report;

const AUDIO_RATE: SampleRate = SampleRate::khz(48);
const IQ_RATE: SampleRate = SampleRate::khz(960);
const STATION: Frequency = Frequency::khz(200);
const INTERFERER: Frequency = Frequency::khz(-200);

/// Transmit a tune on FM beside an interferer, receive it, and measure the link
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  volder demo")]
pub(crate) struct Args {
    /// The folder for the IQ, the audio and a plot of the spectrum
    #[arg(value_name = "DIR", default_value = "volder-demo", value_hint = ValueHint::DirPath)]
    folder: PathBuf,
}

pub(crate) fn run(Args { folder }: Args) -> Result {
    let failed = |path: &Path, error: &dyn std::fmt::Display| {
        Error::failed(format_args!("{}: {error}", path.display()))
    };
    std::fs::create_dir_all(&folder).map_err(|error| {
        failed(
            &folder,
            &format_args!("{error}; name a folder that can be written"),
        )
    })?;
    let [iq_file, audio_file, plot_file] =
        ["iq.wav", "audio.wav", "spectrum.png"].map(|name| folder.join(name));

    let iq = broadcast(&tune()?)?;
    io::write(&iq_file, &iq, IQ_RATE)?;
    io::write(&audio_file, &receive(&iq)?, AUDIO_RATE)?;
    let spectrum = measure::spectrum(&iq, IQ_RATE).map_err(Error::failed)?;
    Plot::spectrum(&spectrum)
        .with_title("Two FM stations")
        .with_marker(STATION.to_hz_f64(), "the tune")
        .with_marker(INTERFERER.to_hz_f64(), "the interferer")
        .save(&plot_file)
        .map_err(Error::failed)?;

    let test_tone = Nco::new(Frequency::hz(997), AUDIO_RATE)?
        .samples()
        .take(72_000)
        .collect::<Vec<_>>();
    // The first half second holds the filters' start.
    let heard = receive(&broadcast(&test_tone)?)?;
    let purity = measure::purity(&heard[24_000..], AUDIO_RATE).map_err(Error::failed)?;

    let [iq_file, audio_file, plot_file] =
        [&iq_file, &audio_file, &plot_file].map(|path| path.display());
    report::print(format_args!(
        "Sent a tune on broadcast FM, 400 kHz from a station 10 dB stronger, and received it, all in
16-bit fixed point.

  {audio_file}: the tune as received
  {iq_file}: both stations, as IQ
  {plot_file}: their spectrum

A test tone over the same link:

{purity}

To hear the other station:

  volder demod {iq_file} --mode wbfm --tune -200k -o other.wav"
    ))
}

/// A few bars on the electric piano.
fn tune() -> Result<Vec<i16>> {
    const EIGHTH: usize = 9600;
    let mut synth: Synth<FmVoice<i16>, 8> =
        Synth::new(FmVoice::electric_piano(AUDIO_RATE)?, AUDIO_RATE)?;
    let mut audio = Vec::new();
    for (key, eighths) in [
        (67, 1),
        (72, 1),
        (76, 1),
        (79, 2),
        (77, 1),
        (76, 1),
        (74, 2),
        (72, 4),
    ] {
        synth.note_on(key, 127);
        audio.extend(synth.samples().take(eighths * EIGHTH));
        synth.note_off(key);
    }
    audio.extend(synth.samples().take(2 * EIGHTH));
    Ok(audio)
}

/// `audio` on the station, beside a steady hum on the interferer.
fn broadcast(audio: &[i16]) -> Result<Vec<Complex<i16>>> {
    let transmitter = |tune, level| {
        Transmitter::new(Fm::broadcast(), tune, AUDIO_RATE, IQ_RATE)
            .map(|station| station.then(Amplifier::new(Gain::db(level))))
    };
    let wanted = transmitter(STATION, -13)?.process_to_vec(audio);
    let mut interferer =
        Nco::new(Frequency::hz(220), AUDIO_RATE)?.then(transmitter(INTERFERER, -3)?);
    let pairs: Vec<_> = wanted
        .into_iter()
        .zip(interferer.samples())
        .map(Into::into)
        .collect();
    Ok(Sum::new().process_to_vec(&pairs))
}

fn receive(iq: &[Complex<i16>]) -> Result<Vec<i16>> {
    Ok(Receiver::new(Fm::broadcast(), STATION, IQ_RATE, AUDIO_RATE)?.process_to_vec(iq))
}
