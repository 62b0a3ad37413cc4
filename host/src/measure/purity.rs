//! The figures of merit of one tone.

use std::fmt;

use super::window::{self, LOBE};
use super::{MeasureError, Spectrum, decibels, median};

/// What lies within this many bins of the tone or of DC is their own slow drift.
const GUARD: f64 = 4.0;
/// The last harmonic that counts as distortion.
const LAST_HARMONIC: i32 = 10;

/// A harmonic of the tone, where it appears after aliasing.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Harmonic {
    /// The multiple of the tone's frequency: 2 to 10, and in an IQ signal also −2 to −10.
    pub order: i32,
    /// Where it appears.
    pub frequency_hz: f64,
    /// Its level relative to the tone.
    pub level_dbc: f64,
}

/// How pure a tone is, as found by [`purity`](super::purity()). Printing it gives a table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Purity {
    /// The frequency of the strongest tone, which can be negative in an IQ signal.
    pub fundamental_hz: f64,
    /// The tone's level.
    pub level_dbfs: f64,
    /// Spurious-free dynamic range: the tone over the strongest other line, DC aside.
    pub sfdr_db: f64,
    /// The frequency of that line.
    pub worst_spur_hz: f64,
    /// The tone over everything but DC and the harmonics.
    pub snr_db: f64,
    /// The tone over everything but DC.
    pub sinad_db: f64,
    /// Total harmonic distortion: the harmonics over the tone, so lower is better.
    pub thd_db: f64,
    /// Effective number of bits: the width of an ideal converter of the same full scale that adds
    /// as much noise and distortion.
    pub enob: f64,
    /// The magnitude of the mean.
    pub dc_dbfs: f64,
    /// In an IQ signal, the line at minus the tone's frequency over the tone, so lower is better.
    pub image_db: Option<f64>,
    /// The harmonics, less those that alias onto DC, the tone, its image or a lower one.
    pub harmonics: Vec<Harmonic>,
    /// The spectrum of the whole signal.
    pub spectrum: Spectrum,
}

impl Purity {
    /// Reads the figures from the spectrum without DC, and from that without DC and the tone.
    pub(super) fn new(
        dc_power: f64,
        ac: Spectrum,
        residual: &Spectrum,
    ) -> Result<Self, MeasureError> {
        let position = find_tone(&ac, dc_power)?;
        let lobe = position.round() as isize - LOBE..=position.round() as isize + LOBE;
        // Only near the tone: elsewhere, a segment's strongest line is a spur like any other.
        let mut rest = ac.clone();
        for bin in lobe.clone() {
            rest.set_power(bin, residual.power(bin));
        }
        let is_guarded =
            |at: f64| rest.distance(at, position) < GUARD || rest.distance(at, 0.0) < GUARD;
        let open = rest.bins().filter(|&bin| !is_guarded(bin as f64));
        let tone = ac.sum(lobe.clone()) - rest.sum(lobe.filter(|&bin| !is_guarded(bin as f64)));
        if tone < 0.1 * ac.sum(ac.bins()) {
            return Err(MeasureError::NoTone);
        }

        let (spur_position, spur) = rest
            .highest_peak(open.clone())
            .ok_or(MeasureError::NoTone)?;
        let harmonics = harmonic_positions(&rest, position);
        let distortion: f64 = harmonics.iter().map(|&(_, at)| rest.tone_power(at)).sum();
        let is_clear = |&bin: &isize| {
            let is_far = |&(_, at): &(i32, f64)| rest.distance(bin as f64, at) > LOBE as f64;
            harmonics.iter().all(is_far)
        };
        let clear: Vec<isize> = open.clone().filter(is_clear).collect();
        // Noise goes on under the bins that are left out.
        let density = noise_density(&rest, &clear);
        let with_hidden_noise =
            |power: f64, bins: usize| power + density * (rest.bins().count() - bins) as f64;
        let noise = with_hidden_noise(rest.sum(clear.iter().copied()), clear.len());
        let unwanted = with_hidden_noise(rest.sum(open.clone()), open.count());

        let relative = |power: f64| decibels(power / tone);
        Ok(Self {
            fundamental_hz: position * rest.bin_hz(),
            level_dbfs: decibels(tone),
            sfdr_db: -relative(spur),
            worst_spur_hz: spur_position * rest.bin_hz(),
            snr_db: -relative(noise.min(unwanted)),
            sinad_db: -relative(unwanted),
            thd_db: relative(distortion),
            // Rounding to b bits leaves noise of 1 / (1.5 · 4^b) of a full-scale tone.
            enob: -decibels(1.5 * unwanted) / decibels(4.0),
            dc_dbfs: decibels(dc_power),
            image_db: (rest.is_iq() && !is_guarded(-position))
                .then(|| relative(rest.tone_power(-position))),
            harmonics: harmonics
                .iter()
                .map(|&(order, at)| Harmonic {
                    order,
                    frequency_hz: at * rest.bin_hz(),
                    level_dbc: relative(rest.tone_power(at)),
                })
                .collect(),
            spectrum: with_dc(ac, dc_power),
        })
    }

    pub(crate) fn is_worst_spur(&self, frequency_hz: f64) -> bool {
        (frequency_hz - self.worst_spur_hz).abs() < self.spectrum.bin_hz()
    }

    /// Names the worst spur: where it is, how strong, and what it is if that is known.
    pub(crate) fn describe_worst_spur(&self) -> String {
        let kind = match self
            .harmonics
            .iter()
            .find(|h| self.is_worst_spur(h.frequency_hz))
        {
            Some(harmonic) => format!(" (harmonic {})", harmonic.order),
            None if self.is_worst_spur(-self.fundamental_hz) => " (the image)".to_owned(),
            None => String::new(),
        };
        format!(
            "{:.1} dBc at {:.1} Hz{kind}",
            -self.sfdr_db, self.worst_spur_hz
        )
    }
}

/// The position of the strongest line, if it is a tone that can be measured.
fn find_tone(ac: &Spectrum, dc_power: f64) -> Result<f64, MeasureError> {
    let (position, power) = ac.highest_peak(ac.bins()).ok_or(MeasureError::Silent)?;
    // Cancelling DC leaves the window's side lobes.
    if power <= dc_power * 1e-22 {
        return Err(MeasureError::Silent);
    }
    check_tone(ac, position, power)?;
    Ok(position)
}

/// Checks that a line is a tone, and clear of DC and of its own mirror.
pub(super) fn check_tone(ac: &Spectrum, position: f64, power: f64) -> Result<(), MeasureError> {
    // The peaks of noise reach about 13 dB over its median. Filtered noise can be quiet on one side.
    let peak = position.round() as isize;
    let side = |sign: isize| median((LOBE / 2..=3 * LOBE).map(|step| ac.power(peak + sign * step)));
    if power < 100.0 * side(-1).max(side(1)) {
        return Err(MeasureError::NoTone);
    }
    let nyquist = (!ac.is_iq()).then_some((ac.nyquist() as f64, "half the sample rate"));
    for (at, neighbour) in [(0.0, "DC")].into_iter().chain(nyquist) {
        if ac.distance(position, at) < LOBE as f64 - 0.4 {
            return Err(MeasureError::Unresolved {
                neighbour,
                resolution_hz: LOBE as f64 * ac.bin_hz(),
            });
        }
    }
    Ok(())
}

/// The order and position of each harmonic that has a place of its own.
fn harmonic_positions(spectrum: &Spectrum, tone: f64) -> Vec<(i32, f64)> {
    let mut found = vec![(0, 0.0), (1, tone), (-1, -tone)];
    let not_harmonics = found.len();
    // In a real signal, each negative order folds onto the positive one.
    for order in (2..=LAST_HARMONIC).flat_map(|order| [order, -order]) {
        let at = spectrum.fold(f64::from(order) * tone);
        if found
            .iter()
            .all(|&(_, other)| spectrum.distance(at, other) >= GUARD)
        {
            found.push((order, at));
        }
    }
    found.split_off(not_harmonics)
}

/// The noise in one bin: the mean of `bins`, without those that hold a spur.
fn noise_density(spectrum: &Spectrum, bins: &[isize]) -> f64 {
    let limit = 20.0 * median(bins.iter().map(|&bin| spectrum.power(bin)));
    let quiet = bins
        .iter()
        .copied()
        .filter(|&bin| spectrum.power(bin) <= limit);
    spectrum.sum(quiet.clone()) / quiet.count().max(1) as f64
}

fn with_dc(mut spectrum: Spectrum, dc_power: f64) -> Spectrum {
    let (first, scale) = if spectrum.is_iq() {
        (-LOBE, 1.0)
    } else {
        (0, 4.0)
    };
    for bin in first..=LOBE {
        let dc = scale * dc_power * window::gain(bin as f64).powi(2);
        spectrum.set_power(bin, spectrum.power(bin) + dc);
    }
    spectrum
}

impl fmt::Display for Purity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A full-scale tone is one step short of 0 dBFS, and should not read −0.00.
        let level = (self.level_dbfs * 100.0).round() / 100.0 + 0.0;
        writeln!(f, "tone        {:.3} Hz", self.fundamental_hz)?;
        writeln!(f, "level       {level:.2} dBFS")?;
        writeln!(f, "SFDR        {:.1} dB", self.sfdr_db)?;
        writeln!(f, "worst spur  {}", self.describe_worst_spur())?;
        writeln!(f, "SNR         {:.1} dB", self.snr_db)?;
        writeln!(f, "SINAD       {:.1} dB", self.sinad_db)?;
        writeln!(f, "THD         {:.1} dB", self.thd_db)?;
        writeln!(f, "ENOB        {:.2} bits", self.enob)?;
        if let Some(image) = self.image_db {
            writeln!(f, "image       {image:.1} dB")?;
        }
        write!(f, "DC          {:.1} dBFS", self.dc_dbfs)
    }
}
