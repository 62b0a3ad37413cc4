//! One polyphase filter of a cascade: where it lives in the shared memory, and how it runs.

use super::constant::total_size;
use super::design::Prototype;
use super::slide;
use crate::flow::SCRATCH;
use crate::kernels::{TapFormat, correlate};
use crate::{Sample, Signal};

/// Makes `up` outputs of every `down` inputs. Its memory is its taps, branch by branch, and then
/// its line: the inputs that are still needed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stage {
    pub(super) up: u16,
    /// 0 where a [`Clock`](super::clock::Clock) places the outputs between the branches.
    pub(super) down: u16,
    /// Taps in each branch.
    pub(super) length: u16,
    /// As for [`Prototype::new`].
    pub(super) late: bool,
    pub(super) cutoff: u32,
    pub(super) format: TapFormat,
    /// Where its memory starts, in samples.
    pub(super) offset: u16,
    /// The length of the line.
    pub(super) capacity: u16,
    /// How much of the line is filled.
    pub(super) end: u16,
    /// Where the next output's window starts in the line, in steps of 1/`up` sample.
    pub(super) position: u32,
    /// `position` after a reset.
    pub(super) origin: u16,
}

impl Stage {
    pub(super) const fn new(up: u16, down: u16, length: u16, cutoff: u32) -> Self {
        Self {
            up,
            down,
            length,
            late: false,
            cutoff,
            format: TapFormat::of::<i16>(&[], 15),
            offset: 0,
            capacity: 0,
            end: 0,
            position: 0,
            origin: 0,
        }
    }

    pub(super) const fn is_clocked(&self) -> bool {
        self.down == 0
    }

    pub(super) const fn tap_count(&self) -> usize {
        self.up as usize * self.length as usize
    }

    /// The inputs that one output depends on.
    pub(super) const fn span(&self) -> usize {
        self.length as usize + if self.is_clocked() { 2 } else { 0 }
    }

    pub(super) const fn prototype(&self, attenuation: u32) -> Prototype {
        Prototype::new(self.cutoff, attenuation, self.up, self.length, self.late)
    }

    /// Notes the format of `taps`, from the branch whose sums can grow largest.
    pub(super) const fn describe<S: Sample>(&mut self, taps: &[S], fraction_bits: u32) {
        let (mut largest, mut rest) = (0, taps);
        while let Some((branch, later)) = rest.split_at_checked(self.length as usize) {
            let size = total_size(branch);
            if size >= largest {
                (largest, self.format) = (size, TapFormat::of(branch, fraction_bits));
            }
            rest = later;
        }
    }

    /// Its taps and its line, out of memory that starts at its offset, and the memory after them.
    #[allow(clippy::type_complexity)]
    pub(super) fn split<'a, T: Signal>(
        &self,
        memory: &'a mut [T::Sample],
    ) -> (&'a mut [T::Sample], &'a mut [T], &'a mut [T::Sample]) {
        let (taps, rest) = memory.split_at_mut(self.tap_count());
        let (line, rest) = rest.split_at_mut(usize::from(self.capacity) * T::CHANNELS);
        (taps, bytemuck::cast_slice_mut(line), rest)
    }

    /// Goes back to the start, where the line holds the silence that the first window needs.
    pub(super) const fn rewind(&mut self) {
        self.end = self.span() as u16 - 1;
        self.position = self.origin as u32;
    }

    /// The free end of the line, after dropping spent inputs if that is worth the copy.
    pub(super) fn room<'a, T: Signal>(&mut self, line: &'a mut [T]) -> &'a mut [T] {
        let spent = (self.position / u32::from(self.up)).min(self.end.into()) as u16;
        if spent > self.capacity - self.end {
            slide(&mut line[..self.end.into()], spent.into());
            self.end -= spent;
            self.position -= u32::from(spent) * u32::from(self.up);
        }
        &mut line[self.end.into()..]
    }

    pub(super) fn branch<'a, S>(&self, taps: &'a [S], branch: usize) -> &'a [S] {
        &taps[branch * usize::from(self.length)..][..self.length.into()]
    }

    /// Writes as many outputs as `line` allows, and returns how many. The stage has one branch.
    pub(super) fn run<T: Signal>(
        &mut self,
        taps: &[T::Sample],
        line: &[T],
        output: &mut [T],
    ) -> usize {
        let position = self.position as usize;
        if position + self.span() > line.len() {
            return 0;
        }
        let count = correlate(
            taps,
            self.format,
            &line[position..],
            self.down.into(),
            output,
        );
        self.position += count as u32 * u32::from(self.down);
        count
    }

    /// [`run`](Self::run) for several branches. Each goes over the whole line, since a kernel call
    /// is cheapest with many outputs.
    pub(super) fn interleave<T: Signal>(
        &mut self,
        taps: &[T::Sample],
        line: &[T],
        output: &mut [T],
    ) -> usize {
        let (up, down) = (usize::from(self.up), usize::from(self.down));
        let limit = (line.len() + 1).saturating_sub(self.span()) * up;
        let count = limit
            .saturating_sub(self.position as usize)
            .div_ceil(down)
            .min(output.len());
        if count == 0 {
            return 0;
        }
        let output = &mut output[..count];
        let mut scratch = [T::ZERO; SCRATCH];
        for first in 0..up.min(output.len()) {
            let position = self.position as usize + first * down;
            let (taps, mut start) = (self.branch(taps, position % up), position / up);
            for slots in output[first..].chunks_mut(SCRATCH * up) {
                let run = &mut scratch[..slots.len().div_ceil(up)];
                start += down * correlate(taps, self.format, &line[start..], down, run);
                for (index, &sample) in run.iter().enumerate() {
                    slots[index * up] = sample;
                }
            }
        }
        self.position += (count * down) as u32;
        count
    }
}
