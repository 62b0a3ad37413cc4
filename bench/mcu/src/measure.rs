//! Runs one case and prints its line.

use core::hash::{Hash, Hasher};
use core::hint::black_box;

use volder_blocks::{Block, Fraction, ParameterError, Source};

use crate::machine::{instructions, println, stack_used};
use crate::{Random, Stimulus};

/// The length of a slice, as a DMA half-buffer might be.
const SLICE: usize = 32;
/// The fewest slices in each half of a run. The first half is counted, and the second is harsh.
const SLICES: usize = 32;

/// 64-bit FNV-1a. Each step is a bijection, so one differing byte always changes the hash.
struct Fnv(u64);

impl Fnv {
    #[inline(never)]
    fn absorb<T: Hash>(&mut self, values: &[T]) {
        T::hash_slice(values, self);
    }
}

impl Hasher for Fnv {
    #[inline(never)]
    fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
        }
    }

    /// Lengths and discriminants must hash alike on 32- and 64-bit machines.
    fn write_usize(&mut self, value: usize) {
        self.write_u32(value as u32);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

struct Tally {
    hash: Fnv,
    random: Random,
    instructions: u64,
    samples: usize,
    state: usize,
}

impl Tally {
    /// Adds `run`, which returns its number of samples, to the count, less the cost of counting.
    #[inline(always)]
    fn count(&mut self, run: impl FnOnce() -> usize) {
        let mut samples = 0;
        let (spent, overhead) = (instructions(|| samples = run()), instructions(|| ()));
        if !self.random.harsh {
            self.instructions += spent.saturating_sub(overhead);
            self.samples += samples;
        }
    }
}

#[inline(never)]
fn report(name: &str, run: &mut dyn FnMut(&mut Tally) -> Result<(), ParameterError>) {
    let mut tally = Tally {
        hash: Fnv(0xCBF2_9CE4_8422_2325),
        random: Random::new(),
        instructions: 0,
        samples: 0,
        state: 0,
    };
    let stack = stack_used(|| run(&mut tally).unwrap_or_else(|error| panic!("{name}: {error}")));
    let Tally {
        hash,
        instructions,
        samples,
        state,
        ..
    } = tally;
    println!(
        "case {name} {:016x} {instructions} {samples} {state} {stack}",
        hash.finish()
    );
}

#[inline(never)]
fn process<B: Block>(
    block: &mut B,
    input: &[B::In],
    output: &mut [B::Out],
) -> volder_blocks::Progress {
    block.process(input, output)
}

#[inline(never)]
fn fill<A: Source>(source: &mut A, output: &mut [A::Out]) {
    source.fill(output);
}

/// Enough for 256 outputs.
#[inline(never)]
fn slices_for(ratio: Fraction) -> usize {
    SLICES.max(8 * ratio.recip().ceil() as usize)
}

/// Runs a block on slices of 32, and counts instructions for each input sample.
pub fn block<B: Block<In: Stimulus, Out: Hash>>(
    name: &str,
    make: impl Fn() -> Result<B, ParameterError>,
) {
    report(name, &mut |tally| {
        let mut made = make();
        let block = made.as_mut().map_err(|error| *error)?;
        let slices = slices_for(block.ratio());
        let (mut input, mut output) = ([B::In::default(); SLICE], [B::Out::default(); SLICE]);
        tally.state = size_of::<B>();
        for slice in 0..2 * slices {
            tally.random.harsh = slice >= slices;
            black_box(&mut input[..]).fill_with(|| tally.random.value());
            let (mut rest, mut progress) = (&input[..], Default::default());
            while !rest.is_empty() {
                let (block, input, room) = black_box((&mut *block, rest, &mut output[..]));
                tally.count(|| {
                    progress = process(block, input, room);
                    progress.consumed
                });
                rest = &rest[progress.consumed..];
                tally.hash.absorb(&output[..progress.produced]);
            }
        }
        // Chains hold back more on a host than on a microcontroller.
        let mut produced = SLICE;
        while produced == SLICE {
            produced = process(block, &[], &mut output).produced;
            tally.hash.absorb(&output[..produced]);
        }
        Ok(())
    });
}

/// Runs a source on slices of 32, and counts instructions for each sample.
pub fn source<A: Source<Out: Hash>>(name: &str, make: impl Fn() -> Result<A, ParameterError>) {
    report(name, &mut |tally| {
        let mut made = make();
        let source = made.as_mut().map_err(|error| *error)?;
        let mut output = [A::Out::default(); SLICE];
        tally.state = size_of::<A>();
        for _ in 0..2 * SLICES {
            let (source, room) = black_box((&mut *source, &mut output[..]));
            tally.count(|| {
                fill(source, room);
                SLICE
            });
            tally.hash.absorb(&output);
        }
        Ok(())
    });
}

/// Calls `f` on arguments from `draw`, and counts instructions for each call, with the call itself.
pub fn function<I, O: Hash>(name: &str, draw: impl Fn(&mut Random) -> I, f: impl Fn(I) -> O) {
    #[inline(never)]
    fn call<I, O>(f: &impl Fn(I) -> O, argument: I) -> O {
        f(argument)
    }

    report(name, &mut |tally| {
        for index in 0..16 * SLICES {
            tally.random.harsh = index >= 8 * SLICES;
            let (argument, mut result) = (black_box(draw(&mut tally.random)), None);
            tally.count(|| {
                result = Some(call(&f, argument));
                1
            });
            result.hash(&mut tally.hash);
        }
        Ok(())
    });
}
