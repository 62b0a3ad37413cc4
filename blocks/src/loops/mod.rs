//! Loops that lock to a carrier, and other blocks that follow a phase.

mod costas;
mod lock_in;
mod pll;
mod tracker;
mod unwrapper;

pub use costas::Costas;
pub use lock_in::LockIn;
pub use pll::Pll;
pub use unwrapper::{PhaseUnwrapper, UnwrappedPhase};
