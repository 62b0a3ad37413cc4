//! Gain, level control and metering.
