//! The filters that any command may need around its own blocks.

use volder_host::{Complex, Sample, SampleRate, Signal};

use super::Stream;
use crate::error::{Error, Result};

const MAX_RATIO: u64 = 100_000;

/// Refuses a change of rate beyond the limit.
pub(crate) fn check_ratio(from: SampleRate, to: SampleRate) -> Result {
    let (low, high) = (from.min(to).to_hz(), from.max(to).to_hz());
    if u64::from(high) > u64::from(low) * MAX_RATIO {
        return Err(Error::usage(format_args!(
            "--out-rate: from {from} to {to} is beyond the limit of {MAX_RATIO} to 1; go in two steps"
        )));
    }
    Ok(())
}

impl<T: Signal> Stream<T> {
    /// The stream at another rate; untouched, if it is at that rate already.
    pub(crate) fn resampled(self, rate: SampleRate) -> Result<Self> {
        if rate == self.rate() {
            return Ok(self);
        }
        check_ratio(self.rate(), rate)?;
        Err(Error::failed("--out-rate: there is no resampler yet"))
    }
}

impl<S: Sample> Stream<S> {
    /// A real signal without its negative frequencies.
    pub(super) fn analytic(self) -> Result<Stream<Complex<S>>> {
        Err(Error::failed(
            "a real input needs a Hilbert filter, and there is none yet",
        ))
    }
}
