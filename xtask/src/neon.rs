//! NEON's bits, under emulation. It says nothing of NEON's speed.

use anyhow::Result;

use crate::{cross, shell};

const TARGET: &str = "aarch64-unknown-linux-gnu";

pub(crate) fn run() -> Result<()> {
    let cargo = |subcommand| {
        let mut command = cross::cargo("", subcommand, TARGET)?;
        command.env(
            cross::target_variable(TARGET, "LINKER"),
            "aarch64-linux-gnu-gcc",
        );
        command.env(
            cross::target_variable(TARGET, "RUNNER"),
            "qemu-aarch64 -L /usr/aarch64-linux-gnu",
        );
        anyhow::Ok(command)
    };
    shell::run(cargo("clippy")?.args(["-p", "volder-dsp", "--", "-D", "warnings"]))?;
    // The engines' own sweeps are scalar, and emulated `f64` makes them slow.
    shell::run(cargo("test")?.args([
        "-p",
        "volder-dsp",
        "-p",
        "volder-blocks",
        "--test",
        "core",
        "--test",
        "trigonometric",
        "--",
        "--skip",
        "engines::",
    ]))
}
