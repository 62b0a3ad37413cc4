//! Stages in series.

use core::fmt;

use super::{BATCH, Block, Delay, Fraction, OneToOne, Progress, Source};

/// A source ahead of a change of rate runs in whole steps of this many samples, on every target.
const STEP: usize = 32;

/// How much a source can make for `block` and end less than one step beyond what `outputs` need.
fn steps_for(block: &impl Block, outputs: usize) -> usize {
    if BATCH == STEP {
        return STEP;
    }
    // A block that gives its outputs in bursts is delayed by at least one of them.
    let least = (Fraction::whole(outputs as u64 - 1) * block.ratio().recip()).round();
    let least = least.saturating_sub(block.delay().samples().ceil());
    (least.min(BATCH as u64) as usize / STEP * STEP).max(STEP)
}

/// Samples that one stage has made and the next has not yet taken.
#[derive(Clone)]
struct Link<T> {
    /// Filled on first use, because a `const fn` cannot make a `T`.
    buffer: Option<[T; BATCH]>,
    start: usize,
    end: usize,
}

impl<T: Copy + Default> Link<T> {
    const EMPTY: Self = Self {
        buffer: None,
        start: 0,
        end: 0,
    };

    /// Feeds `block` until `output` is full or `refill` leaves the buffer short, and returns how
    /// much was produced. `refill` returns how much of its slice it wrote. If `block` changes the
    /// rate, `ahead` gives that slice's length from the outputs that are left.
    #[inline]
    fn pump<B: Block<In = T>>(
        &mut self,
        block: &mut B,
        output: &mut [B::Out],
        ahead: impl Fn(&B, usize) -> usize,
        mut refill: impl FnMut(&mut [T]) -> usize,
    ) -> usize {
        let buffer = self.buffer.get_or_insert_with(|| [T::default(); BATCH]);
        let keeps_rate = block.ratio() == Fraction::ONE;
        let (mut produced, mut dry) = (0, false);
        loop {
            let progress = block.process(&buffer[self.start..self.end], &mut output[produced..]);
            self.start += progress.consumed;
            produced += progress.produced;
            if dry || produced == output.len() {
                return produced;
            }
            // Making no more than is wanted lets a retune or a per-sample call act on the very next sample.
            let wanted = if keeps_rate {
                BATCH.min(output.len() - produced)
            } else {
                ahead(block, output.len() - produced)
            };
            (self.start, self.end) = (0, refill(&mut buffer[..wanted]));
            dry = self.end < wanted;
        }
    }

    fn clear(&mut self) {
        (self.start, self.end) = (0, 0);
    }
}

impl<T> fmt::Debug for Link<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} waiting", self.end - self.start)
    }
}

/// Two blocks in series, made by [`Block::then`].
///
/// `a.then(b).then(c)` nests to the left: `a` is `chain.first.first` and `c` is `chain.second`.
///
/// # Examples
///
/// ```
/// use volder_blocks::mixing::{Mixer, ToPolar};
/// use volder_blocks::prelude::*;
///
/// let mut chain = Mixer::new(Frequency::khz(6), SampleRate::khz(48))?.then(ToPolar::new());
/// assert_eq!(chain.process_sample(Complex::new(300_i16, 400)).magnitude, 500);
/// chain.first.set_frequency(Frequency::khz(7))?;
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Chain<A, B: Block> {
    /// The stage that takes the input.
    pub first: A,
    /// The stage that gives the output.
    pub second: B,
    link: Link<B::In>,
}

impl<A: Block, B: Block<In = A::Out>> Chain<A, B> {
    /// [`Block::then`] as a `const fn`, for a chain in a `static`.
    pub const fn new(first: A, second: B) -> Self {
        Self {
            first,
            second,
            link: Link::EMPTY,
        }
    }
}

impl<A: Block, B: Block<In = A::Out>> Block for Chain<A, B> {
    type In = A::In;
    type Out = B::Out;

    fn process(&mut self, input: &[A::In], output: &mut [B::Out]) -> Progress {
        let mut consumed = 0;
        let produced = self.link.pump(
            &mut self.second,
            output,
            |_, _| BATCH,
            |buffer| {
                let progress = self.first.process(&input[consumed..], buffer);
                consumed += progress.consumed;
                progress.produced
            },
        );
        Progress { consumed, produced }
    }

    fn reset(&mut self) {
        self.first.reset();
        self.second.reset();
        self.link.clear();
    }

    #[inline]
    fn ratio(&self) -> Fraction {
        self.first.ratio() * self.second.ratio()
    }

    fn delay(&self) -> Delay {
        self.first
            .delay()
            .then(self.first.ratio(), self.second.delay())
    }
}

impl<A: OneToOne, B: OneToOne<In = A::Out>> OneToOne for Chain<A, B> {
    #[inline]
    fn process_sample(&mut self, input: A::In) -> B::Out {
        self.second.process_sample(self.first.process_sample(input))
    }
}

/// A source that feeds a block, made by [`Source::then`].
///
/// Retuning the source acts on its very next sample. If the block changes the rate, the source has
/// by then made up to 31 more than were needed: the same number on every target.
#[derive(Clone, Debug)]
pub struct SourceChain<A, B: Block> {
    /// The source.
    pub first: A,
    /// The stage that gives the output.
    pub second: B,
    link: Link<B::In>,
}

impl<A: Source, B: Block<In = A::Out>> SourceChain<A, B> {
    /// [`Source::then`] as a `const fn`, for a chain in a `static`.
    pub const fn new(first: A, second: B) -> Self {
        Self {
            first,
            second,
            link: Link::EMPTY,
        }
    }
}

impl<A: Source, B: Block<In = A::Out>> Source for SourceChain<A, B> {
    type Out = B::Out;

    #[inline]
    fn next_sample(&mut self) -> B::Out {
        let mut output = [B::Out::default()];
        self.fill(&mut output);
        output[0]
    }

    #[inline]
    fn fill(&mut self, output: &mut [B::Out]) {
        self.link
            .pump(&mut self.second, output, steps_for, |buffer| {
                self.first.fill(buffer);
                buffer.len()
            });
    }

    fn reset(&mut self) {
        self.first.reset();
        self.second.reset();
        self.link.clear();
    }
}
