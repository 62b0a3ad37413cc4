//! Times our kernels and the command beside their peers. `cargo xtask bench` builds and runs it.

mod c_peers;
mod contest;
mod ours;
mod receivers;
mod report;
mod rust_peers;
mod signals;

use std::path::Path;

use anyhow::{Result, bail};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [peers, command, options @ ..] = &arguments[..] else {
        bail!("run this through `cargo xtask bench`")
    };
    let has = |flag: &str| options.iter().any(|option| option == flag);

    let mut timings = Vec::new();
    if !has("--receivers") {
        let mut entries = ours::entries()?;
        entries.extend(c_peers::entries());
        entries.extend(rust_peers::entries(Path::new(peers))?);
        timings.extend(contest::run(entries));
    }
    let mut notes = String::new();
    if !has("--kernels") {
        let receivers = receivers::run(Path::new(command))?;
        timings.extend(receivers.timings);
        notes = receivers.notes;
    }
    if has("--json") {
        println!("{}", report::json(&timings));
    } else {
        println!("{}\n{notes}", report::tables(&timings));
    }
    Ok(())
}
