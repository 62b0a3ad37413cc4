//! A change of sample width.

use core::marker::PhantomData;

use crate::{Block, OneToOne, Progress, Signal, kernels};

/// Converts a signal `A` to a signal `B` of another width: Q15 to Q31, or back.
///
/// Both must have the same number of channels, or the program does not build.
///
/// # Scaling
///
/// Full scale stays full scale. Widening is exact; narrowing rounds to nearest and saturates.
///
/// # Examples
///
/// ```
/// use volder_blocks::level::Convert;
/// use volder_blocks::prelude::*;
///
/// let wide: i32 = Convert::new().process_sample(3_i16);
/// assert_eq!(wide, 3 << 16);
/// ```
///
/// ```compile_fail
/// # use volder_blocks::{level::Convert, prelude::*};
/// let mono: i32 = Convert::new().process_sample([3_i16, 4]);
/// ```
#[derive(Clone, Debug)]
pub struct Convert<A, B> {
    signals: PhantomData<fn(A) -> B>,
}

impl<A: Signal, B: Signal> Convert<A, B> {
    /// The converter.
    pub const fn new() -> Self {
        const {
            assert!(
                A::CHANNELS == B::CHANNELS,
                "`Convert` changes the width, not the number of channels"
            );
        }
        Self {
            signals: PhantomData,
        }
    }
}

impl<A: Signal, B: Signal> Default for Convert<A, B> {
    fn default() -> Self {
        Self::new()
    }
}

impl<A: Signal, B: Signal> Block for Convert<A, B> {
    type In = A;
    type Out = B;

    #[inline]
    fn process(&mut self, input: &[A], output: &mut [B]) -> Progress {
        kernels::convert(A::as_samples(input), B::as_samples_mut(output));
        Progress::shorter_of(input, output)
    }

    fn reset(&mut self) {}
}

impl<A: Signal, B: Signal> OneToOne for Convert<A, B> {}
