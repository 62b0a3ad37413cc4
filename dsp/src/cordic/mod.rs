//! The CORDIC engines.

mod engine;
mod hybrid;
pub(crate) mod precise;
mod shift_add;

pub use engine::Engine;
pub use hybrid::Hybrid;
pub use shift_add::ShiftAdd;
