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
#[derive(Clone, Copy, PartialEq, Eq)]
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

    /// Panics with the message. In a `const` or a `static`, where `unwrap` cannot be called, that
    /// makes an impossible parameter a compile error that names it.
    ///
    /// # Examples
    ///
    /// ```should_panic
    /// use volder_dsp::{Frequency, PhaseStep, SampleRate};
    ///
    /// const fn step(khz: i32) -> PhaseStep {
    ///     match PhaseStep::new(Frequency::khz(khz), SampleRate::khz(48)) {
    ///         Ok(step) => step,
    ///         Err(error) => error.panic(),
    ///     }
    /// }
    /// step(30);
    /// ```
    #[track_caller]
    pub const fn panic(self) -> ! {
        // A `const fn` can panic with one string, but cannot format it.
        const ROOM: usize = 200;
        const fn append(text: &mut [u8; ROOM], length: usize, more: &[u8]) -> usize {
            if length + more.len() > ROOM {
                return length;
            }
            text.split_at_mut(length)
                .1
                .split_at_mut(more.len())
                .0
                .copy_from_slice(more);
            length + more.len()
        }
        let mut text = [0; ROOM];
        let mut length = append(&mut text, 0, self.parameter.as_bytes());
        length = append(&mut text, length, b" ");
        length = append(&mut text, length, self.requirement.as_bytes());
        if let Some(size) = self.needed {
            length = append(&mut text, length, b" (");
            let mut place = 10_u32.pow((size | 1).ilog10());
            while place > 0 {
                length = append(&mut text, length, &[b'0' + (size / place % 10) as u8]);
                place /= 10;
            }
            length = append(&mut text, length, b" needed)");
        }
        match core::str::from_utf8(text.split_at(length).0) {
            Ok(message) => panic!("{}", message),
            Err(_) => panic!("{}", self.parameter),
        }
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

/// It reads as the message does, because `?` in `main` and `unwrap` print this.
impl fmt::Debug for ParameterError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl core::error::Error for ParameterError {}
