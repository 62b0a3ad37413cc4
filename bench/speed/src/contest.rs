//! Interleaved timing.

use std::hint::black_box;
use std::time::{Duration, Instant};

use volder_blocks::simd::InstructionSet;

use crate::signals::Job;

const ROUNDS: usize = 41;
const TURN: Duration = Duration::from_millis(1);

pub(crate) struct Timing {
    pub(crate) name: String,
    /// `None` for a peer.
    pub(crate) set: Option<InstructionSet>,
    pub(crate) nanoseconds: f64,
    pub(crate) accuracy: String,
}

/// Something to time, with the worst error of its first run.
pub(crate) struct Entry {
    timing: Timing,
    samples: usize,
    run: Box<dyn FnMut()>,
}

impl Entry {
    /// `run` fills `output`, and `read` gives that as pairs of numbers.
    pub(crate) fn new<O: 'static>(
        name: &str,
        job: Job,
        mut output: O,
        mut run: impl FnMut(&mut O) + 'static,
        read: impl Fn(&O) -> Vec<[f64; 2]>,
    ) -> Self {
        run(&mut output);
        let first = read(&output);
        let timing = Timing {
            name: name.into(),
            set: None,
            nanoseconds: f64::INFINITY,
            accuracy: format!("{:.1e}", job.worst_error(&first)),
        };
        Self {
            timing,
            samples: first.len(),
            run: Box::new(move || run(black_box(&mut output))),
        }
    }

    pub(crate) fn on(mut self, set: InstructionSet) -> Self {
        self.timing.set = Some(set);
        self
    }

    /// The time of one run, over `repeats` of them.
    fn time(&mut self, repeats: u32) -> f64 {
        let set = self.timing.set.unwrap_or_else(InstructionSet::active);
        let start = Instant::now();
        set.scope(|| (0..repeats).for_each(|_| (self.run)()));
        start.elapsed().as_secs_f64() / f64::from(repeats)
    }
}

/// Gives every entry a turn in each round, so that a drift in the machine's speed touches all alike,
/// and keeps each one's median. Of entries with one name, which are a peer's forms, the fastest stays.
pub(crate) fn run(mut entries: Vec<Entry>) -> Vec<Timing> {
    let repeats: Vec<u32> = entries
        .iter_mut()
        .map(|entry| (TURN.as_secs_f64() / entry.time(8)).ceil() as u32)
        .collect();
    let mut times = vec![Vec::new(); entries.len()];
    for _ in 0..ROUNDS {
        for ((entry, &repeats), times) in entries.iter_mut().zip(&repeats).zip(&mut times) {
            times.push(entry.time(repeats));
        }
    }
    let mut timings: Vec<Timing> = Vec::new();
    for (
        Entry {
            mut timing,
            samples,
            ..
        },
        times,
    ) in entries.into_iter().zip(times)
    {
        timing.nanoseconds = median(times) * 1e9 / samples as f64;
        match timings
            .iter_mut()
            .find(|other| other.name == timing.name && other.set == timing.set)
        {
            Some(other) if timing.nanoseconds < other.nanoseconds => *other = timing,
            Some(_) => {}
            None => timings.push(timing),
        }
    }
    timings
}

pub(crate) fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
