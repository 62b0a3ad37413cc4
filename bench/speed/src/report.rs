//! The results as tables, and as JSON.

use serde_json::{Value, json};
use volder_blocks::simd::InstructionSet::{self, Avx2, Avx512};

use crate::contest::Timing;
use crate::receivers::GNU_RADIO;

/// The job, its peer, and how many times faster it should be with AVX-512 and with AVX2.
const TARGETS: [(&str, &str, [f64; 2]); 10] = [
    ("nco_q15", "VOLK sin + cos", [8.0, 4.0]),
    ("sincos_q15", "VOLK sin + cos", [4.5, 2.0]),
    ("mixer_q15", "VOLK rotator", [4.0, 2.0]),
    ("polar_q15", "VOLK atan2 + magnitude", [20.0, 9.0]),
    ("nco_q31", "idsp CORDIC `cos_sin`", [150.0, 70.0]),
    ("mixer_q31", "idsp CORDIC `cos_sin`", [100.0, 50.0]),
    ("polar_q31", "idsp CORDIC `sqrt_atan2`", [70.0, 35.0]),
    ("wbfm", GNU_RADIO, [20.0, 10.0]),
    ("wbfm_q31", GNU_RADIO, [5.0, 5.0]),
    (
        "nco_q15_per_sample",
        "idsp `cossin`, per sample",
        [1.0, 1.0],
    ),
];
const TARGET_SETS: [InstructionSet; 2] = [Avx512, Avx2];

fn find(timings: &[Timing], name: &str, set: Option<InstructionSet>) -> Option<f64> {
    timings
        .iter()
        .find(|timing| timing.name == name && timing.set == set)
        .map(|timing| timing.nanoseconds)
}

pub(crate) fn json(timings: &[Timing]) -> Value {
    let cells = TARGET_SETS
        .into_iter()
        .flat_map(|set| TARGETS.map(|(job, peer, _)| (set, job, peer)));
    cells
        .filter_map(|(set, job, peer)| {
            Some(json!({ "target": set.name(), "job": job, "ours": find(timings, job, Some(set))?, "peer": find(timings, peer, None)? }))
        })
        .collect()
}

/// Three significant digits.
fn figure(value: f64) -> String {
    format!(
        "{value:.*}",
        (2.0 - value.log10().floor()).max(0.0) as usize
    )
}

pub(crate) fn tables(timings: &[Timing]) -> String {
    let mut text = String::from(
        "## Times faster than the peer\n\n| job | peer | AVX-512 | target | AVX2 | target |\n|---|---|--:|--:|--:|--:|\n",
    );
    for (job, peer, targets) in TARGETS {
        let Some(peer_time) = find(timings, peer, None) else {
            continue;
        };
        let [wide, narrow] = TARGET_SETS.map(|set| {
            find(timings, job, Some(set))
                .map(|time| figure(peer_time / time))
                .unwrap_or_default()
        });
        text += &format!(
            "| `{job}` | {peer} | {wide} | {} | {narrow} | {} |\n",
            targets[0], targets[1]
        );
    }

    let mut sets: Vec<_> = InstructionSet::available().collect();
    sets.reverse();
    let names: Vec<_> = sets.iter().map(|set| set.name()).collect();
    text += &format!(
        "\n## Volder, in ns a sample\n\n| job | {} | accuracy |\n|---|{}--:|\n",
        names.join(" | "),
        "--:|".repeat(sets.len())
    );
    for timing in timings.iter().filter(|timing| timing.set == Some(sets[0])) {
        let times: Vec<_> = sets
            .iter()
            .filter_map(|&set| find(timings, &timing.name, Some(set)))
            .map(figure)
            .collect();
        text += &format!(
            "| `{}` | {} | {} |\n",
            timing.name,
            times.join(" | "),
            timing.accuracy
        );
    }

    text += "\n## The peers, in ns a sample\n\n| peer | time | accuracy |\n|---|--:|--:|\n";
    for timing in timings.iter().filter(|timing| timing.set.is_none()) {
        text += &format!(
            "| {} | {} | {} |\n",
            timing.name,
            figure(timing.nanoseconds),
            timing.accuracy
        );
    }
    text
}
