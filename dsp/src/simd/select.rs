//! Which instruction set is in use.

/// A way to run the slice kernels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// One sample at a time, on any processor.
    Scalar,
    /// 256-bit vectors on x86-64.
    Avx2,
    /// 512-bit vectors on x86-64, with the extensions of Ice Lake and Zen 4. Earlier processors use AVX2.
    Avx512,
    /// 128-bit vectors on aarch64.
    Neon,
}

#[cfg(all(simd, target_arch = "x86_64", feature = "std"))]
macro_rules! x86_has {
    ($($feature:tt),*) => { $(std::is_x86_feature_detected!($feature))&&* };
}
#[cfg(not(all(simd, target_arch = "x86_64", feature = "std")))]
macro_rules! x86_has {
    ($($feature:tt),*) => { cfg!(all(simd, target_arch = "x86_64", $(target_feature = $feature),*)) };
}

impl InstructionSet {
    /// The one that the kernels use on this thread. It is always one of [`available`](Self::available).
    #[inline]
    pub fn active() -> Self {
        #[cfg(feature = "std")]
        return run_time::ACTIVE.get().unwrap_or_else(run_time::choose);
        #[cfg(not(feature = "std"))]
        Self::fastest()
    }

    /// Those that this processor has, slowest first.
    #[inline]
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Scalar, Self::Neon, Self::Avx2, Self::Avx512]
            .into_iter()
            .filter(|set| set.is_available())
    }

    /// The name by which `VOLDER_SIMD` knows it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Scalar => "scalar",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Neon => "neon",
        }
    }

    #[inline]
    fn fastest() -> Self {
        Self::available().last().unwrap_or(Self::Scalar)
    }

    #[inline]
    fn is_available(self) -> bool {
        match self {
            Self::Scalar => true,
            Self::Avx2 => x86_has!("avx2"),
            Self::Avx512 => x86_has!(
                "avx512f",
                "avx512bw",
                "avx512cd",
                "avx512dq",
                "avx512vl",
                "avx512vbmi",
                "avx512vbmi2",
                "avx512vnni"
            ),
            Self::Neon => cfg!(all(simd, target_arch = "aarch64")),
        }
    }
}

#[cfg(feature = "std")]
mod run_time {
    use core::cell::Cell;

    use super::InstructionSet;
    use crate::ParameterError;

    std::thread_local! {
        pub(super) static ACTIVE: Cell<Option<InstructionSet>> = const { Cell::new(None) };
    }

    #[cold]
    pub(super) fn choose() -> InstructionSet {
        // Once for the process: reading the environment allocates, which an audio callback must not.
        static CHOSEN: std::sync::OnceLock<InstructionSet> = std::sync::OnceLock::new();
        let set = *CHOSEN.get_or_init(|| {
            InstructionSet::from_env()
                .ok()
                .flatten()
                .unwrap_or_else(InstructionSet::fastest)
        });
        ACTIVE.set(Some(set));
        set
    }

    /// Puts the earlier choice back, also after a panic.
    struct Restore(Option<InstructionSet>);

    impl Drop for Restore {
        fn drop(&mut self) {
            ACTIVE.set(self.0);
        }
    }

    impl InstructionSet {
        /// Runs `f` with this set active on this thread. `None` if the processor lacks it.
        pub fn scope<R>(self, f: impl FnOnce() -> R) -> Option<R> {
            self.is_available().then(|| {
                let _restore = Restore(ACTIVE.replace(Some(self)));
                f()
            })
        }

        /// The set that `VOLDER_SIMD` asks for, if it is set.
        ///
        /// # Errors
        ///
        /// It names no set that this processor has. The kernels then use the fastest.
        pub fn from_env() -> Result<Option<Self>, ParameterError> {
            let Some(name) = std::env::var_os("VOLDER_SIMD").filter(|name| !name.is_empty()) else {
                return Ok(None);
            };
            match Self::available().find(|set| name.eq_ignore_ascii_case(set.name())) {
                Some(set) => Ok(Some(set)),
                None => Err(ParameterError::new(
                    "VOLDER_SIMD",
                    "must be one of scalar, avx2, avx512 and neon that this processor has",
                )),
            }
        }
    }
}
