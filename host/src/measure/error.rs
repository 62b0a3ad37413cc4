//! Why there is no figure.

use crate::ParameterError;

/// Why a signal could not be measured.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeasureError {
    /// There are too few samples for any spectrum.
    #[error("{found} samples are too short to measure: at least {needed} are needed")]
    #[non_exhaustive]
    TooShort {
        /// The samples given.
        found: usize,
        /// The fewest that will do.
        needed: usize,
    },
    /// The signal is zero or constant.
    #[error("the signal is silent or constant, so there is no tone to measure")]
    Silent,
    /// The signal is noise, or spread over many frequencies.
    #[error("no tone stands out: the signal is noise, or is spread over many frequencies")]
    NoTone,
    /// A two-tone measurement found only one.
    #[error("there is no second tone within 30 dB of the first")]
    NoSecondTone,
    /// Two components are too close for the length of the record.
    #[error(
        "the tone is within {resolution_hz:.3} Hz of {neighbour}, and the record is too short to tell them apart"
    )]
    #[non_exhaustive]
    Unresolved {
        /// What the tone is too close to.
        neighbour: &'static str,
        /// The least distance that the record resolves.
        resolution_hz: f64,
    },
    /// A float sample is NaN, infinite or absurdly large.
    #[error("the signal holds a NaN or an infinity")]
    NotFinite,
    /// A parameter is impossible.
    #[error(transparent)]
    Parameter(#[from] ParameterError),
}

/// It reads as the message does, because `?` in `main` and `unwrap` print this.
impl std::fmt::Debug for MeasureError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}
