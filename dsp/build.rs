//! Tells the source what stable Rust's `cfg` does not.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(arm_baseline, arm_dsp, simd)");
    let variable = |name| env::var(name).unwrap_or_default();
    // Cortex-M4 and M7. On ARMv8-M the DSP extension is optional.
    if variable("TARGET").starts_with("thumbv7em") {
        println!("cargo::rustc-cfg=arm_dsp");
    }
    // Cortex-M0, M0+ and M23.
    if ["thumbv6m", "thumbv8m.base"]
        .iter()
        .any(|name| variable("TARGET").starts_with(name))
    {
        println!("cargo::rustc-cfg=arm_baseline");
    }
    let has = |feature| {
        variable("CARGO_CFG_TARGET_FEATURE")
            .split(',')
            .any(|name| name == feature)
    };
    // Kernel targets turn the vector registers off, and then they must stay untouched.
    let vectors = match variable("CARGO_CFG_TARGET_ARCH").as_str() {
        "x86_64" => has("sse2"),
        "aarch64" => has("neon") && variable("CARGO_CFG_TARGET_ENDIAN") == "little",
        _ => false,
    };
    if vectors {
        println!("cargo::rustc-cfg=simd");
    }
}
