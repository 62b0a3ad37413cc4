//! Spectral measurement.
