//! Loops that lock to a carrier.
