//! What a file's name says of its content.

use std::path::Path;

use super::{Container, Error, ErrorKind, Result, SampleType, parse_hertz};
use crate::SampleRate;

fn lower(part: Option<&std::ffi::OsStr>) -> String {
    part.unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(super) fn extension(path: &Path) -> String {
    lower(path.extension())
}

pub(super) fn sample_type(path: &Path) -> Option<SampleType> {
    match extension(path).as_str() {
        "cfile" | "fc32" | "complex" => Some(SampleType::CF32),
        "raw" if lower(path.file_stem()).ends_with("_fc") => Some(SampleType::CF32),
        "sc16" | "ci16" => Some(SampleType::CS16),
        "sc8" | "ci8" => Some(SampleType::CS8),
        other => other.parse().ok(),
    }
}

pub(super) fn container(path: &Path) -> Option<Container> {
    match extension(path).as_str() {
        "wav" | "wave" | "rf64" | "bwf" => Some(Container::Wav),
        "sigmf-meta" | "sigmf-data" | "sigmf" => Some(Container::Sigmf),
        "raw" | "bin" | "dat" | "iq" | "pcm" => Some(Container::Raw),
        _ => sample_type(path).map(|_| Container::Raw),
    }
}

/// What the unit after a number marks it as.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Mark {
    /// `2.4Msps`.
    Rate,
    /// `433.92MHz`.
    Frequency,
    /// `250k`, which is how rtl_433 writes a rate.
    Kilo,
    /// `433.92M`, which is how rtl_433 writes a frequency, and how people write a rate.
    Mega,
}

/// The numbers in a file's name.
#[derive(Debug)]
pub(super) struct Numbers(Vec<(Mark, f64)>);

impl Numbers {
    pub(super) fn of(path: &Path) -> Self {
        let stem = lower(path.file_stem());
        let words: Vec<&str> = stem.split(['_', '-', ' ', '(', ')']).collect();
        Self(match gqrx(&words) {
            Some(numbers) => numbers.into(),
            None => words.into_iter().filter_map(marked).collect(),
        })
    }

    /// The distinct values that bear one of `marks`.
    fn values(&self, marks: &[Mark]) -> Vec<f64> {
        let marked = self.0.iter().filter(|(mark, _)| marks.contains(mark));
        let mut values: Vec<f64> = marked.map(|&(_, value)| value).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values
    }

    pub(super) fn rate(&self) -> Result<f64> {
        let mut rates = self.values(&[Mark::Rate]);
        if rates.is_empty() {
            rates = self.values(&[Mark::Kilo]);
        }
        let cause = match (&rates[..], self.0.first()) {
            (&[rate], _) => return Ok(rate),
            ([one, other, ..], _) => {
                format!("the name is ambiguous: the sample rate could be {one} or {other} Hz")
            }
            ([], Some((_, value))) => {
                format!("the name is ambiguous: {value} Hz could be the sample rate or a frequency")
            }
            ([], None) => "the sample rate is unknown".to_owned(),
        };
        Err(Error::new(ErrorKind::UnknownRate, cause))
    }

    /// The one number that can be the centre frequency of a recording at `rate`.
    pub(super) fn centre(&self, rate: SampleRate) -> Option<f64> {
        let rate = f64::from(rate.to_hz());
        let mut marks = vec![Mark::Frequency, Mark::Mega];
        if !self.values(&[Mark::Rate]).is_empty() {
            marks.push(Mark::Kilo);
        }
        let mut values = self.values(&marks);
        // A number in the recording's own band names a tone, and one near the rate names the rate.
        values.retain(|&value| value > rate / 2.0 && (value / rate - 1.0).abs() > 0.01);
        (values.len() == 1).then(|| values[0])
    }
}

/// `gqrx_DATE_TIME_FREQUENCY_RATE_fc`.
fn gqrx(words: &[&str]) -> Option<[(Mark, f64); 2]> {
    let [.., frequency, rate, "fc"] = words else {
        return None;
    };
    let whole = |word: &str| word.parse::<u64>().ok().map(|value| value as f64);
    // With fewer fields, the last two could be the date and the time.
    let fields = words.iter().rev().skip(1).map_while(|word| whole(word));
    (fields.count() >= 4).then_some([
        (Mark::Frequency, whole(frequency)?),
        (Mark::Rate, whole(rate)?),
    ])
}

fn marked(word: &str) -> Option<(Mark, f64)> {
    let unit = word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let mark = match unit {
        "sps" | "ksps" | "msps" | "gsps" => Mark::Rate,
        "hz" | "khz" | "mhz" | "ghz" => Mark::Frequency,
        "k" => Mark::Kilo,
        "m" => Mark::Mega,
        _ => return None,
    };
    Some((mark, parse_hertz(word).ok()?))
}
