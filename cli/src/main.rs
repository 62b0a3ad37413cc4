//! The `volder` command: it parses arguments, calls the libraries and reports.
//!
//! A command is one file in [`commands`]. It opens an [`input::Input`] or makes a
//! [`stream::Stream`], passes that through blocks, and writes it. `commands/polar.rs` shows the way.

#![forbid(unsafe_code)]

mod arithmetic;
mod commands;
mod device;
mod endpoint;
mod error;
mod input;
mod interrupt;
mod output;
mod parse;
mod progress;
mod report;
mod stream;

use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{Arg, CommandFactory, FromArgMatches, Parser};
use volder_host::simd::InstructionSet;

use crate::error::{Error, Result};

/// Generate, mix, demodulate and measure signals with fixed-point CORDIC blocks
#[derive(Debug, Parser)]
#[command(
    name = "volder",
    version,
    after_help = "Each command's --help has an example. To see it all work: volder demo"
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

/// The whole tree of commands and options.
fn interface() -> clap::Command {
    // clap knows `-250` as a number, but would take `-250k` for a bundle of flags.
    let take_negatives = |arg: Arg| {
        let is_setting = arg.get_long().is_some() && arg.get_short().is_none();
        let needs_value = arg
            .get_num_args()
            .is_none_or(|range| range.min_values() > 0);
        let negatives = is_setting && needs_value && arg.get_action().takes_values();
        arg.allow_hyphen_values(negatives)
    };
    Cli::command().mut_subcommands(|command| command.mut_args(take_negatives))
}

fn run() -> Result {
    let parsed = interface().try_get_matches();
    let cli = match parsed.and_then(|matches| Cli::from_arg_matches(&matches)) {
        Ok(cli) => cli,
        Err(error) if !error.use_stderr() => return Ok(error.print()?),
        Err(error) if error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            error.exit()
        }
        Err(error) => return Err(error.into()),
    };
    InstructionSet::from_env().map_err(Error::usage)?;
    cli.command.run()
}

fn main() -> ExitCode {
    std::panic::set_hook(Box::new(|fault| {
        let place = fault.location().map(ToString::to_string);
        let cause = fault.payload_as_str().unwrap_or("no cause is known");
        report::error(format_args!(
            "a fault in volder itself, at {}: {cause}",
            place.unwrap_or_default()
        ));
    }));
    match std::panic::catch_unwind(run) {
        Ok(Ok(())) => ExitCode::SUCCESS,
        Ok(Err(error)) => error.report(),
        Err(_) => ExitCode::FAILURE,
    }
}
