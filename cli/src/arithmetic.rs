//! `--precision` and `--engine`, and the step from them to generic code.

use std::fmt::Debug;

use clap::ValueEnum;
use volder_host::io::SampleType;
use volder_host::{Engine, Hybrid, Sample, ShiftAdd};

use crate::error::Result;

#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Arithmetic")]
pub(crate) struct Arithmetic {
    /// The blocks' width in bits [default: 16 for 8-bit input, else 32; with no input, the
    /// narrowest that holds the output]
    #[arg(long, value_name = "BITS")]
    precision: Option<Precision>,

    /// The CORDIC engine
    #[arg(long, default_value = "hybrid")]
    engine: EngineName,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Precision {
    #[value(name = "16")]
    Q15,
    #[value(name = "32")]
    Q31,
}

impl Precision {
    /// The default for an input of this type, which leaves bits to spare.
    pub(crate) fn for_input(sample_type: SampleType) -> Self {
        if sample_type.bits() <= 8 {
            Self::Q15
        } else {
            Self::Q31
        }
    }

    /// The narrowest that holds this type.
    pub(crate) fn holding(sample_type: SampleType) -> Self {
        if sample_type.bits() <= 16 {
            Self::Q15
        } else {
            Self::Q31
        }
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum EngineName {
    Hybrid,
    ShiftAdd,
}

/// An engine that can be copied into as many boxed blocks as a job needs.
pub(crate) trait AnyEngine<S: Sample>:
    Engine<S> + Copy + Debug + Default + Send + 'static
{
}

impl<S: Sample, E: Engine<S> + Copy + Debug + Default + Send + 'static> AnyEngine<S> for E {}

/// A command's work, written once for every width and engine.
pub(crate) trait Job {
    fn run<S: Sample, E: AnyEngine<S>>(self, engine: E) -> Result;
}

impl Arithmetic {
    /// Runs `job` on the chosen engine, at the chosen width or else at `default`.
    pub(crate) fn run(self, default: Precision, job: impl Job) -> Result {
        let shift_add: ShiftAdd = ShiftAdd;
        match (self.precision.unwrap_or(default), self.engine) {
            (Precision::Q15, EngineName::Hybrid) => job.run::<i16, _>(Hybrid),
            (Precision::Q31, EngineName::Hybrid) => job.run::<i32, _>(Hybrid),
            (Precision::Q15, EngineName::ShiftAdd) => job.run::<i16, _>(shift_add),
            (Precision::Q31, EngineName::ShiftAdd) => job.run::<i32, _>(shift_add),
        }
    }
}
