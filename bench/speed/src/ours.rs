//! Our blocks, through their public calls.

use std::hint::black_box;

use aligned_vec::AVec;
use anyhow::Result;
use volder_blocks::mixing::{Mixer, ToPolar};
use volder_blocks::oscillators::IqNco;
use volder_blocks::prelude::*;
use volder_blocks::simd::InstructionSet;

use crate::contest::Entry;
use crate::signals::{BLOCK, Job, RATE_HZ, TONE_HZ, buffer, phase_bits, scattered, vectors, zeros};

const RATE: SampleRate = SampleRate::hz(RATE_HZ);
const TONE: Frequency = Frequency::hz(TONE_HZ);

pub(crate) fn entries() -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for set in InstructionSet::available() {
        let mut on_set = Vec::new();
        for length in [BLOCK, 16, 256, 65_536] {
            let suffix = if length == BLOCK {
                String::new()
            } else {
                format!(", slices of {length}")
            };
            on_set.extend(kernels::<i16, _>(Hybrid, length, &format!("q15{suffix}"))?);
            on_set.extend(kernels::<i32, _>(Hybrid, length, &format!("q31{suffix}"))?);
        }
        on_set.extend(kernels::<i16, _>(ShiftAdd::new(), BLOCK, "q15, ShiftAdd")?);
        on_set.extend(kernels::<i32, _>(ShiftAdd::new(), BLOCK, "q31, ShiftAdd")?);
        let mut nco = IqNco::<i16>::new(TONE, RATE)?;
        let each =
            move |output: &mut AVec<_>| output.fill_with(|| black_box(&mut nco).next_sample());
        on_set.push(Entry::new(
            "nco_q15_per_sample",
            Job::Oscillator,
            zeros(BLOCK),
            each,
            read_iq,
        ));
        entries.extend(on_set.into_iter().map(|entry| entry.on(set)));
    }
    Ok(entries)
}

fn real<S: Sample>(sample: S) -> f64 {
    f64::from(sample.to_q31()) / 2_f64.powi(31)
}

fn read_iq<S: Sample>(output: &AVec<Complex<S>>) -> Vec<[f64; 2]> {
    output.iter().map(|iq| [real(iq.re), real(iq.im)]).collect()
}

fn read_polar<S: Sample>(output: &AVec<Polar<S>>) -> Vec<[f64; 2]> {
    output
        .iter()
        .map(|polar| [real(polar.envelope()), polar.phase.to_radians_f64()])
        .collect()
}

/// Each kernel over at least a block, in slices of `slice`.
fn kernels<S: Sample, E: Engine<S> + Copy + 'static>(
    mut engine: E,
    slice: usize,
    suffix: &str,
) -> Result<[Entry; 4]> {
    let length = slice.max(BLOCK);
    let sample = |value: f64| S::from_q31((value * 2_f64.powi(31)) as i32);
    let iq = || {
        buffer(
            vectors()
                .take(length)
                .map(|[x, y]| Complex::new(sample(x), sample(y))),
        )
    };
    let phases = buffer(
        scattered()
            .take(length)
            .map(|radians| Phase::from_bits(phase_bits(radians) as u32)),
    );
    let mut nco = IqNco::new(TONE, RATE)?.with_engine(engine);
    let mixer = Mixer::new(TONE, RATE)?.with_engine(engine);
    let to_polar = ToPolar::new().with_engine(engine);

    let oscillate =
        move |output: &mut AVec<_>| output.chunks_mut(slice).for_each(|run| nco.fill(run));
    let sincos = move |output: &mut AVec<_>| {
        phases
            .chunks(slice)
            .zip(output.chunks_mut(slice))
            .for_each(|(phases, run)| engine.phasor_slice(phases, run))
    };
    Ok([
        Entry::new(
            &format!("nco_{suffix}"),
            Job::Oscillator,
            zeros(length),
            oscillate,
            read_iq,
        ),
        Entry::new(
            &format!("sincos_{suffix}"),
            Job::SineAndCosine,
            zeros(length),
            sincos,
            read_iq,
        ),
        Entry::new(
            &format!("mixer_{suffix}"),
            Job::Mixer,
            zeros(length),
            in_slices(mixer, iq(), slice),
            read_iq,
        ),
        Entry::new(
            &format!("polar_{suffix}"),
            Job::Polar,
            zeros(length),
            in_slices(to_polar, iq(), slice),
            read_polar,
        ),
    ])
}

fn in_slices<B: Block>(
    mut block: B,
    input: AVec<B::In>,
    slice: usize,
) -> impl FnMut(&mut AVec<B::Out>) {
    move |output| {
        input
            .chunks(slice)
            .zip(output.chunks_mut(slice))
            .for_each(|(input, run)| _ = block.process(input, run))
    }
}
