//! A closure as a block.

use core::fmt;
use core::marker::PhantomData;

use super::{Block, OneToOne, Progress};

/// Makes a one-in, one-out block of a closure.
///
/// The closure may keep state in what it captures by value; `reset` restores that from a clone.
///
/// # Examples
///
/// ```
/// use volder_blocks::flow::from_fn;
/// use volder_blocks::prelude::*;
///
/// let mut clip = from_fn(|x: i16| x.clamp(-1000, 1000));
/// assert_eq!(clip.process_sample(5000), 1000);
/// ```
pub fn from_fn<I, O, F: FnMut(I) -> O + Clone>(function: F) -> FromFn<I, F> {
    FromFn {
        initial: function.clone(),
        function,
        input: PhantomData,
    }
}

/// The block of [`from_fn`].
#[derive(Clone)]
pub struct FromFn<I, F> {
    function: F,
    initial: F,
    input: PhantomData<fn(I)>,
}

impl<I: Copy + Default, O: Copy + Default, F: FnMut(I) -> O + Clone> Block for FromFn<I, F> {
    type In = I;
    type Out = O;

    #[inline]
    fn process(&mut self, input: &[I], output: &mut [O]) -> Progress {
        Progress::map(input, output, &mut self.function)
    }

    fn reset(&mut self) {
        self.function = self.initial.clone();
    }
}

impl<I: Copy + Default, O: Copy + Default, F: FnMut(I) -> O + Clone> OneToOne for FromFn<I, F> {}

impl<I, F> fmt::Debug for FromFn<I, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FromFn").finish_non_exhaustive()
    }
}
