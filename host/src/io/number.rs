//! Frequencies and rates as people type them.

use super::{Error, Result};

/// Parses a frequency or a rate: `2.4M`, `2400k`, `2.4e6`, `2400000`, `2.4 MHz`, `2.4Msps`, `-250k`.
///
/// Letter case is free, so `2.4m` is mega too. The result is finite, and is the nearest `f64` to
/// the decimal value.
///
/// # Errors
///
/// The text is no such number. A comma is refused, since `1,234` means two things.
///
/// # Examples
///
/// ```
/// assert_eq!(volder_host::io::parse_hertz("30.27k"), Ok(30_270.0));
/// ```
pub fn parse_hertz(text: &str) -> Result<f64> {
    if text.contains(',') {
        return Err(Error::malformed(
            "a comma is ambiguous; write 2.4M or 2400000",
        ));
    }
    if text.trim_end().ends_with("mHz") {
        return Err(Error::malformed(
            "mHz is ambiguous; write MHz, or a fraction of a hertz as 0.001",
        ));
    }
    // U+2212 is the minus sign of text that was pasted from a document.
    let plain = text.trim().replace('\u{2212}', "-").replace('_', "");
    let plain = plain.to_ascii_lowercase();
    let units = ["hz", "sps", "s/s"];
    let number = units.iter().find_map(|unit| plain.strip_suffix(unit));
    scaled(number.unwrap_or(&plain))
        .ok_or_else(|| Error::malformed("expected a number such as 48000, 2.4M, -250k or 2.4e6"))
}

fn scaled(number: &str) -> Option<f64> {
    let prefixes = [('k', 3), ('m', 6), ('g', 9)];
    let (number, power) = prefixes
        .iter()
        .find_map(|&(prefix, power)| Some((number.strip_suffix(prefix)?, power)))
        .unwrap_or((number, 0));
    let number = number.trim_end();
    let (digits, exponent) = number.split_once('e').unwrap_or((number, "0"));
    // Moving the exponent, rather than multiplying, rounds only once.
    let exponent = exponent.parse::<i32>().ok()?.checked_add(power)?;
    let value: f64 = format!("{digits}e{exponent}").parse().ok()?;
    value.is_finite().then_some(value)
}
