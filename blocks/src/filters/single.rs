//! A cascade of one stage, with its memory: the inside of every plain FIR block.

use core::fmt;

use super::cascade::TOO_LONG;
use super::plan::align;
use super::stage::Stage;
use super::{Cascade, FirDesign, FirSpec, spare, take};
use crate::{Delay, Fraction, ParameterError, Progress, Sample, Signal};

/// The default capacity of a block with one filter.
pub(crate) const CAPACITY: usize = if cfg!(feature = "std") { 8192 } else { 384 };

#[derive(Clone)]
pub(super) struct Single<T: Signal, const N: usize> {
    cascade: Cascade<1>,
    pub(super) delay: Delay,
    memory: [T::Sample; N],
}

impl<T: Signal, const N: usize> Single<T, N> {
    /// `design` writes the taps and returns their fraction bits.
    pub(super) fn with_taps(
        stage: Stage,
        delay: Delay,
        design: impl FnOnce(&mut [T::Sample]) -> Result<u32, ParameterError>,
    ) -> Result<Self, ParameterError> {
        let (mut cascade, count) = (Cascade::EMPTY, stage.tap_count());
        cascade.push(stage)?;
        cascade.lay_out::<T>(spare(cascade.needed(T::CHANNELS), N)?);
        let mut single = Self {
            cascade,
            delay,
            memory: [T::Sample::ZERO; N],
        };
        let taps = &mut single.memory[..count];
        let bits = design(taps)?;
        single.cascade.stages[0].describe(taps, bits);
        Ok(single)
    }

    /// A filter between a rise in rate by `up` and a fall by `down`.
    pub(super) fn new(
        up: u32,
        down: u32,
        response: FirDesign<'_, T::Sample>,
    ) -> Result<Self, ParameterError> {
        let (Ok(up @ 1..), Ok(down @ 1..)) = (u16::try_from(up), u16::try_from(down)) else {
            return Err(ParameterError::new("factor", "must be from 1 to 65,535"));
        };
        match response {
            FirDesign::Designed(spec) => {
                let mut stage = spec.stage(up, down)?;
                let outputs = align(&mut stage, 0) / 2;
                let delay = Delay::exact(Fraction::new(outputs * u64::from(down), up.into()));
                Self::with_taps(stage, delay, |taps| spec.design(&stage, taps))
            }
            FirDesign::Taps([]) => Err(ParameterError::new("taps", "must not be empty")),
            FirDesign::Taps(given) => {
                let length = given.len().div_ceil(up.into());
                let stage = Stage::new(up, down, length.try_into().map_err(|_| TOO_LONG)?, 0);
                Self::with_taps(stage, delay_of(given, up), |taps| {
                    let up = usize::from(up);
                    for (n, &tap) in given.iter().enumerate() {
                        taps[n % up * length + (length - 1 - n / up)] = tap;
                    }
                    Ok(T::Sample::BITS - 1)
                })
            }
        }
    }

    /// Designs `spec` at the present length, so that the past input and the delay stay as they are.
    pub(super) fn set_response(&mut self, spec: FirSpec) -> Result<(), ParameterError> {
        let present = self.cascade.stages[0];
        // Only given taps have no cutoff.
        if present.cutoff == 0 {
            return Err(ParameterError::new(
                "filter",
                "was made from taps, and takes no specification",
            ));
        }
        let wanted = spec.stage(present.up, present.down)?;
        if wanted.length > present.length {
            return Err(ParameterError::new(
                "specification",
                "needs more taps than the filter has: make the filter with the sharpest one",
            ));
        }
        // The design can still be refused, and then the old taps must be left.
        let (mut stage, mut memory) = (
            Stage {
                cutoff: wanted.cutoff,
                ..present
            },
            self.memory,
        );
        let taps = &mut memory[..stage.tap_count()];
        let bits = spec.design(&stage, taps)?;
        stage.describe(taps, bits);
        (self.cascade.stages[0], self.memory) = (stage, memory);
        Ok(())
    }

    pub(super) fn process(&mut self, input: &[T], output: &mut [T]) -> Progress {
        let mut rest = input;
        let produced = self
            .cascade
            .pull(&mut self.memory, output, &mut |room| take(&mut rest, room));
        Progress {
            consumed: input.len() - rest.len(),
            produced,
        }
    }

    pub(super) fn reset(&mut self) {
        self.cascade.reset::<T>(&mut self.memory);
    }

    pub(super) fn ratio(&self) -> Fraction {
        match self.cascade.stages[0] {
            Stage { up, down: 1, .. } => Fraction::whole(up.into()),
            Stage { up, down, .. } => Fraction::new(up.into(), down.into()),
        }
    }
}

/// Half the length of `taps`, which is exact if they are symmetric or antisymmetric.
fn delay_of<S: Sample>(taps: &[S], up: u16) -> Delay {
    let samples = Fraction::new(taps.len() as u64 - 1, 2 * u64::from(up));
    let mirrored = |sign: i64| {
        let value = |tap: &S| i64::from(tap.to_i32());
        taps.iter()
            .zip(taps.iter().rev())
            .all(|(a, b)| value(a) == sign * value(b))
    };
    if mirrored(1) || mirrored(-1) {
        Delay::exact(samples)
    } else {
        Delay::nominal(samples)
    }
}

impl<T: Signal, const N: usize> fmt::Debug for Single<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cascade.stages[0].fmt(f)
    }
}

/// `new` for the default capacity and `sized` for any other, from one list of parameters and one body.
macro_rules! constructors {
    (
        $block:ident<$type:ident: $bound:ident>,
        $(#[$doc:meta])*
        fn$(<$life:lifetime>)?($($name:ident: $parameter:ty),* $(,)?) $body:block
    ) => {
        impl<$type: $bound> $block<$type> {
            $(#[$doc])*
            pub fn new$(<$life>)?($($name: $parameter),*) -> Result<Self, $crate::ParameterError> {
                Self::sized($($name),*)
            }
        }

        impl<$type: $bound, const N: usize> $block<$type, N> {
            /// [`new`](Self::new), with the [capacity](crate::filters#capacity) that the type names.
            ///
            /// # Errors
            ///
            /// As for `new`.
            pub fn sized$(<$life>)?($($name: $parameter),*) -> Result<Self, $crate::ParameterError> $body
        }
    };
}
pub(crate) use constructors;
