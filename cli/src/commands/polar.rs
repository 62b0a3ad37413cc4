//! `volder polar`.

use std::f64::consts::PI;

use volder_host::flow::from_fn;
use volder_host::io::SampleType;
use volder_host::mixing::{FromPolar, ToPolar};
use volder_host::prelude::*;

use crate::arithmetic::{AnyEngine, Arithmetic, Job};
use crate::error::Result;
use crate::input::{Input, InputOptions};
use crate::output::OutputOptions;

/// Turn IQ into two channels, magnitude and phase (±1 is ±π), or back
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  volder polar burst_250k.cu8 -o polar.wav
  volder polar polar.wav --inverse -o burst_250k.cf32")]
pub(crate) struct Args {
    /// Read magnitude and phase, and write IQ
    #[arg(long)]
    inverse: bool,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    arithmetic: Arithmetic,
}

pub(crate) fn run(mut args: Args) -> Result {
    if args.inverse {
        args.input.expect_pairs();
    }
    let input = args.input.open()?;
    args.arithmetic
        .run(input.precision(), Conversion { input, args })
}

struct Conversion {
    input: Input,
    args: Args,
}

impl Job for Conversion {
    fn run<S: Sample, E: AnyEngine<S>>(self, engine: E) -> Result {
        let Self { input, args } = self;
        if args.inverse {
            // `--gain` scaled both channels, and is meant for the magnitude alone.
            let gain = 10_f64.powf(input.gain_db() / 20.0);
            let polar =
                move |[magnitude, phase]: [f64; 2]| from_floats::<S>(magnitude, phase / gain);
            return input
                .pairs_f64("magnitude and phase")?
                .through(from_fn(polar))
                .through(FromPolar::new().with_engine(engine))
                .write(&args.output, SampleType::CF32);
        }
        // A phase that wraps cannot be filtered, so the rate changes first.
        let rate = args.output.out_rate.unwrap_or(input.rate());
        input
            .iq::<S>()?
            .resampled(rate)?
            .through(ToPolar::new().with_engine(engine))
            .through(from_fn(to_floats))
            .flattened()
            .write_f64(&args.output, SampleType::F32)
    }
}

fn full_scale<S: Sample>() -> f64 {
    f64::from(1_u32 << (S::BITS - 1))
}

/// A magnitude reaches √2, so it travels as a float rather than as a sample.
fn to_floats<S: Sample>(polar: Polar<S>) -> [f64; 2] {
    let magnitude: u32 = polar.magnitude.into();
    [
        f64::from(magnitude) / full_scale::<S>(),
        polar.phase.to_radians_f64() / PI,
    ]
}

fn from_floats<S: Sample>(magnitude: f64, half_turns: f64) -> Polar<S> {
    let length = (magnitude.abs() * full_scale::<S>() + 0.5) as u32;
    let flip = if magnitude < 0.0 {
        Phase::HALF
    } else {
        Phase::ZERO
    };
    let phase = Phase::degrees_f64(half_turns * 180.0) + flip;
    Polar::new(S::saturate_magnitude(length), phase)
}
