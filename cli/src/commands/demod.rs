//! `volder demod`.

use clap::ValueEnum;
use volder_host::io::SampleType;
use volder_host::level::{Agc, IqBalance};
use volder_host::prelude::*;
use volder_host::radio::{Mode, Receiver};

use super::modes::{AnyBlock, AnyMode, ModeOptions};
use crate::arithmetic::{AnyEngine, Arithmetic, Job};
use crate::error::{Error, Result};
use crate::input::{Input, InputOptions};
use crate::output::OutputOptions;
use crate::parse;
use crate::stream::Stream;

/// Receive one station of an IQ recording or stream, as audio
#[derive(Debug, clap::Args)]
#[command(
    after_help = "The output is s16 at 48k unless OUT's name or an option says otherwise.

Examples:
  volder demod voice_280k.cu8 --mode nbfm --tune 30.27k -o voice.wav
  volder demod band.wav --mode usb --tune -2.5k -o speech.wav
  rtl_sdr -f 99.7M -s 2.4M - | volder demod - --format cu8 --rate 2.4M --mode wbfm --stereo --tune 300k -o audio:"
)]
pub(crate) struct Args {
    #[command(flatten)]
    mode: ModeOptions,

    /// Hold the level steady [default: on for am, sam, usb, lsb and cw]
    #[arg(
        long,
        value_name = "on|off",
        hide_possible_values = true,
        ignore_case = true
    )]
    agc: Option<Switch>,

    /// Write silence while the channel's power is below this level, such as -40
    #[arg(long, value_name = "DBFS", value_parser = parse::decibels)]
    squelch: Option<Decibels>,

    #[command(flatten)]
    balance: Balance,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    arithmetic: Arithmetic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Switch {
    On,
    Off,
}

/// The option that `demod` and `mix` share.
#[derive(Clone, Copy, Debug, clap::Args)]
pub(super) struct Balance {
    /// Correct unequal gain and phase of I and Q, which mirror each signal about the centre
    #[arg(long)]
    iq_balance: bool,
}

impl Balance {
    /// The input as IQ, corrected if that was asked for.
    pub(super) fn read<S: Sample>(self, input: Input) -> Result<Stream<Complex<S>>> {
        let stream = input.iq()?;
        if !self.iq_balance {
            return Ok(stream);
        }
        // Half a second, or at a very high rate as long as the block allows.
        let averaging = (Duration::from_secs(50_000_000) / stream.rate().to_hz())
            .min(Duration::from_millis(500));
        let balance = IqBalance::new(averaging, stream.rate())?;
        Ok(stream.through(balance))
    }
}

pub(crate) fn run(args: Args) -> Result {
    let mode = args.mode.mode(args.agc.map(|agc| agc == Switch::On))?;
    // Clipped IQ has a power of 3 dBFS.
    if args.squelch.is_some_and(|level| level > Decibels::db(3)) {
        return Err(Error::usage(
            "--squelch is above any signal; give a level below full scale, such as -40",
        ));
    }
    let input = args.input.open()?;
    args.arithmetic
        .run(input.precision(), Reception { input, mode, args })
}

const FM: &str =
    "if that is the noise of an empty channel, set --squelch, or else raise --deviation";

struct Reception {
    input: Input,
    mode: AnyMode,
    args: Args,
}

impl Job for Reception {
    fn run<S: Sample, E: AnyEngine<S>>(self, engine: E) -> Result {
        let Self { input, mode, args } = self;
        let iq = args.balance.read::<S>(input)?;
        let agc = args.agc == Some(Switch::On);
        match mode {
            AnyMode::Stereo(mode) => args.write(args.receive(iq, mode, engine)?.cured_by(FM), agc),
            AnyMode::Fm(mode) => args.write(args.receive(iq, mode, engine)?.cured_by(FM), agc),
            AnyMode::Pm(mode) => args.write(args.receive(iq, mode, engine)?, agc),
            AnyMode::Envelope(mode) => args.write(args.receive(iq, mode, engine)?, agc),
            AnyMode::Am(mode) => args.write(args.receive(iq, mode, engine)?, false),
            AnyMode::SynchronousAm(mode) => args.write(args.receive(iq, mode, engine)?, false),
            AnyMode::Sideband(mode) => args.write(args.receive(iq, mode, engine)?, false),
            AnyMode::Cw(mode) => args.write(args.receive(iq, mode, engine)?, false),
        }
    }
}

impl Args {
    fn receive<S: Sample, E: AnyEngine<S>, M: Mode + 'static>(
        &self,
        iq: Stream<Complex<S>>,
        mode: M,
        engine: E,
    ) -> Result<Stream<M::Audio<S>>> {
        let audio_rate = self.output.out_rate.unwrap_or(SampleRate::khz(48));
        let mut receiver =
            Receiver::new(mode, self.mode.tune, iq.rate(), audio_rate)?.with_engine(engine);
        receiver.set_squelch(self.squelch);
        Ok(iq
            .through(Box::new(receiver) as AnyBlock<_, _>)
            .centred(None))
    }

    /// With `agc`, for a mode that has none of its own, the audio is levelled first.
    fn write<T: Signal>(&self, mut audio: Stream<T>, agc: bool) -> Result {
        if agc {
            let [attack, hang, decay] = [0, 300, 300].map(Duration::from_millis);
            let agc = Agc::new(attack, hang, decay, audio.rate())?;
            audio = audio.through(agc);
        }
        audio.write(&self.output, SampleType::S16)
    }
}
