//! Gain, level control and metering.

pub(crate) mod arithmetic;
