//! Cargo for another target.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::shell;

/// `cargo SUBCOMMAND --target TARGET` in `folder`. It takes the installed target where there is
/// one, and otherwise builds the standard library from source with Debian's compiler.
pub(crate) fn cargo(folder: &str, subcommand: &str, target: &str) -> Result<Command> {
    let libraries = shell::output(Command::new("rustc").args([
        "--print",
        "target-libdir",
        "--target",
        target,
    ]))?;
    let mut command = shell::cargo(folder);
    if Path::new(libraries.trim()).exists() {
        command.arg(subcommand);
    } else {
        ensure!(
            Path::new("/usr/bin/cargo").exists(),
            "the target is missing: run `rustup target add {target}`, or install Debian's rustc-web, cargo-web, rust-web-src, rust-web-clippy and lld-22"
        );
        let bare = target.contains("-none");
        // Debian's cargo would find rustup's clippy first.
        command = Command::new(if subcommand == "clippy" {
            "/usr/bin/cargo-clippy"
        } else {
            "/usr/bin/cargo"
        });
        command.current_dir(shell::in_repository(folder));
        command.args([
            subcommand,
            if bare {
                "-Zbuild-std=core"
            } else {
                "-Zbuild-std"
            },
        ]);
        command.envs([
            ("RUSTC", "/usr/bin/rustc"),
            ("RUSTDOC", "/usr/bin/rustdoc"),
            ("CARGO", "/usr/bin/cargo"),
            ("RUSTC_BOOTSTRAP", "1"),
        ]);
        // rustup points this at its own compiler's libraries.
        command.env_remove("LD_LIBRARY_PATH");
        if bare {
            command.env(target_variable(target, "LINKER"), "ld.lld-22");
        }
    }
    // One folder for every workspace, so that they share their build of `core`.
    command
        .args(["--target", target])
        .env("CARGO_TARGET_DIR", shell::in_repository("target/cross"));
    Ok(command)
}

/// The environment variable for one of a target's settings.
pub(crate) fn target_variable(target: &str, setting: &str) -> String {
    format!(
        "CARGO_TARGET_{}_{setting}",
        target.to_uppercase().replace('-', "_")
    )
}
