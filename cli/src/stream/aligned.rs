//! A block whose output lines up with its input.

use std::collections::VecDeque;
use std::ops::Range;

use volder_host::{Block, Fraction};

use super::Stream;
use crate::error::Result;

/// Drops a block's first outputs, which are its delay, and feeds it silence at the end until it has
/// given as many as the input is worth.
pub(super) struct Aligned<B: Block> {
    upstream: Stream<B::In>,
    block: B,
    input: Vec<B::In>,
    unread: Range<usize>,
    ended: bool,
    /// Frames out for each frame that leaves the stream's origin. Counting from there rounds once.
    ratio: Fraction,
    /// Items of output still to drop.
    skip: u64,
    given: u64,
    /// Output that is ahead of the input so far, and must not be given if that ends here.
    early: VecDeque<B::Out>,
}

impl<B: Block<In: 'static>> Aligned<B> {
    pub(super) fn new(upstream: Stream<B::In>, block: B) -> Self {
        let lanes = upstream.lanes as u64;
        let delay = block.delay().samples() * block.ratio();
        Self {
            input: upstream.buffer(),
            unread: 0..0,
            ended: false,
            ratio: upstream.ratio * block.ratio(),
            skip: delay.round().saturating_mul(lanes),
            given: 0,
            early: VecDeque::new(),
            upstream,
            block,
        }
    }

    pub(super) fn pull(&mut self, output: &mut [B::Out]) -> Result<usize> {
        loop {
            let owed = self
                .due()
                .saturating_sub(self.given)
                .min(output.len() as u64) as usize;
            if self.ended && owed == 0 {
                return Ok(0);
            }
            let count = if owed > 0 && !self.early.is_empty() {
                let count = owed.min(self.early.len());
                let early = self.early.drain(..count);
                output
                    .iter_mut()
                    .zip(early)
                    .for_each(|(slot, item)| *slot = item);
                count
            } else {
                let room = match self.skip {
                    0 if self.ended => owed,
                    0 => output.len(),
                    skip => skip.min(output.len() as u64) as usize,
                };
                let produced = self.process(&mut output[..room])?;
                if self.skip > 0 {
                    self.skip -= produced as u64;
                    continue;
                }
                let count = produced.min(owed);
                self.early.extend(&output[count..produced]);
                count
            };
            if count > 0 {
                self.given += count as u64;
                return Ok(count);
            }
        }
    }

    /// The items of output that the input so far is worth.
    fn due(&self) -> u64 {
        // The product can pass 64 bits, where a `Fraction` would stop being exact.
        let product = u128::from(self.upstream.taken.get()) * u128::from(self.ratio.numerator());
        let denominator = u128::from(self.ratio.denominator());
        let frames = u64::try_from((product + denominator / 2) / denominator).unwrap_or(u64::MAX);
        frames.saturating_mul(self.upstream.lanes as u64)
    }

    /// Runs the block once. Only if it has nothing to give does this wait for more input.
    fn process(&mut self, output: &mut [B::Out]) -> Result<usize> {
        let progress = self.block.process(&self.input[self.unread.clone()], output);
        self.unread.start += progress.consumed;
        if progress.produced == 0 && self.unread.is_empty() {
            self.unread = 0..self.refill()?;
        }
        Ok(progress.produced)
    }

    fn refill(&mut self) -> Result<usize> {
        if !self.ended {
            if let count @ 1.. = (self.upstream.pull)(&mut self.input)? {
                return Ok(count);
            }
            self.ended = true;
            self.input.fill(B::In::default());
        }
        Ok(self.input.len())
    }
}
