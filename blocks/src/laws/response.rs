//! The laws that are measured from a block's response: ratio, wrapping and delay.

use std::vec;
use std::vec::Vec;

use super::Probe;
use crate::Block;

fn amplitudes<T: Probe>(signal: &[T]) -> Vec<f64> {
    let mut values = Vec::new();
    for sample in signal {
        sample.amplitudes(&mut |value| values.push(value));
    }
    values
}

#[track_caller]
pub(super) fn check_ratio(block: &mut impl Block, inputs: usize, outputs: usize) {
    let ratio = block.ratio();
    // Each rate change in a chain may round up by one of its own samples.
    let agrees = |inputs: usize, outputs: usize| {
        (outputs as f64 - inputs as f64 * ratio.to_f64()).abs()
            < 2.0 * ratio.to_f64().max(1.0) + 1.0
    };
    // A block with a low rate inside gives its outputs in bursts, so it has its delay to come level.
    let (mut made, patience) = (
        outputs,
        block.delay().samples().ceil().min(100_000) as usize,
    );
    let comes_level = (0..=patience).any(|more| {
        let level = agrees(inputs + more, made);
        block.process_each(&[Default::default()], |run| made += run.len());
        level
    });
    assert!(
        comes_level,
        "the ratio is reported as {ratio}, but {inputs} inputs gave {outputs} outputs"
    );
}

/// Raises a step a little at a time to full scale. A wrap moves some output by nearly the whole
/// range from one height to the next, and it does not shrink as the two heights are brought together.
#[track_caller]
pub(super) fn check_no_wrap<B: Block<In: Probe, Out: Probe>>(block: &mut B) {
    const HEIGHTS: u32 = 8;
    let length = (2.0 * block.delay().samples().to_f64() + 32.0 / block.ratio().to_f64()).min(1e5)
        as usize
        + 1;
    for direction in [[1.0, 0.5], [-1.0, -1.0]] {
        let mut respond = |height: f64| {
            block.reset();
            let level = B::In::from_levels(&mut |channel| height * direction[channel % 2]);
            amplitudes(&block.process_to_vec(&vec![level; length]))
        };
        let mut lower = respond(0.25);
        for step in 1..=HEIGHTS {
            let height = |step: u32| 0.25 + 0.75 * f64::from(step) / f64::from(HEIGHTS);
            let upper = respond(height(step));
            if let Some(n) = lower
                .iter()
                .zip(&upper)
                .position(|(a, b)| (a - b).abs() > 1.0)
            {
                let (mut low, mut high) = ((height(step - 1), lower[n]), (height(step), upper[n]));
                for _ in 0..10 {
                    let middle = f64::midpoint(low.0, high.0);
                    let middle = (middle, respond(middle)[n]);
                    if (middle.1 - low.1).abs() > (middle.1 - high.1).abs() {
                        high = middle
                    } else {
                        low = middle
                    }
                }
                assert!(
                    (low.1 - high.1).abs() < 1.9,
                    "the output wraps from {:.3} to {:.3} as a constant input passes {:.3}",
                    low.1,
                    high.1,
                    low.0
                );
            }
            lower = upper;
        }
    }
}

/// A linear-phase block answers a symmetric pulse with one whose energy is centred a delay later.
#[track_caller]
pub(super) fn check_delay<B: Block<In: Probe, Out: Probe>>(block: &mut B) {
    const POSITIONS: usize = 16;
    let (delay, period) = (block.delay(), block.ratio().recip().to_f64());
    if !delay.is_exact() {
        return;
    }
    let reported = delay.samples().to_f64();
    let width = period.ceil() as usize;
    let length = (2.0 * reported) as usize + 16 * width + 128;
    let mut respond = |pulse: core::ops::Range<usize>| {
        let mut input = vec![B::In::default(); length];
        input[pulse].fill(B::In::from_levels(&mut |_| 0.4));
        block.reset();
        block.process_to_vec(&input)
    };
    let rest = respond(0..0);
    let (mut energy, mut moment) = (0.0, 0.0);
    // Averaging over the pulse's place between outputs cancels the bias of sampling its answer.
    for start in (width..2 * width).step_by(width.div_ceil(POSITIONS)) {
        let centre = start as f64 + (width - 1) as f64 / 2.0;
        for (m, (&answer, &rest)) in respond(start..start + width).iter().zip(&rest).enumerate() {
            let power: f64 = amplitudes(&[answer])
                .iter()
                .zip(amplitudes(&[rest]))
                .map(|(a, b)| (a - b).powi(2))
                .sum();
            energy += power;
            moment += power * (m as f64 * period - centre);
        }
    }
    // A block whose amplitudes ignore the pulse, such as a phase detector, shows no delay to check.
    if energy > 0.0 {
        let measured = moment / energy;
        assert!(
            (measured - reported).abs() <= 0.2 * period.max(1.0),
            "the delay is reported as {}, but measures {measured:.2} input samples",
            delay.samples()
        );
    }
}
