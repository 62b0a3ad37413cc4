//! What a linked image holds.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use object::{Object, ObjectSection, ObjectSymbol, SectionKind};

pub(super) struct Image {
    path: PathBuf,
    symbols: Vec<String>,
    pub(super) flash: u64,
    pub(super) statics: u64,
}

impl Image {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path)?;
        let file = object::File::parse(&*bytes)?;
        let (mut flash, mut statics) = (0, 0);
        for section in file.sections() {
            match (section.kind(), section.name()?) {
                // riscv-rt gives all the free RAM to a section.
                (_, ".stack" | ".heap" | ".text.dummy") => {}
                (
                    SectionKind::Text | SectionKind::ReadOnlyData | SectionKind::ReadOnlyString,
                    _,
                ) => flash += section.size(),
                (SectionKind::Data, _) => {
                    (flash, statics) = (flash + section.size(), statics + section.size())
                }
                (SectionKind::UninitializedData, _) => statics += section.size(),
                _ => {}
            }
        }
        let symbols: Vec<String> = file
            .symbols()
            .filter(ObjectSymbol::is_definition)
            .filter_map(|symbol| symbol.name().ok())
            .map(String::from)
            .collect();
        ensure!(
            symbols.iter().any(|name| name == "main"),
            "{} has no symbols to check",
            path.display()
        );
        Ok(Self {
            path: path.into(),
            symbols,
            flash,
            statics,
        })
    }

    fn forbid(&self, what: &str, is_forbidden: fn(&str) -> bool) -> Result<()> {
        let found: Vec<_> = self
            .symbols
            .iter()
            .filter(|name| is_forbidden(name))
            .collect();
        ensure!(
            found.is_empty(),
            "{} links {what}: {found:?}",
            self.path.display()
        );
        Ok(())
    }

    /// No allocator and no floating point.
    pub(super) fn check_bare(&self) -> Result<()> {
        self.forbid("an allocator", |name| {
            name.contains("__rust_alloc") || name == "malloc"
        })?;
        self.forbid("soft-float routines", is_soft_float)
    }

    pub(super) fn check_multiplier_free(&self) -> Result<()> {
        self.forbid("a multiply or divide routine", is_multiply_or_divide)
    }
}

/// The run-time library's names: `__addsf3` and `__floatsidf`, or `__aeabi_fadd` and `__aeabi_i2d`.
fn is_soft_float(name: &str) -> bool {
    match (name.strip_prefix("__aeabi_"), name.strip_prefix("__")) {
        (Some(rest), _) => {
            rest.starts_with(['f', 'd']) || rest.ends_with("2f") || rest.ends_with("2d")
        }
        (_, Some(rest)) => {
            rest.chars().all(|c| c.is_ascii_alphanumeric())
                && (rest.contains("sf") || rest.contains("df"))
        }
        _ => false,
    }
}

fn is_multiply_or_divide(name: &str) -> bool {
    ["__mul", "__div", "__udiv", "__mod", "__umod"]
        .iter()
        .any(|prefix| name.starts_with(prefix))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn library_routines_are_told_apart_by_name() {
        assert!(
            ["__addsf3", "__floatsidf", "__aeabi_dmul", "__aeabi_ui2f"]
                .into_iter()
                .all(is_soft_float)
        );
        assert!(
            ![
                "__aeabi_lmul",
                "__aeabi_memclr4",
                "__udivdi3",
                "__sdata",
                "main"
            ]
            .into_iter()
            .any(is_soft_float)
        );
        assert!(
            ["__mulsi3", "__udivdi3", "__umodsi3"]
                .into_iter()
                .all(is_multiply_or_divide)
        );
        assert!(!is_multiply_or_divide("__ashrdi3"));
    }
}
