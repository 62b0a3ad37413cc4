//! A gain that may clip, and says how much.

use std::cell::Cell;
use std::rc::Rc;

use volder_host::flow::from_fn;
use volder_host::prelude::*;

use crate::report;
use crate::stream::Stream;

/// The part of a level that a source cannot give without the risk of clipping.
pub(crate) struct Boost {
    gain: Gain,
    /// The samples that clipped, and the largest size before the gain in Q31.
    seen: Rc<Cell<(u64, u32)>>,
}

impl Boost {
    pub(crate) fn new(gain: Decibels) -> Self {
        Self {
            gain: Gain::from_decibels(gain),
            seen: Rc::default(),
        }
    }

    pub(crate) fn apply<T: Signal>(&self, stream: Stream<T>) -> Stream<T> {
        if self.gain == Gain::UNITY {
            return stream;
        }
        let (gain, seen) = (self.gain, Rc::clone(&self.seen));
        let limit = (f64::from(1_u32 << 31) / gain.to_factor_f64()) as u32;
        stream.through(from_fn(move |frame: T| {
            for sample in T::as_samples(&[frame]) {
                let ((clipped, peak), size) = (seen.get(), sample.to_q31().unsigned_abs());
                seen.set((clipped + u64::from(size > limit), peak.max(size)));
            }
            gain.apply(frame)
        }))
    }

    /// Warns of clipping, with the value of `option` that fits. At `unity` it asks for no boost.
    pub(crate) fn report(self, option: &str, unity: Decibels) {
        if let (clipped @ 1.., peak) = self.seen.get() {
            let room = -20.0 * (f64::from(peak) / f64::from(1_u32 << 31)).log10();
            let fit = ((unity.to_db_f64() + room) * 10.0).floor() / 10.0;
            let clipped = report::counted(clipped, "sample", "samples");
            report::warn(format_args!(
                "{clipped} clipped; {option} {fit:.1} would fit"
            ));
        }
    }
}
