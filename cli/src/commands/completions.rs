//! `volder completions`.

use clap_complete::Shell;

use crate::error::Result;
use crate::report;

/// Print a script that lets a shell complete volder's commands and options
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:
  volder completions bash > ~/.local/share/bash-completion/completions/volder")]
pub(crate) struct Args {
    /// The shell
    shell: Shell,
}

pub(crate) fn run(args: Args) -> Result {
    // The generator panics if its writer fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut crate::interface(), "volder", &mut script);
    report::print(String::from_utf8_lossy(&script).trim_end())
}
