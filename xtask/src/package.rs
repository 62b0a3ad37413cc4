//! That the packages install, and that every feature builds alone.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::shell;

const PACKAGES: [&str; 4] = ["volder-dsp", "volder-blocks", "volder-host", "volder"];
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// With no features and with each alone. CI's clippy has them all together.
pub(crate) fn features() -> Result<()> {
    let features: [&[&str]; 4] = [
        &["", "std", "math", "defmt"],
        &["", "std", "math", "defmt"],
        &["", "plot", "sound", "math"],
        &[""],
    ];
    for (package, features) in PACKAGES.into_iter().zip(features) {
        for feature in features {
            shell::run(shell::cargo("").args([
                "clippy",
                "--quiet",
                "--no-default-features",
                "-p",
                package,
                "--features",
                feature,
                "--",
                "-D",
                "warnings",
            ]))?;
        }
    }
    Ok(())
}

/// Installs the command from the last commit and from the packaged crates, and runs each elsewhere.
pub(crate) fn install() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let repository = shell::in_repository("").canonicalize()?;
    let built = repository.join("target/install");
    let install = |name: &str, source: &[String]| {
        let root = scratch.path().join(name);
        let mut cargo = shell::cargo("");
        cargo
            .current_dir(scratch.path())
            .args(["install", "--quiet", "--root"])
            .arg(&root)
            .arg("--target-dir")
            .arg(&built);
        shell::run(cargo.args(source))?;
        run_demo(&root)
    };
    install(
        "git",
        &[
            "--locked".into(),
            format!("--git=file://{}", repository.display()),
            "volder".into(),
        ],
    )?;

    shell::run(
        shell::cargo("")
            .args(["package", "--target-dir"])
            .arg(&built)
            .args(PACKAGES.map(|name| format!("--package={name}"))),
    )?;
    let mut source = vec![format!("--path=volder-{VERSION}")];
    for name in PACKAGES {
        let archive = built.join(format!("package/{name}-{VERSION}.crate"));
        shell::run(
            Command::new("tar")
                .arg("-xzf")
                .arg(archive)
                .current_dir(scratch.path()),
        )?;
        if name != "volder" {
            // The registry does not have these yet.
            source.push(format!(
                "--config=patch.crates-io.{name}.path='{}/{name}-{VERSION}'",
                scratch.path().display()
            ));
        }
    }
    install("packaged", &source)
}

fn run_demo(root: &Path) -> Result<()> {
    shell::run(
        Command::new(root.join("bin/volder"))
            .arg("demo")
            .current_dir(root),
    )?;
    ensure!(
        root.join("volder-demo").read_dir()?.count() >= 3,
        "the demo wrote too few files"
    );
    Ok(())
}
