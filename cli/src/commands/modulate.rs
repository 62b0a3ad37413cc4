//! `volder mod`.

use volder_host::io::SampleType;
use volder_host::prelude::*;
use volder_host::radio::{Mode, Transmitter};

use super::modes::{AnyBlock, AnyMode, ModeOptions};
use crate::arithmetic::{AnyEngine, Arithmetic, Job};
use crate::error::{Error, Result};
use crate::input::{Input, InputOptions};
use crate::output::OutputOptions;
use crate::report;
use crate::stream::Stream;

/// Transmit audio as one station of an IQ signal
#[derive(Debug, clap::Args)]
#[command(
    after_help = "The output is cs16, at the lowest multiple of the input's rate that holds the station,
unless OUT's name or an option says otherwise.

Examples:
  volder mod speech.wav --mode usb --tune 5k -o usb.wav
  volder mod song.wav --mode wbfm --stereo --tune 300k --out-rate 2.4M -o station_2.4Msps.cu8"
)]
pub(crate) struct Args {
    #[command(flatten)]
    mode: ModeOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    arithmetic: Arithmetic,
}

pub(crate) fn run(args: Args) -> Result {
    let mode = args.mode.mode(None)?;
    let input = args.input.open()?;
    args.arithmetic
        .run(input.precision(), Transmission { input, mode, args })
}

struct Transmission {
    input: Input,
    mode: AnyMode,
    args: Args,
}

impl Job for Transmission {
    fn run<S: Sample, E: AnyEngine<S>>(self, engine: E) -> Result {
        let Self { input, mode, args } = self;
        let iq: Stream<Complex<S>> = match mode {
            AnyMode::Stereo(mode) => args.transmit(input.stereo()?, mode, engine),
            AnyMode::Fm(mode) => args.transmit(input.mono()?, mode, engine),
            AnyMode::Pm(mode) => args.transmit(input.mono()?, mode, engine),
            AnyMode::Envelope(mode) => args.transmit(input.mono()?, mode, engine),
            AnyMode::Am(mode) => args.transmit(input.mono()?, mode, engine),
            AnyMode::SynchronousAm(mode) => args.transmit(input.mono()?, mode, engine),
            AnyMode::Sideband(mode) => args.transmit(input.mono()?, mode, engine),
            AnyMode::Cw(mode) => args.transmit(input.mono()?, mode, engine),
        }?;
        iq.write(&args.output, SampleType::CS16)
    }
}

impl Args {
    fn transmit<S: Sample, E: AnyEngine<S>, M: Mode + 'static>(
        &self,
        audio: Stream<M::Audio<S>>,
        mode: M,
        engine: E,
    ) -> Result<Stream<Complex<S>>> {
        let (tune, asked) = (self.mode.tune, self.output.out_rate);
        let iq_rate = asked.unwrap_or_else(|| mode.iq_rate(tune, audio.rate()));
        if iq_rate.check().is_err() {
            return Err(Error::usage(
                "--tune and --bandwidth need an IQ rate above 1 GHz; bring the station nearer the centre",
            ));
        }
        let transmitter = Transmitter::new(mode, tune, audio.rate(), iq_rate)?.with_engine(engine);
        if asked.is_none() {
            report::note(format_args!(
                "the IQ rate is {iq_rate}; --out-rate sets another"
            ));
        }
        Ok(audio.through(Box::new(transmitter) as AnyBlock<_, _>))
    }
}
