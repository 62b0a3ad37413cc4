//! Whole files in one call, for tests and short programs.

use std::path::Path;

use super::{Error, Format, Reader, Result, SampleType, Writer};
use crate::{SampleRate, Signal};

/// All the samples of a file, from [`read`] or [`read_channels`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Recording<T> {
    /// One element a frame.
    pub samples: Vec<T>,
    /// Frames a second.
    pub rate: SampleRate,
    /// The radio frequency that lies at 0 Hz, where it is known.
    pub centre_hz: Option<f64>,
}

fn collect<T: Copy + Default>(
    mut reader: Reader,
    read: impl Fn(&mut Reader, &mut [T]) -> Result<usize>,
) -> Result<Recording<T>> {
    let (mut samples, mut buffer) = (Vec::new(), vec![T::default(); 1 << 14]);
    while let count @ 1.. = read(&mut reader, &mut buffer)? {
        samples.extend_from_slice(&buffer[..count]);
    }
    let format = reader.format();
    Ok(Recording {
        samples,
        rate: format.rate,
        centre_hz: format.centre_hz,
    })
}

/// Reads a whole file of any format that [`Reader::open`] knows, at the width of `T`.
///
/// One channel reads as `i16` or `i32`; two read as `Complex` or as `[left, right]`. Floats beyond
/// ±1 are clipped, and a file that was cut off is read as far as it goes: [`Reader`] counts both.
///
/// # Errors
///
/// The file cannot be opened or read, or has another number of channels than `T`.
pub fn read<T: Signal>(path: impl AsRef<Path>) -> Result<Recording<T>> {
    let reader = Reader::open(&path)?;
    let fits = reader.format().expect_channels(T::CHANNELS);
    fits.map_err(|error| error.at(path.as_ref()))?;
    collect(reader, Reader::read)
}

/// Reads each channel of a whole file as floats, in which full scale is ±1. They are not clipped.
/// I and Q count as two channels.
///
/// # Errors
///
/// The file cannot be opened or read.
pub fn read_channels(path: impl AsRef<Path>) -> Result<Vec<Recording<f64>>> {
    let reader = Reader::open(path)?;
    let channels = reader.format().channels;
    let all = collect(reader, Reader::read_f64)?;
    let channel = |index| Recording {
        samples: all
            .samples
            .iter()
            .copied()
            .skip(index)
            .step_by(channels)
            .collect(),
        ..all
    };
    Ok((0..channels).map(channel).collect())
}

/// Writes a whole signal. The extension gives the container and, for a raw file, the type;
/// otherwise the samples keep their width.
///
/// # Errors
///
/// The file cannot be written, or its extension is unknown or does not suit the signal.
pub fn write<T: Signal>(path: impl AsRef<Path>, signal: &[T], rate: SampleRate) -> Result<()> {
    let mut format = Format::of::<T>(rate);
    format.sample_type = SampleType::from_path(&path).unwrap_or(format.sample_type);
    if SampleType::of::<T>().is_iq() && !format.sample_type.is_iq() {
        let cause = format!(
            "the signal is IQ, and {} is a real type",
            format.sample_type
        );
        return Err(Error::mismatch(cause).at(path.as_ref()));
    }
    let mut writer = Writer::create(path, format)?;
    writer.write(signal)?;
    writer.finish().map(drop)
}
