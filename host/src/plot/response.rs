//! The plot of a frequency response.

use plotters::prelude::*;

use super::Plot;
use super::axis::{Axis, hertz};
use super::canvas::{ACCENT, Area, Chart, Drawn, Marker, TRACE, heading};
use super::spectrum::quantile;
use crate::measure::{Response, ResponsePoint};

/// Further below the peak gain, group delay is mostly rounding noise and is left out.
const DELAY_RANGE_DB: f64 = 40.0;

pub(super) fn draw<B: DrawingBackend>(
    page: &Area<B>,
    plot: &Plot<'_>,
    response: &Response,
) -> Drawn<B> {
    let mut points = response.points.clone();
    points.sort_by(|a, b| a.frequency_hz.total_cmp(&b.frequency_hz));
    let of_points =
        |value: fn(&ResponsePoint) -> f64, part| quantile(points.iter().map(value), part);
    let (first, last) = (
        of_points(|p| p.frequency_hz, 0.0),
        of_points(|p| p.frequency_hz, 1.0),
    );
    let frequencies = match response.is_logarithmic {
        _ if first == last => Axis::frequency(first - 1.0..last + 1.0),
        true => Axis::logarithmic_frequency(first..last),
        false => Axis::frequency(first..last),
    };
    let top = of_points(|p| p.gain_db, 1.0);
    let facts = [
        format!("Input sampled at {}", hertz(response.rate.to_hz().into())),
        format!("group delay where the gain is within {DELAY_RANGE_DB} dB of its peak"),
    ];
    let (upper, lower) = heading(page, &plot.title, &facts)?.split_vertically(590);

    // The nulls of a stopband are bottomless, and an output that rounds to nothing reads −300 dB.
    let audible = points
        .iter()
        .map(|p| p.gain_db)
        .filter(|&gain| gain > top - 220.0);
    let limits = plot
        .mask
        .limits
        .iter()
        .map(|limit| limit.level_db)
        .filter(|level| level.is_finite());
    let bottom = limits.clone().fold(quantile(audible, 0.02), f64::min);
    let gains = padded("Gain (dB)", bottom, limits.fold(top, f64::max), 8);
    let chart = Chart::new(&upper, frequencies.clone(), gains)?;
    chart.mask(&plot.mask)?;
    let trace: Vec<_> = points.iter().map(|p| (p.frequency_hz, p.gain_db)).collect();
    chart.line(trace.iter().copied(), TRACE.stroke_width(3))?;
    let marker = |(hz, label): &(f64, String)| {
        let distance = |p: &&ResponsePoint| (p.frequency_hz - hz).abs();
        let nearest = points
            .iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        Some(Marker {
            at: (*hz, nearest.gain_db),
            label: label.clone(),
            colour: ACCENT,
        })
    };
    chart.markers(
        &plot.markers.iter().filter_map(marker).collect::<Vec<_>>(),
        &trace,
    )?;

    let passes = |p: &ResponsePoint| p.gain_db >= top - DELAY_RANGE_DB;
    let delays = || {
        points
            .iter()
            .filter(|p| passes(p))
            .map(|p| p.group_delay_samples)
    };
    let delays = padded(
        "Delay (samples)",
        quantile(delays(), 0.0),
        quantile(delays(), 1.0),
        5,
    );
    let chart = Chart::new(&lower, frequencies, delays)?;
    for run in points.split(|p| !passes(p)).filter(|run| !run.is_empty()) {
        let delays = run.iter().map(|p| (p.frequency_hz, p.group_delay_samples));
        chart.line(delays, TRACE.stroke_width(3))?;
    }
    Ok(())
}

/// An axis that leaves room around the values, even when they are all the same.
fn padded(caption: &str, low: f64, high: f64, ticks: usize) -> Axis {
    let room = (0.06 * (high - low)).max(0.8);
    Axis::linear(caption, low - room..high + 1.5 * room, ticks + 1)
}
