//! The plot of a waterfall.

use plotters::prelude::*;

use super::Plot;
use super::axis::Axis;
use super::canvas::{Area, Chart, Drawn, SIZE, heading};
use super::spectrum::quantile;
use crate::measure::Waterfall;

/// From dark to light in even steps of lightness, so that it also reads in grey.
const PALETTE: [[f64; 3]; 5] = [
    [10.0, 8.0, 35.0],
    [70.0, 30.0, 125.0],
    [190.0, 55.0, 105.0],
    [248.0, 145.0, 45.0],
    [255.0, 250.0, 200.0],
];
/// The most that the colours span.
const RANGE_DB: f64 = 120.0;

pub(super) fn draw<B: DrawingBackend>(
    page: &Area<B>,
    plot: &Plot<'_>,
    waterfall: &Waterfall,
) -> Drawn<B> {
    let of_rows = |part| {
        waterfall
            .rows()
            .map(move |row| quantile(row.into_iter(), part))
    };
    let top = quantile(of_rows(1.0), 1.0);
    let bottom = quantile(of_rows(0.25), 0.25)
        .max(top - RANGE_DB)
        .min(top - 20.0);
    let colour = |level: f64| colour((level - bottom) / (top - bottom));

    let seconds = waterfall.seconds();
    let row_ms = 1e3 * (seconds.end - seconds.start) / waterfall.rows().len() as f64;
    let facts = [format!("Each row is the mean of {row_ms:.1} ms")];
    let (main, side) = heading(page, &plot.title, &facts)?.split_horizontally(SIZE.0 - 190);
    let times = Axis::linear("Time (s)", seconds.end..seconds.start, 10);
    let chart = Chart::new(&main, Axis::frequency(waterfall.band_hz()), times)?;
    let count = waterfall.rows().len();
    let mut rows = waterfall.rows().enumerate().peekable();
    paint(&chart, |from, to| {
        // Where rows outnumber pixels, the highest level wins, so that no burst is lost.
        let (first, last) = ((from * count as f64) as usize, (to * count as f64) as usize);
        while rows.next_if(|(index, _)| *index < first).is_some() {}
        let mut levels = rows.peek().map(|(_, row)| row.clone()).unwrap_or_default();
        while let Some((_, row)) = rows.next_if(|(index, _)| *index < last) {
            levels
                .iter_mut()
                .zip(row)
                .for_each(|(level, other)| *level = level.max(other));
        }
        levels.into_iter().map(colour).collect()
    })?;

    let scale = Chart::scale(&side, Axis::linear("Level (dBFS)", bottom..top, 10))?;
    paint(&scale, |from, _| vec![colour(top - from * (top - bottom))])
}

/// Fills a chart from the top down. `line` gives the colours between two parts of its height.
fn paint<B: DrawingBackend>(
    chart: &Chart<B>,
    mut line: impl FnMut(f64, f64) -> Vec<[u8; 3]>,
) -> Drawn<B> {
    let (width, height) = chart.area.dim_in_pixel();
    let mut pixels = Vec::with_capacity((3 * width * height) as usize);
    for y in 0..height {
        let part = |y: u32| f64::from(y) / f64::from(height);
        let colours = line(part(y), part(y + 1));
        let at = |x: usize| colours.get(x * colours.len() / width as usize).copied();
        pixels.extend((0..width as usize).flat_map(|x| at(x).unwrap_or_default()));
    }
    let image: Option<BitMapElement<'_, _>> =
        BitMapElement::with_owned_buffer((0, 0), (width, height), pixels);
    if let Some(image) = image {
        chart.area.strip_coord_spec().draw(&image)?;
    }
    chart.frame()
}

fn colour(part: f64) -> [u8; 3] {
    let position = part.clamp(0.0, 1.0) * (PALETTE.len() - 1) as f64;
    let index = (position as usize).min(PALETTE.len() - 2);
    let (from, to) = (PALETTE[index], PALETTE[index + 1]);
    std::array::from_fn(|channel| {
        (from[channel] + (to[channel] - from[channel]) * (position - index as f64)) as u8
    })
}
