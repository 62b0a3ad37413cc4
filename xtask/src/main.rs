//! Checks that need system packages.

fn main() {}
