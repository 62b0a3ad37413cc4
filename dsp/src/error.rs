//! The error of every constructor.

use core::fmt;

/// A parameter that cannot be honoured, with its name and what is asked of it.
///
/// # Examples
///
/// ```
/// use volder_dsp::{Frequency, PhaseStep, SampleRate};
///
/// let error = PhaseStep::new(Frequency::khz(30), SampleRate::khz(48)).unwrap_err();
/// assert_eq!(error.to_string(), "frequency must be within half the sample rate");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct ParameterError {
    parameter: &'static str,
    requirement: &'static str,
    needed: Option<u32>,
}

impl ParameterError {
    /// An error that reads as `parameter`, then `requirement`: `("cutoff", "must be positive")`.
    pub const fn new(parameter: &'static str, requirement: &'static str) -> Self {
        Self {
            parameter,
            requirement,
            needed: None,
        }
    }

    /// Adds the size that would have been enough, for a capacity that is too small.
    #[must_use]
    pub const fn needing(mut self, size: u32) -> Self {
        self.needed = Some(size);
        self
    }

    /// The same error under the name by which the caller knows the parameter.
    #[must_use]
    pub const fn renamed(mut self, parameter: &'static str) -> Self {
        self.parameter = parameter;
        self
    }

    /// The name of the parameter at fault.
    pub const fn parameter(&self) -> &'static str {
        self.parameter
    }
}

impl fmt::Display for ParameterError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.parameter, self.requirement)?;
        match self.needed {
            Some(size) => write!(f, " ({size} needed)"),
            None => Ok(()),
        }
    }
}

impl core::error::Error for ParameterError {}
