//! Flash and RAM of the examples and of an oscillator alone.

use anyhow::Result;

use super::cores::{Core, M0, RV32I};
use super::image::Image;
use super::{EXAMPLES, RIG};

pub(super) struct Footprint {
    pub(super) name: String,
    pub(super) core: &'static str,
    pub(super) flash: u64,
    pub(super) statics: u64,
    /// Measured by painting, where the runtime paints.
    pub(super) stack: Option<u64>,
}

const NCO_HYBRID: &str = "`IqNco<i16>`, added";
const NCO_SHIFT_ADD: &str = "`IqNco<i16, ShiftAdd>`, added";

/// The most flash and RAM on Cortex-M0.
const BUDGETS: [(&str, u64, u64); 3] = [
    (NCO_HYBRID, 2048, u64::MAX),
    (NCO_SHIFT_ADD, 512, u64::MAX),
    ("`nbfm`", 12 * 1024, 4096),
];

/// Builds the examples for size and runs them. Each checks its own output.
pub(super) fn of_examples(core: &Core, names: &[String]) -> Result<Vec<Footprint>> {
    let mut footprints = Vec::new();
    for (name, path) in names
        .iter()
        .zip(core.build(EXAMPLES, "small", "bin", names)?)
    {
        let image = Image::read(&path)?;
        image.check_bare()?;
        let printed = core.emulate(&path)?;
        let stack = printed
            .lines()
            .find_map(|line| u64::from_str_radix(line.strip_prefix("stack 0x")?, 16).ok());
        footprints.push(Footprint {
            name: format!("`{name}`"),
            core: core.name,
            flash: image.flash,
            statics: image.statics,
            stack,
        });
    }
    Ok(footprints)
}

/// What an oscillator adds to an empty program. On RV32I, also that `ShiftAdd` needs no multiplier.
pub(super) fn of_kernels(core: &Core) -> Result<Vec<Footprint>> {
    if core.name == RV32I {
        for profile in ["firmware", "small"] {
            Image::read(&core.build(RIG, profile, "example", &["multiplier_free"])?[0])?
                .check_multiplier_free()?;
        }
    }
    let paths = core.build(
        RIG,
        "small",
        "example",
        &["empty", "nco_hybrid", "nco_shift_add"],
    )?;
    let empty = Image::read(&paths[0])?;
    let added = |(name, path): (&str, &std::path::PathBuf)| {
        let image = Image::read(path)?;
        Ok(Footprint {
            name: name.into(),
            core: core.name,
            flash: image.flash - empty.flash,
            statics: image.statics - empty.statics,
            stack: None,
        })
    };
    [NCO_HYBRID, NCO_SHIFT_ADD]
        .into_iter()
        .zip(&paths[1..])
        .map(added)
        .collect()
}

pub(super) fn over_budget(footprints: &[Footprint]) -> Vec<String> {
    let mut faults = Vec::new();
    for (name, most_flash, most_ram) in BUDGETS {
        for Footprint {
            flash,
            statics,
            stack,
            ..
        } in footprints
            .iter()
            .filter(|size| size.core == M0 && size.name == name)
        {
            if *flash > most_flash {
                faults.push(format!(
                    "{name} takes {flash} bytes of flash, over its {most_flash}"
                ));
            }
            let ram = statics + stack.unwrap_or(0);
            if ram > most_ram {
                faults.push(format!(
                    "{name} takes {ram} bytes of RAM, over its {most_ram}"
                ));
            }
        }
    }
    faults
}
