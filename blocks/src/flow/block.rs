//! The contract that every block keeps.

use super::{Branches, Chain, Delay, Fraction};

/// How far one call of [`Block::process`] got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Progress {
    /// Samples taken from the front of the input.
    pub consumed: usize,
    /// Samples written to the front of the output.
    pub produced: usize,
}

impl Progress {
    /// Writes `f` of each input until either slice runs out: all of a one-in, one-out `process`.
    #[inline]
    pub fn map<I: Copy, O>(input: &[I], output: &mut [O], mut f: impl FnMut(I) -> O) -> Self {
        let progress = Self::shorter_of(input, output);
        for (&sample, slot) in input.iter().zip(output) {
            *slot = f(sample);
        }
        progress
    }

    /// What a one-in, one-out block does with these slices.
    #[inline]
    pub(crate) fn shorter_of<I, O>(input: &[I], output: &[O]) -> Self {
        let count = input.len().min(output.len());
        Self {
            consumed: count,
            produced: count,
        }
    }
}

/// Turns a stream of samples into another, at any ratio of rates.
///
/// The `laws` module (feature `std`) checks a block against this contract.
///
/// # Examples
///
/// ```
/// use volder_blocks::{Block, OneToOne, Progress};
///
/// /// The difference between each sample and the one before.
/// struct Difference(i16);
///
/// impl Block for Difference {
///     type In = i16;
///     type Out = i16;
///     fn process(&mut self, input: &[i16], output: &mut [i16]) -> Progress {
///         Progress::map(input, output, |x| x.saturating_sub(core::mem::replace(&mut self.0, x)))
///     }
///     fn reset(&mut self) {
///         self.0 = 0;
///     }
/// }
/// impl OneToOne for Difference {}
///
/// let mut output = [0; 4];
/// Difference(0).then(Difference(0)).process(&[1, 4, 9, 16], &mut output);
/// assert_eq!(output, [1, 2, 2, 2]);
/// ```
pub trait Block {
    /// The type of an input sample.
    type In: Copy + Default;
    /// The type of an output sample.
    type Out: Copy + Default;

    /// Consumes input and fills output until either runs out.
    ///
    /// If the output fills, call again with the rest of the input, even if that is empty: samples
    /// may be waiting. If it does not, all input is consumed and nothing waits. How the streams
    /// are cut into slices never changes the result. To flush a filter's tail, feed it silence.
    fn process(&mut self, input: &[Self::In], output: &mut [Self::Out]) -> Progress;

    /// Forgets the signal so far. Settings, such as the tuning, stay.
    fn reset(&mut self);

    /// Output samples for each input sample.
    fn ratio(&self) -> Fraction {
        Fraction::ONE
    }

    /// How far the output lags, in input samples: output `m` shows the input at time
    /// `m / ratio − delay`.
    fn delay(&self) -> Delay {
        Delay::NONE
    }

    /// Processes all of `input`, and hands each run of output to `sink`. It needs no output buffer.
    fn process_each(&mut self, mut input: &[Self::In], mut sink: impl FnMut(&[Self::Out]))
    where
        Self: Sized,
    {
        let mut buffer = [Self::Out::default(); super::BATCH];
        loop {
            let progress = self.process(input, &mut buffer);
            input = &input[progress.consumed..];
            if progress.produced > 0 {
                sink(&buffer[..progress.produced]);
            }
            if progress.produced < buffer.len() {
                return;
            }
        }
    }

    /// Processes all of `input` into a new vector.
    #[cfg(feature = "std")]
    fn process_to_vec(&mut self, input: &[Self::In]) -> std::vec::Vec<Self::Out>
    where
        Self: Sized,
    {
        let mut output = std::vec::Vec::new();
        self.process_each(input, |run| output.extend_from_slice(run));
        output
    }

    /// Feeds this block's output to `next`. The chain is itself a block.
    fn then<B>(self, next: B) -> Chain<Self, B>
    where
        Self: Sized,
        B: Block<In = Self::Out>,
    {
        Chain::new(self, next)
    }

    /// Feeds the same input to this block and `other`, and pairs their outputs: as left and right,
    /// or for [`Sum`](super::Sum) or [`Product`](super::Product).
    fn beside<B>(self, other: B) -> Branches<Self, B>
    where
        Self: Sized + OneToOne,
        B: OneToOne<In = Self::In, Out = Self::Out>,
    {
        Branches::new(self, other)
    }

    /// Hides the block's type, to build a chain at run time.
    #[cfg(feature = "std")]
    fn boxed(self) -> super::BoxedBlock<Self::In, Self::Out>
    where
        Self: Sized + Send + 'static,
    {
        std::boxed::Box::new(self)
    }
}

/// A block that gives one output for each input, at once, and so can run a sample at a time.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not give one output for each input",
    note = "a block that changes the rate runs through `process`; for a block of your own that does not, add `impl OneToOne for … {{}}`"
)]
pub trait OneToOne: Block {
    /// Processes one sample, as in an interrupt handler. It may be mixed with calls of `process`.
    #[inline]
    fn process_sample(&mut self, input: Self::In) -> Self::Out {
        let mut output = [Self::Out::default()];
        self.process(&[input], &mut output);
        output[0]
    }
}

impl<B: Block + ?Sized> Block for &mut B {
    type In = B::In;
    type Out = B::Out;

    #[inline]
    fn process(&mut self, input: &[B::In], output: &mut [B::Out]) -> Progress {
        (**self).process(input, output)
    }

    fn reset(&mut self) {
        (**self).reset();
    }

    fn ratio(&self) -> Fraction {
        (**self).ratio()
    }

    fn delay(&self) -> Delay {
        (**self).delay()
    }
}

impl<B: OneToOne + ?Sized> OneToOne for &mut B {
    #[inline]
    fn process_sample(&mut self, input: B::In) -> B::Out {
        (**self).process_sample(input)
    }
}
