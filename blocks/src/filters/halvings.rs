//! Half-band filters in series, centred on a station, so that the mixer can run after them at a
//! fraction of the rate.

use super::half_band::HalfBand;
use super::{slide, spare, take};
use crate::{Complex, Gain, ParameterError, Sample, const_try, kernels};

/// After this many, the mixer costs too little to matter.
const STAGES: usize = 4;
/// The fewest inputs taken in at once, which leaves the last stage one output.
const LEAST_RUN: u16 = 1 << STAGES;
/// More is faster until the lines outgrow the cache.
const MOST_RUN: u16 = 4096;

#[derive(Clone, Copy, Debug)]
struct Halving {
    filter: HalfBand,
    /// The inputs that pass before the first output: 0 or 1.
    origin: u8,
    /// How much of the line is filled.
    end: u16,
}

/// The stages and their state. Each one's memory, which the owner lends to every call, holds its
/// middle tap, its other taps and its line.
///
/// Whatever it consumes it filters at once, so a retune falls on the same sample at any capacity.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Halvings {
    stages: [Halving; STAGES],
    count: u8,
    /// The most inputs taken in at once.
    run: u16,
    /// The delay, in halves of an output sample.
    pub(crate) lag: u8,
}

impl Halvings {
    pub(crate) const EMPTY: Self = Self {
        stages: [Halving {
            filter: HalfBand::NONE,
            origin: 0,
            end: 0,
        }; STAGES],
        count: 0,
        run: LEAST_RUN,
        lag: 0,
    };

    /// The times that the rate is halved.
    pub(crate) const fn octaves(&self) -> u32 {
        self.count as u32
    }

    /// Adds a stage that is flat up to `edge`, as for [`HalfBand::new`], and tells whether it could.
    pub(super) const fn push(&mut self, edge: u32, attenuation: u32) -> bool {
        let (Some(filter), ..STAGES) = (HalfBand::new(edge, attenuation), self.count as usize)
        else {
            return false;
        };
        // Starting one input late makes the delay a whole number of outputs.
        let delay = self.lag / 2 + filter.span() as u8 / 2;
        self.stages[self.count as usize] = Halving {
            filter,
            origin: delay % 2,
            end: 0,
        };
        (self.count, self.lag) = (self.count + 1, delay & !1);
        self.rewind();
        true
    }

    const fn rewind(&mut self) {
        let mut index = 0;
        while index < self.count as usize {
            let stage = &mut self.stages[index];
            stage.end = (stage.filter.span() - 1) as u16 - stage.origin as u16;
            index += 1;
        }
    }

    /// Where the line of stage `index` starts in its memory, and where it ends, in IQ samples.
    const fn line(&self, index: usize) -> (usize, usize) {
        let filter = self.stages[index].filter;
        let start = 1 + filter.taps as usize;
        // The first stage reads the input where it lies, apart from the windows that began before it.
        let fresh = if index == 0 {
            filter.span()
        } else {
            (self.run >> index) as usize
        };
        (start, start + filter.span() - 1 + fresh)
    }

    /// The samples of memory that it takes.
    pub(crate) const fn size(&self) -> usize {
        let (mut total, mut index) = (0, 0);
        while index < self.count as usize {
            (total, index) = (total + 2 * self.line(index).1, index + 1);
        }
        total
    }

    /// Takes its share of `capacity` samples, of which later filters need `others`, and returns the rest.
    pub(crate) const fn fit(
        &mut self,
        others: usize,
        capacity: usize,
    ) -> Result<usize, ParameterError> {
        let spare = const_try!(spare(self.size().saturating_add(others), capacity));
        // It takes half at most. A power of two fills whole registers at every stage.
        let most = self.size() + spare / 2;
        while self.run < MOST_RUN
            && (Self {
                run: 2 * self.run,
                ..*self
            })
            .size()
                <= most
        {
            self.run *= 2;
        }
        Ok(capacity - self.size())
    }

    /// Centres the filters where a mixer with this `step` would bring DC from. `gain` is at most 1.
    pub(crate) const fn turn<S: Sample>(&self, memory: &mut [S], step: i64, mut gain: Gain) {
        let (mut rest, mut index) = (memory, 0);
        while index < self.count as usize {
            let (start, end) = self.line(index);
            let (own, later) = rest.split_at_mut(2 * end);
            let (middle, taps) = own.split_at_mut(2 * start).0.split_at_mut(2);
            middle[0] = self.stages[index].filter.turn(step << index, gain, taps);
            (rest, index, gain) = (later, index + 1, Gain::UNITY);
        }
    }

    pub(crate) fn reset<S: Sample>(&mut self, memory: &mut [S]) {
        let mut rest: &mut [Complex<S>] = bytemuck::cast_slice_mut(&mut memory[..self.size()]);
        for index in 0..self.count.into() {
            let (start, end) = self.line(index);
            rest[start..end].fill(Complex::default());
            rest = &mut rest[end..];
        }
        self.rewind();
    }

    /// Filters the front of `input`, which it moves past, and returns how much of `output` it wrote.
    /// There must be a stage.
    pub(crate) fn run<S: Sample>(
        &mut self,
        memory: &mut [S],
        input: &mut &[Complex<S>],
        output: &mut [Complex<S>],
    ) -> usize {
        let mut rest: &mut [Complex<S>] = bytemuck::cast_slice_mut(memory);
        let most = usize::from(self.run).min(output.len() << self.count);
        let (mut unread, later) = input.split_at(most.min(input.len()));
        *input = later;
        let mut count = 0;
        for index in 0..self.count.into() {
            let (start, end) = self.line(index);
            let (own, later) = rest.split_at_mut(end);
            let (taps, line) = own.split_at_mut(start);
            let room = if index + 1 < usize::from(self.count) {
                &mut later[self.free(index + 1)..]
            } else {
                &mut *output
            };
            let (middle, taps, run) = (taps[0].re, &taps[1..], core::mem::take(&mut unread));
            let held = usize::from(self.stages[index].end) + count;
            let mut end = held + take(&mut &*run, &mut line[held..]);
            count = kernels::half_band(middle, taps, &line[..end], room);
            if end < held + run.len() {
                // The windows that are left lie wholly in the input.
                let run = &run[2 * count - held..];
                let more = kernels::half_band(middle, taps, run, &mut room[count..]);
                (end, count) = (take(&mut &run[2 * more..], line), count + more);
            } else {
                slide(&mut line[..end], 2 * count);
                end -= 2 * count;
            }
            self.stages[index].end = end as u16;
            rest = later;
        }
        count
    }

    /// Where the next input of stage `index` goes in its memory.
    fn free(&self, index: usize) -> usize {
        self.line(index).0 + usize::from(self.stages[index].end)
    }
}
