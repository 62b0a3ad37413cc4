//! Gives the linker the memory map. Change the addresses and sizes to those of your part.

use std::path::PathBuf;
use std::{env, fs, io};

/// An nRF51, the smallest Cortex-M that QEMU has.
const CORTEX_M: &str = "MEMORY {
  FLASH : ORIGIN = 0x00000000, LENGTH = 256K
  RAM : ORIGIN = 0x20000000, LENGTH = 16K
}";

/// QEMU's `virt` board has only RAM, so a part of it stands for flash.
const RISC_V: &str = r#"MEMORY {
  FLASH : ORIGIN = 0x80000000, LENGTH = 1M
  RAM : ORIGIN = 0x80100000, LENGTH = 16K
}
REGION_ALIAS("REGION_TEXT", FLASH);
REGION_ALIAS("REGION_RODATA", FLASH);
REGION_ALIAS("REGION_DATA", RAM);
REGION_ALIAS("REGION_BSS", RAM);
REGION_ALIAS("REGION_HEAP", RAM);
REGION_ALIAS("REGION_STACK", RAM);"#;

fn main() -> io::Result<()> {
    let variable = |name| env::var(name).unwrap_or_default();
    println!("cargo::rerun-if-env-changed=TARGET");
    if variable("CARGO_CFG_TARGET_OS") != "none" {
        return Ok(());
    }
    let folder = PathBuf::from(variable("OUT_DIR"));
    let risc_v = variable("CARGO_CFG_TARGET_ARCH") == "riscv32";
    fs::write(
        folder.join("memory.x"),
        if risc_v { RISC_V } else { CORTEX_M },
    )?;
    println!("cargo::rustc-link-search={}", folder.display());
    if risc_v {
        println!("cargo::rustc-link-arg=-Tmemory.x");
    }
    println!("cargo::rustc-link-arg=-Tlink.x");
    Ok(())
}
