//! The elementary functions, decibels and pitch, judged by `f64`.

#[cfg(feature = "math")]
mod functions;
#[cfg(feature = "math")]
mod iteration;
#[cfg(feature = "math")]
mod judge;
mod units;
