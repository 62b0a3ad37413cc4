//! The image that footprints are measured against.

#![cfg_attr(target_os = "none", no_std, no_main)]

volder_mcu::program!(run);

fn run() {
    core::hint::black_box(());
}
