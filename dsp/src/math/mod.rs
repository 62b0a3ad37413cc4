//! Elementary functions by CORDIC, on the `fixed` crate's 32-bit signed types (feature `math`).
//!
//! Each is within 1 ulp, one step of the type, over the type's whole range and at any radix point.
//! A result that the type can hold exactly is exact. Angles are in radians.
//!
//! A function that cannot fail returns its value. The rest return `None` outside their domain, or
//! where the result does not fit. Nothing panics.
//!
//! # Examples
//!
//! ```
//! # #[cfg(feature = "math")] {
//! use volder_dsp::math::{self, fixed::types::I16F16};
//!
//! assert_eq!(math::sqrt(I16F16::lit("2.25")), Some(I16F16::lit("1.5")));
//! assert_eq!(math::sin(I16F16::lit("30000")), I16F16::lit("-0.80266"));
//! assert_eq!(math::ln(I16F16::ZERO), None);
//! assert_eq!(math::exp(I16F16::lit("11")), None); // 59874 does not fit
//! # }
//! ```

// Without the feature, only what decibels and pitch need is used.
#[cfg_attr(not(feature = "math"), allow(dead_code))]
mod kernels;
mod units;

#[cfg(feature = "math")]
mod functions;
#[cfg(feature = "math")]
mod iteration;

#[cfg(feature = "math")]
pub use {
    fixed,
    functions::*,
    iteration::{Iteration, Step, System},
};
