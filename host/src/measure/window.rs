//! The one window of every spectrum: Kaiser's, whose transform is known in closed form.

use core::f64::consts::PI;

/// Puts the side lobes at −240 dB, well under the −200 dBc spurs that must be read.
const BETA: f64 = 30.0;

/// Bins from the centre of the main lobe to its first null, which is at 9.6.
pub(super) const LOBE: isize = 10;

/// The equivalent noise bandwidth in bins: what a tone's bins add up to, over its peak.
pub(super) fn noise_bandwidth() -> f64 {
    (-LOBE..=LOBE).map(|bin| gain(bin as f64).powi(2)).sum()
}

/// The periodic window of `length` points, scaled to a sum of 1.
pub(super) fn weights(length: usize) -> Vec<f64> {
    let mut weights: Vec<f64> = (0..length)
        .map(|n| 2.0 * n as f64 / length as f64 - 1.0)
        .map(|x| bessel_i0(BETA * (1.0 - x * x).sqrt()))
        .collect();
    let sum: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= sum);
    weights
}

/// The amplitude that a unit tone shows `offset` bins away. Side lobes count as 0.
pub(super) fn gain(offset: f64) -> f64 {
    let squared = BETA * BETA - (PI * offset).powi(2);
    if squared <= 0.0 {
        return 0.0;
    }
    let root = squared.sqrt();
    (root.sinh() / root) / (BETA.sinh() / BETA)
}

/// How far above a peak bin the tone lies, from the powers of the bins below and above it.
pub(super) fn offset(below: f64, above: f64) -> f64 {
    if below <= 0.0 || above <= 0.0 {
        return 0.0;
    }
    // The lobe is almost Gaussian, so its tilt is almost linear and each step gains two digits.
    let tilt = |offset: f64| 2.0 * (gain(1.0 - offset) / gain(1.0 + offset)).ln();
    let (wanted, slope) = ((above / below).ln(), tilt(0.25) / 0.25);
    // A peak of noise can have any tilt, but a tone is within about half a bin of its peak.
    (0..8).fold(0.0, |offset: f64, _| {
        (offset + (wanted - tilt(offset)) / slope).clamp(-0.6, 0.6)
    })
}

fn bessel_i0(x: f64) -> f64 {
    let (mut sum, mut term, mut k) = (1.0, 1.0, 1.0);
    while term > sum * f64::EPSILON / 4.0 {
        term *= x * x / (4.0 * k * k);
        sum += term;
        k += 1.0;
    }
    sum
}
