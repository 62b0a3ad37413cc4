//! `volder devices`.

use serde_json::{Value, json};

use crate::device::{self, Listing};
use crate::error::{Error, Result};
use crate::report;

/// List the sound devices
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  volder devices
  volder convert song.wav -o audio:pulse

Give a name, or a part of a name or description that no other has, after audio:")]
pub(crate) struct Args {
    /// Print one JSON list
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> Result {
    let devices = device::list()?;
    if args.json {
        let facts = |it: &Listing| json!({"name": it.name, "description": it.description, "input": it.is_input, "output": it.is_output});
        return report::print(format_args!(
            "{:#}",
            devices.iter().map(facts).collect::<Value>()
        ));
    }
    let width = devices.iter().map(|it| it.name.chars().count()).max();
    let width = width.ok_or_else(|| {
        Error::failed("there is no sound device; connect a card, or start the sound server")
    })?;
    devices.iter().try_for_each(|it| {
        let input = if it.is_input { "in" } else { "" };
        let output = if it.is_output { "out" } else { "" };
        report::print(format_args!(
            "audio:{:width$}  {input:2} {output:3}  {}",
            it.name, it.description
        ))
    })
}
