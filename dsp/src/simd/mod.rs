//! The choice of instruction set. Every choice gives the same bits.

/// A way to run the slice kernels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// One sample at a time, on any processor.
    Scalar,
}

impl InstructionSet {
    /// The one that the kernels use on this thread.
    pub fn active() -> Self {
        Self::Scalar
    }

    /// Those that this processor has, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Scalar].into_iter()
    }

    /// Runs `f` with this set active on this thread. `None` if the processor lacks it.
    #[cfg(feature = "std")]
    pub fn scope<R>(self, f: impl FnOnce() -> R) -> Option<R> {
        Some(f())
    }

    /// The set that `VOLDER_SIMD` asks for, if it is set.
    ///
    /// # Errors
    ///
    /// It names no set that this processor has. The kernels then use the fastest.
    #[cfg(feature = "std")]
    pub fn from_env() -> Result<Option<Self>, crate::ParameterError> {
        Ok(None)
    }
}
