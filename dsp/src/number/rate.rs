//! A sample rate.

use core::fmt;

use super::Frequency;
use super::frequency::NANOHERTZ_PER_HERTZ;
use crate::ParameterError;

/// A whole number of samples a second.
///
/// Any value can be written down, so that a rate is a plain constant. Whatever is built on one
/// refuses a rate outside 1 Hz to 1 GHz.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct SampleRate {
    hertz: u32,
}

impl SampleRate {
    /// Samples a second.
    pub const fn hz(hertz: u32) -> Self {
        Self { hertz }
    }

    /// Thousands of samples a second.
    pub const fn khz(kilohertz: u32) -> Self {
        Self::hz(kilohertz.saturating_mul(1000))
    }

    /// Samples a second.
    pub const fn to_hz(self) -> u32 {
        self.hertz
    }

    /// Half the rate: the highest frequency that it holds.
    pub const fn nyquist(self) -> Frequency {
        Frequency::nanohertz(self.hertz as i64 * (NANOHERTZ_PER_HERTZ / 2))
    }

    /// Checks the limits, for a constructor.
    ///
    /// # Errors
    ///
    /// The rate is outside 1 Hz to 1 GHz.
    pub const fn check(self) -> Result<(), ParameterError> {
        match self.hertz {
            1..=1_000_000_000 => Ok(()),
            _ => Err(ParameterError::new(
                "sample rate",
                "must be from 1 Hz to 1 GHz",
            )),
        }
    }
}

impl fmt::Display for SampleRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} Hz", self.hertz)
    }
}
