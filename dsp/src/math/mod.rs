//! Elementary functions by CORDIC.

mod hyperbolic;
mod units;
