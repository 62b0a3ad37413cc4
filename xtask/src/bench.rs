//! Builds and runs the host benchmark.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::process::Command;

use anyhow::{Result, bail};

use crate::shell;

pub(crate) fn run(options: &[&str]) -> Result<()> {
    if let Some(other) = options
        .iter()
        .find(|option| !["--json", "--kernels", "--receivers"].contains(option))
    {
        bail!("`{other}` is no option of this task; see `cargo xtask help`");
    }
    let build = |folder, package, built| {
        let mut cargo = shell::cargo(folder);
        cargo
            .args(["build", "--release", "--package", package, "--target-dir"])
            .arg(shell::in_repository(built));
        cargo.env_remove("RUSTFLAGS");
        cargo
    };
    // Ours are default builds. Only the Rust peers are tuned for this processor.
    shell::run(
        build("bench", "volder-peers", "target/peers").env("RUSTFLAGS", "-Ctarget-cpu=native"),
    )?;
    shell::run(&mut build("bench", "volder-speed", "target"))?;
    if !options.contains(&"--kernels") {
        shell::run(&mut build("", "volder", "target"))?;
    }

    let mut speed = Command::new(shell::in_repository("target/release/volder-speed"));
    speed.arg(shell::in_repository(&format!(
        "target/peers/release/{DLL_PREFIX}volder_peers{DLL_SUFFIX}"
    )));
    print!(
        "{}",
        shell::output(
            speed
                .arg(shell::in_repository("target/release/volder"))
                .args(options)
        )?
    );
    Ok(())
}
