//! Values as people type them, each for clap's `value_parser`.

use std::time::Duration;

use volder_host::io::{SampleType, parse_hertz};
use volder_host::{Decibels, Frequency, Phase, SampleRate};

type Parsed<T> = Result<T, String>;

/// `-250k`, `2.4MHz`.
pub(crate) fn frequency(text: &str) -> Parsed<Frequency> {
    match parse_hertz(text).map_err(|error| error.to_string())? {
        hertz if hertz.abs() <= 1e9 => Ok(Frequency::hz_f64(hertz)),
        _ => Err("must be within ±1 GHz".into()),
    }
}

/// `48k`, `2.4Msps`.
pub(crate) fn rate(text: &str) -> Parsed<SampleRate> {
    let hertz = parse_hertz(text).map_err(|error| error.to_string())?;
    let rate = SampleRate::hz(hertz as u32);
    rate.check().map_err(|error| error.to_string())?;
    if hertz.fract() != 0.0 {
        return Err(format!("must be whole hertz, such as {}", hertz.round()));
    }
    Ok(rate)
}

/// A finite number, times the factor of the first of `units` that follows it.
fn quantity(text: &str, units: &[(&str, f64)], examples: &str) -> Parsed<f64> {
    let text = text.trim().replace('\u{2212}', "-").to_lowercase();
    let (number, factor) = units
        .iter()
        .find_map(|&(unit, factor)| Some((text.strip_suffix(unit)?, factor)))
        .unwrap_or((&text, 1.0));
    let value = number.trim_end().parse().map(|value: f64| value * factor);
    let finite = value.ok().filter(|value| value.is_finite());
    finite.ok_or_else(|| format!("expected a number such as {examples}"))
}

/// `-6`, `-6dB`, `-20 dBFS`.
pub(crate) fn decibels(text: &str) -> Parsed<Decibels> {
    let units = [("dbfs", 1.0), ("dbc", 1.0), ("db", 1.0)];
    match quantity(text, &units, "-6 or 3.5dB")? {
        decibels if decibels.abs() <= 1000.0 => Ok(Decibels::db_f64(decibels)),
        _ => Err("must be within ±1000 dB".into()),
    }
}

/// `90`, `-45deg`.
pub(crate) fn degrees(text: &str) -> Parsed<Phase> {
    let units = [("deg", 1.0), ("°", 1.0)];
    quantity(text, &units, "90 or -45deg").map(Phase::degrees_f64)
}

/// `1.5`, `250ms`, `50us`, `10min`, `2h`.
pub(crate) fn seconds(text: &str) -> Parsed<Duration> {
    let units = [
        ("us", 1e-6),
        ("µs", 1e-6),
        ("ms", 1e-3),
        ("s", 1.0),
        ("min", 60.0),
        ("h", 3600.0),
    ];
    match quantity(text, &units, "1.5, 250ms or 10min")? {
        // The bound keeps the count of frames within 64 bits at any rate.
        seconds @ 0.0..=1e10 => Ok(Duration::from_secs_f64(seconds.abs())),
        _ => Err("must be from 0 to 1e10 seconds".into()),
    }
}

/// `cu8`, `S16`.
pub(crate) fn sample_type(text: &str) -> Parsed<SampleType> {
    text.parse().map_err(|error| format!("{error}"))
}

/// The nearest number of frames to `duration`.
pub(crate) fn frames(duration: Duration, rate: SampleRate) -> u64 {
    let nanoframes = duration.as_nanos() * u128::from(rate.to_hz());
    u64::try_from((nanoframes + 500_000_000) / 1_000_000_000).unwrap_or(u64::MAX)
}
