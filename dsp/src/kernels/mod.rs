//! Slice kernels beneath the blocks, for those who write a block or a reader of their own.
//!
//! Each runs on the active [instruction set](crate::simd) and gives the same bits on all of them.
//! One with an input and an output works on as many samples as the shorter holds.

mod convert;
mod fir;
mod half_band;

pub use convert::{convert, from_offset_binary, scale};
pub use fir::{TapFormat, correlate};
// Its layout of taps suits only the receivers of `volder-blocks`, so it is not promised.
#[doc(hidden)]
pub use half_band::half_band;
