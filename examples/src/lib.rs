//! Short host programs, one idea each. Run one with `cargo run -p volder-examples --example NAME`.
