//! Blind correction of IQ imbalance.

use core::marker::PhantomData;
use core::time::Duration;

use super::arithmetic::{product, smooth, smoothing};
use crate::{
    Block, Complex, Decibels, OneToOne, ParameterError, Progress, Sample, SampleRate, const_try,
};

/// Samples between estimates, which take two divisions and a square root.
const WINDOW: usize = 256;

/// 1 in Q30, the format of the weights.
const ONE: i64 = 1 << 30;

/// The means of I, Q, I², Q² and IQ, in Q60.
type Moments = [i64; 5];

/// Removes the mirror image that unequal gains and a skewed phase of I and Q put into a spectrum.
///
/// It needs no test tone. In a true IQ signal the two channels have equal power and no
/// correlation, so the block measures both and remixes Q until that holds. A DC offset does not
/// mislead it. It follows up to 3 dB and 20° of imbalance, and keeps its last estimate beyond
/// that and in silence. A signal that is its own mirror image, such as AM exactly on the centre
/// frequency, tells it nothing.
///
/// Tones are balanced within a few hundred of their cycles. On a noise-like signal the image
/// falls to about 1 / (8 × bandwidth × averaging) of the power: 60 dB for 250 kHz and half a second.
///
/// # Scaling
///
/// I passes unchanged. Q is brought to the level of I, within 2 LSB in Q15, and saturates.
///
/// # Examples
///
/// ```
/// use volder_blocks::level::IqBalance;
/// use volder_blocks::prelude::*;
///
/// let oval = [(1000_i16, 0), (0, 900), (-1000, 0), (0, -900)].map(|(i, q)| Complex::new(i, q));
/// let mut balance = IqBalance::new(Duration::from_millis(500), SampleRate::khz(48))?;
/// let mut output = [Complex::default(); 400];
/// balance.process(&oval.repeat(100), &mut output);
/// assert_eq!(output[399], Complex::new(0, -1000));
/// assert_eq!(balance.image().to_string(), "-25.58 dB");
/// # Ok::<(), ParameterError>(())
/// ```
#[derive(Clone, Debug)]
pub struct IqBalance<S> {
    /// The new Q is the sum of I and Q with these weights.
    weights: [i32; 2],
    sums: Moments,
    filled: usize,
    /// Two averages in series. One alone would let through the ripple of a tone's square.
    averages: [Moments; 2],
    windows: u32,
    share: i32,
    sample: PhantomData<S>,
}

impl<S: Sample> IqBalance<S> {
    /// A corrector whose estimate has the time constant `averaging`. Until that time has passed,
    /// it uses all the signal so far.
    ///
    /// # Errors
    ///
    /// The rate is out of range, or the time is over 100 million samples.
    pub const fn new(averaging: Duration, rate: SampleRate) -> Result<Self, ParameterError> {
        let share = const_try!(smoothing("averaging", averaging, rate));
        Ok(Self::at_rest(share.saturating_mul(WINDOW as i32)))
    }

    const fn at_rest(share: i32) -> Self {
        Self {
            weights: [0, ONE as i32],
            sums: [0; 5],
            filled: 0,
            averages: [[0; 5]; 2],
            windows: 0,
            share,
            sample: PhantomData,
        }
    }

    /// The level of the image that is being removed, relative to its signal.
    pub const fn image(&self) -> Decibels {
        let (skew, gain) = (self.weights[0] as i64, self.weights[1] as i64);
        Decibels::from_power_ratio(
            (skew.pow(2) + (gain - ONE).pow(2)) as u64,
            (skew.pow(2) + (gain + ONE).pow(2)) as u64,
        )
    }

    /// Corrects and measures a run that ends no later than the window.
    #[inline]
    fn run(&mut self, input: &[Complex<S>], output: &mut [Complex<S>]) {
        let [skew, gain] = self.weights;
        let mut sums = self.sums;
        for (&Complex { re, im }, slot) in input.iter().zip(output) {
            let terms = [
                i64::from(re.to_q31()) << 21,
                i64::from(im.to_q31()) << 21,
                product(re, re) >> 10,
                product(im, im) >> 10,
                product(re, im) >> 10,
            ];
            for (sum, term) in sums.iter_mut().zip(terms) {
                *sum += term;
            }
            let (i, q) = (re.to_i32(), im.to_i32());
            let im = if S::BITS == 16 {
                // Q15 weights leave an image under −90 dB. Taking 1 from the gain keeps to 32 bits.
                let [skew, excess] = [skew, gain - ONE as i32].map(|w| (w + (1 << 14)) >> 15);
                S::saturate(q + ((i * skew + q * excess + (1 << 14)) >> 15))
            } else {
                let sum = i64::from(i) * i64::from(skew) + i64::from(q) * i64::from(gain);
                S::saturate_i64((sum + ONE / 2) >> 30)
            };
            *slot = Complex::new(re, im);
        }
        self.sums = sums;
        self.filled += input.len();
    }

    fn end_window(&mut self) {
        // At first, a share of 2 / (n + 1) weights all windows so far by a parabola.
        self.windows = self.windows.saturating_add(1);
        let share = ((u32::MAX / self.windows.saturating_add(1)) as i32).max(self.share);
        let mut moments = core::mem::take(&mut self.sums);
        self.filled = 0;
        for averages in &mut self.averages {
            for (average, moment) in averages.iter_mut().zip(moments) {
                smooth(average, moment, share);
            }
            moments = *averages;
        }
        self.weights = weights(moments).unwrap_or(self.weights);
    }
}

/// Gram–Schmidt: takes from Q its part along I, and scales what is left to the power of I.
fn weights([i, q, ii, qq, iq]: Moments) -> Option<[i32; 2]> {
    let (i, q) = (i >> 30, q >> 30);
    let (ii, qq, iq) = (ii - i * i, qq - q * q, iq - i * q);
    // The variance that the means' rounding could feign, and a floor of −132 dBFS.
    let doubt = ((i.abs() + q.abs()) << 10) + (1 << 16);
    if ii < doubt || qq > 2 * ii || ii > 2 * qq || iq.abs() > ii / 2 {
        return None;
    }
    let excess = 34_u32.saturating_sub(ii.leading_zeros());
    let (ii, qq, iq) = (ii >> excess, qq >> excess, iq >> excess);
    // sin² 20° is just under an eighth.
    if 8 * iq * iq > ii * qq {
        return None;
    }
    let along = iq * ONE / ii;
    let across = qq - ((along * iq) >> 30);
    let gain = (((ii * ONE / across) * ONE) as u64).isqrt() as i64;
    Some([-((gain * along) >> 30) as i32, gain as i32])
}

impl<S: Sample> Block for IqBalance<S> {
    type In = Complex<S>;
    type Out = Complex<S>;

    fn process(&mut self, input: &[Complex<S>], output: &mut [Complex<S>]) -> Progress {
        let progress = Progress::shorter_of(input, output);
        let mut done = 0;
        while done < progress.consumed {
            let end = progress.consumed.min(done + WINDOW - self.filled);
            self.run(&input[done..end], &mut output[done..end]);
            if self.filled == WINDOW {
                self.end_window();
            }
            done = end;
        }
        progress
    }

    fn reset(&mut self) {
        *self = Self::at_rest(self.share);
    }
}

impl<S: Sample> OneToOne for IqBalance<S> {}
