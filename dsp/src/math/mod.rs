//! Elementary functions by CORDIC.
