//! Signs that a block saturated, which it does without a word.

use volder_host::Sample;

use super::Shape;
use crate::report;

/// Counts the samples at full scale that a signal which merely touches it cannot explain.
#[derive(Debug)]
pub(super) struct Clipping {
    iq: bool,
    /// The input's `--gain`, or `None` if there is nothing to watch.
    gain_db: Option<f64>,
    cure: Option<&'static str>,
    /// For each real channel, the last sample, and whether it arrived at full scale steeply.
    last: Vec<(i32, bool)>,
    count: u64,
}

impl Clipping {
    pub(super) fn new(shape: &Shape, processed: bool) -> Self {
        Self {
            iq: shape.iq,
            gain_db: shape.gain_db.filter(|_| processed),
            cure: shape.cure,
            last: vec![(0, false); shape.channels],
            count: 0,
        }
    }

    pub(super) fn watch<S: Sample>(&mut self, samples: &[S]) {
        let is_full = |sample: S| (sample == S::MIN) | (sample == S::MAX);
        if self.gain_db.is_none() {
            return;
        }
        // Nearly every run is clean, and this test is one that the compiler vectorises.
        let is_clean = !samples.iter().fold(false, |any, &x| any | is_full(x));
        if self.iq && !is_clean {
            // On the unit circle, one part is full only where the other is near 0.
            let beyond = |a: S, b: S| is_full(a) && b.to_q31().unsigned_abs() > 1 << 27;
            let (pairs, _) = samples.as_chunks::<2>();
            let clipped = pairs.iter().filter(|&&[i, q]| beyond(i, q) || beyond(q, i));
            self.count += clipped.count() as u64;
        } else if !self.iq {
            let frames = samples.chunks(self.last.len());
            let skipped = if is_clean {
                frames.len().saturating_sub(1)
            } else {
                0
            };
            for frame in frames.skip(skipped) {
                // A smooth peak that stays at full scale also arrives there gently.
                for (&sample, (last, steep)) in frame.iter().zip(&mut self.last) {
                    let value = sample.to_q31();
                    if value == *last {
                        self.count += u64::from(*steep);
                    } else {
                        *steep = is_full(sample) && value.abs_diff(*last) > 1 << 21;
                        *last = value;
                    }
                }
            }
        }
    }

    pub(super) fn report(self) {
        let (Some(gain_db), 1..) = (self.gain_db, self.count) else {
            return;
        };
        let count = report::counted(self.count, "sample", "samples");
        let remedy = if let Some(cure) = self.cure {
            cure.to_owned()
        } else if self.iq {
            // The corner of the square is √2 from its centre.
            format!("--gain {:.1} leaves room for any rotation", gain_db - 3.1)
        } else {
            "if the output follows the input's level, lower --gain".to_owned()
        };
        report::warn(format_args!(
            "the output clipped in at least {count}; {remedy}"
        ));
    }
}
