//! NEON's bits, under emulation. It says nothing of NEON's speed.

use anyhow::Result;

use crate::{cross, shell};

const TARGET: &str = "aarch64-unknown-linux-gnu";

pub(crate) fn run() -> Result<()> {
    // The bare target compiles the same kernels, and needs only `core`.
    let mut lint = cross::cargo("", "clippy", "aarch64-unknown-none")?;
    shell::run(lint.args([
        "-p",
        "volder-dsp",
        "--no-default-features",
        "--",
        "-D",
        "warnings",
    ]))?;

    let mut test = cross::cargo("", "test", TARGET)?;
    test.env(
        cross::target_variable(TARGET, "LINKER"),
        "aarch64-linux-gnu-gcc",
    );
    test.env(
        cross::target_variable(TARGET, "RUNNER"),
        "qemu-aarch64 -L /usr/aarch64-linux-gnu",
    );
    test.args([
        "-p",
        "volder-dsp",
        "-p",
        "volder-blocks",
        "--no-default-features",
    ]);
    // The engines' own sweeps are scalar, and emulated `f64` makes them slow.
    shell::run(test.args([
        "--test",
        "core",
        "--test",
        "trigonometric",
        "--",
        "--skip",
        "engines::",
    ]))
}
