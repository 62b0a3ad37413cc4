//! Seeded white noise.

use core::marker::PhantomData;

use crate::{Gain, Sample, Signal, Source};

/// The xoroshiro64** generator of Blackman and Vigna, which needs only 32-bit arithmetic.
#[derive(Clone, Debug)]
pub(super) struct Random {
    state: [u32; 2],
    start: [u32; 2],
}

impl Random {
    pub(super) const fn new(seed: u32) -> Self {
        // SplitMix64's mixer sets neighbouring seeds far apart. It maps only 0 to 0, the one state
        // that the generator cannot leave, and the sum is never 0.
        let mut mixed = seed as u64 + 0x9e37_79b9_7f4a_7c15;
        mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^= mixed >> 31;
        let state = [mixed as u32, (mixed >> 32) as u32];
        Self {
            state,
            start: state,
        }
    }

    #[inline]
    pub(super) const fn draw(&mut self) -> u32 {
        let [first, second] = self.state;
        let both = first ^ second;
        self.state = [
            first.rotate_left(26) ^ both ^ (both << 9),
            both.rotate_left(13),
        ];
        first
            .wrapping_mul(0x9e37_79bb)
            .rotate_left(5)
            .wrapping_mul(5)
    }

    pub(super) const fn reset(&mut self) {
        self.state = self.start;
    }
}

/// Uniform white noise that a seed makes repeatable. The channels of IQ or stereo are independent.
///
/// # Scaling
///
/// Uniform between ± the amplitude, so its RMS is 4.77 dB under its peak. The period is 2⁶⁴ − 1.
///
/// # Examples
///
/// ```
/// use volder_blocks::prelude::*;
/// use volder_blocks::synth::Noise;
///
/// let mut hiss = Noise::new(7).with_amplitude(Gain::ratio(1, 32));
/// assert!(hiss.samples().take(1000).all(|sample: i16| sample.abs() <= 1024));
/// ```
#[derive(Clone, Debug)]
pub struct Noise<T> {
    random: Random,
    amplitude: Option<Gain>,
    signal: PhantomData<T>,
}

impl<T: Signal> Noise<T> {
    /// Full-scale noise.
    pub const fn new(seed: u32) -> Self {
        Self {
            random: Random::new(seed),
            amplitude: None,
            signal: PhantomData,
        }
    }

    /// Sets the peak amplitude. Above full scale it clips.
    #[must_use]
    pub const fn with_amplitude(mut self, amplitude: Gain) -> Self {
        self.amplitude = Some(amplitude);
        self
    }
}

impl<T: Signal> Source for Noise<T> {
    type Out = T;

    #[inline]
    fn next_sample(&mut self) -> T {
        let noise = T::ZERO.map_channels(|_, _| Sample::from_q31(self.random.draw() as i32));
        self.amplitude.map_or(noise, |gain| gain.apply(noise))
    }

    fn reset(&mut self) {
        self.random.reset();
    }
}
