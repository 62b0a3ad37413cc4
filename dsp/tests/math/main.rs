//! The elementary functions, decibels and pitch, judged by `f64`.

mod units;
