//! The `volder` command.

#![forbid(unsafe_code)]

fn main() {}
