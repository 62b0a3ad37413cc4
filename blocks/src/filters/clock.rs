//! Outputs at any instant: a cubic through the four nearest branches of a polyphase filter.

use super::smaller;
use super::stage::Stage;
use crate::kernels::correlate;
use crate::{Sample, Signal};

/// A time in input samples: Q32, and a remainder that makes it exact.
#[derive(Clone, Copy, Debug)]
struct Time {
    q32: u64,
    remainder: u32,
}

impl Time {
    /// `halves` / (2 · `denominator`).
    const fn new(halves: u64, denominator: u64) -> Self {
        Self {
            q32: (halves << 31) / denominator,
            remainder: ((halves << 31) % denominator) as u32,
        }
    }
}

/// Steps through the input at an exact fraction of its rate.
#[derive(Clone, Debug)]
pub(super) struct Clock {
    step: Time,
    /// Added to each step, Q32.
    trim: i32,
    denominator: u32,
    /// The part of the next output's time that is less than a sample. The stage holds the rest.
    fraction: Time,
    origin: Time,
}

impl Clock {
    /// Makes `outputs` of every `inputs`, starting `advance` / (2 · `outputs`) samples in. Returns
    /// the whole samples of that start as well.
    pub(super) const fn new(inputs: u64, outputs: u64, advance: u64) -> (Self, u16) {
        let mut origin = Time::new(advance, outputs);
        let whole = (origin.q32 >> 32) as u16;
        origin.q32 &= u32::MAX as u64;
        let clock = Self {
            step: Time::new(2 * inputs, outputs),
            trim: 0,
            denominator: outputs as u32,
            fraction: origin,
            origin,
        };
        (clock, whole)
    }

    pub(super) fn reset(&mut self) {
        self.fraction = self.origin;
    }

    /// Makes `ppb` parts in 10⁹ more outputs of the same input, up to 1% either way.
    pub(super) const fn set_trim(&mut self, ppb: i32) {
        let ppb = ppb.signum() as i64 * smaller(ppb.unsigned_abs() as u64, 10_000_000) as i64;
        self.trim = (-(self.step.q32 as i64) * ppb / (1_000_000_000 + ppb)) as i32;
    }

    /// Advances by one output, and returns the whole samples passed.
    fn tick(&mut self) -> usize {
        let Time { q32, remainder } = &mut self.fraction;
        *q32 += self.step.q32.wrapping_add_signed(self.trim.into());
        let short = self.denominator - self.step.remainder;
        if *remainder >= short {
            *remainder -= short;
            *q32 += 1;
        } else {
            *remainder += self.step.remainder;
        }
        let whole = *q32 >> 32;
        *q32 &= u64::from(u32::MAX);
        whole as usize
    }

    /// As [`Stage::run`], for the stage that this clock drives.
    pub(super) fn run<T: Signal>(
        &mut self,
        stage: &mut Stage,
        taps: &[T::Sample],
        line: &[T],
        output: &mut [T],
    ) -> usize {
        let branches = usize::from(stage.up);
        let (mut start, mut count) = (stage.position as usize / branches, 0);
        while count < output.len() && start + stage.span() <= line.len() {
            let place = self.fraction.q32 * branches as u64;
            let (mut branch, mut window) = ((place >> 32) as usize + branches - 1, start);
            let mut nodes = [T::ZERO; 4];
            for node in nodes.chunks_exact_mut(1) {
                if branch >= branches {
                    (branch, window) = (branch - branches, window + 1);
                }
                correlate(
                    stage.branch(taps, branch),
                    stage.format,
                    &line[window..],
                    1,
                    node,
                );
                branch += 1;
            }
            let nodes = T::as_samples(&nodes);
            output[count] = T::ZERO.map_channels(|channel, _| {
                let node = |index: usize| nodes[index * T::CHANNELS + channel].to_i32();
                cubic([node(0), node(1), node(2), node(3)], place as u32)
            });
            count += 1;
            start += self.tick();
        }
        stage.position = (start * branches) as u32;
        count
    }
}

/// Lagrange's cubic through nodes at −1, 0, 1 and 2, at `place` / 2³².
fn cubic<S: Sample>(nodes: [i32; 4], place: u32) -> S {
    // Six times each coefficient is under 2³⁶ in Q31, which leaves 26 bits for the place.
    let guard = if S::BITS == 16 { 6 } else { 0 };
    let [a, b, c, d] = nodes.map(|node| i64::from(node) << guard);
    let place = i64::from(place >> 6);
    let sixfold = [
        d - a + 3 * (b - c),
        3 * (a + c) - 6 * b,
        6 * c - 2 * a - 3 * b - d,
    ]
    .into_iter()
    .fold(0, |sum, coefficient| ((sum + coefficient) * place) >> 26);
    // A sixth, as a product: not every core divides.
    let rise = ((sixfold >> 1) * ((1 << 28) / 3)) >> 28;
    S::saturate_i64((b + rise + ((1 << guard) >> 1)) >> guard)
}
