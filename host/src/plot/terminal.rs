//! A small spectrum made of characters.

use std::fmt::Write;

use super::axis::{hertz, number};
use super::spectrum::{band_hz, columns, quantile};
use crate::measure::Spectrum;

const ROWS: usize = 10;
const BARS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
/// The width of the level labels and their rule.
const GUTTER: usize = 11;

/// Draws `spectrum` as twelve lines of `width` characters, from 48 to 240, for a terminal.
///
/// Each bar shows the highest level in its band.
pub fn terminal_spectrum(spectrum: &Spectrum, width: usize) -> String {
    let bars = columns(spectrum, width.clamp(48, 240) - GUTTER);
    let peaks = || bars.iter().map(|bar| bar.2);
    let top = ((quantile(peaks(), 1.0) - 0.1) / 10.0).ceil() * 10.0;
    let row_db = ((top - quantile(peaks(), 0.1) + 3.0) / ROWS as f64)
        .ceil()
        .clamp(3.0, 25.0);

    let mut text = String::new();
    for row in 0..ROWS {
        let ceiling = top - row as f64 * row_db;
        let label = match row {
            0 => format!("{} dBFS", number(ceiling, 0)),
            _ if row % 2 == 0 => format!("{}     ", number(ceiling, 0)),
            _ => String::new(),
        };
        let eighths = |level: f64| {
            (8.0 * (1.0 + (level - ceiling) / row_db))
                .round()
                .clamp(0.0, 8.0)
        };
        let line: String = peaks().map(|level| BARS[eighths(level) as usize]).collect();
        _ = writeln!(text, "{label:>9} │{}", line.trim_end());
    }
    let band = band_hz(spectrum);
    let [left, centre, right] = [band.start, (band.start + band.end) / 2.0, band.end].map(hertz);
    let (side, middle) = (bars.len() / 3, bars.len() - bars.len() / 3 * 2);
    _ = writeln!(
        text,
        "{:>GUTTER$}{:─^length$}",
        "└",
        "┬",
        length = bars.len()
    );
    _ = write!(
        text,
        "{:GUTTER$}{left:<side$}{centre:^middle$}{right:>side$}",
        ""
    );
    text
}
