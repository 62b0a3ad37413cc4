//! Finding out what an input is: from its header, its metadata, its name or the caller.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::bytes::{Bytes, Run};
use super::name::{self, Numbers};
use super::sigmf::{Metadata, Pair, Segments};
use super::wav::{self, Chunks};
use super::{Container, Error, ErrorKind, Format, Result, SampleType};
use crate::SampleRate;

/// What the caller knows of an input that does not describe itself.
///
/// A hint outranks the file's name. One that contradicts a header is an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hints {
    /// How the samples are stored.
    pub sample_type: Option<SampleType>,
    /// Frames a second.
    pub rate: Option<SampleRate>,
    /// The numbers in a frame. Without it there is one real channel, or one pair of I and Q.
    pub channels: Option<usize>,
}

impl Hints {
    /// All that a raw input needs.
    pub const fn raw(sample_type: SampleType, rate: SampleRate) -> Self {
        Self {
            sample_type: Some(sample_type),
            rate: Some(rate),
            channels: None,
        }
    }

    /// Checks the hints against what a header says. They may add that its channels are I and Q.
    fn confirm(&self, mut format: Format) -> Result<Format> {
        let stored = format.sample_type;
        let hinted = self.sample_type.unwrap_or(stored);
        let clash = if hinted.encoding != stored.encoding {
            format!("{stored}, not {hinted}")
        } else if let Some(rate) = self.rate.filter(|&rate| rate != format.rate) {
            format!("{}, not {rate}", format.rate)
        } else if let Some(channels) = self.channels.filter(|&count| count != format.channels) {
            format!("{} channel(s), not {channels}", format.channels)
        } else {
            format.sample_type = stored.with_iq(stored.is_iq() || hinted.is_iq());
            return format.checked();
        };
        Err(Error::mismatch(format!("its header says {clash}")))
    }
}

/// Where the samples lie among the bytes.
#[derive(Debug)]
pub(super) enum Layout {
    Raw,
    Wav(Chunks),
    Sigmf(Segments),
}

impl Layout {
    pub(super) fn container(&self) -> Container {
        match self {
            Self::Raw => Container::Raw,
            Self::Wav(_) => Container::Wav,
            Self::Sigmf(_) => Container::Sigmf,
        }
    }

    pub(super) fn next_run(&mut self, bytes: &mut Bytes) -> Result<Option<Run>> {
        match self {
            Self::Raw => Ok(Some(Run::TO_THE_END)),
            Self::Wav(chunks) => chunks.next_run(bytes),
            Self::Sigmf(segments) => segments.next_run(bytes),
        }
    }
}

/// An input that stands before its first samples.
pub(super) struct Opened {
    pub(super) bytes: Bytes,
    pub(super) layout: Layout,
    pub(super) format: Format,
    pub(super) big_endian: bool,
    /// The bytes of samples, where they can be counted beforehand.
    pub(super) length: Option<u64>,
    /// The file of samples, then any other that was read.
    pub(super) paths: Vec<PathBuf>,
    pub(super) notes: Vec<String>,
}

pub(super) fn file(path: &Path, hints: &Hints) -> Result<Opened> {
    let pair = Pair::of(path);
    match name::extension(path).as_str() {
        "sigmf" if path.is_file() => Err(Error::unsupported(
            "is a SigMF archive; unpack it first: tar xf IN.sigmf",
        )),
        // Without its metadata, a data file can still be read as raw samples.
        "sigmf-data" if hints.sample_type.is_some() && !pair.meta.exists() => {
            stream(Bytes::file(File::open(path)?)?, path, hints)
        }
        "sigmf-meta" | "sigmf-data" => sigmf(&pair, hints),
        _ if !path.is_file() && pair.meta.is_file() => sigmf(&pair, hints),
        _ => stream(Bytes::file(File::open(path)?)?, path, hints),
    }
}

pub(super) fn stream(mut bytes: Bytes, path: &Path, hints: &Hints) -> Result<Opened> {
    let numbers = Numbers::of(path);
    let mut notes = Vec::new();
    let (layout, mut format, big_endian, length) = if wav::starts(&mut bytes)? {
        let (chunks, format, length) = Chunks::open(&mut bytes)?;
        let big_endian = chunks.big_endian;
        (
            Layout::Wav(chunks),
            hints.confirm(format)?,
            big_endian,
            length,
        )
    } else {
        let Some(sample_type) = hints.sample_type.or_else(|| name::sample_type(path)) else {
            return Err(unrecognised(bytes.peek(12)?, path));
        };
        let rate = match hints.rate {
            Some(rate) => rate,
            None => whole_rate(numbers.rate()?, &mut notes)?,
        };
        notes.extend(match (hints.sample_type, hints.rate) {
            (None, None) => Some(format!("read as {sample_type} at {rate}, by its name")),
            (None, Some(_)) => Some(format!("read as {sample_type}, by its name")),
            (Some(_), None) => Some(format!("read at {rate}, by its name")),
            (Some(_), Some(_)) => None,
        });
        let format = Format::new(sample_type, rate);
        let format = format.with_channels(hints.channels.unwrap_or(format.channels));
        (Layout::Raw, format.checked()?, false, bytes.remaining())
    };
    if format.channels == 2 {
        format.centre_hz = numbers.centre(format.rate);
    }
    Ok(Opened {
        bytes,
        layout,
        format,
        big_endian,
        length,
        paths: vec![path.to_owned()],
        notes,
    })
}

fn sigmf(pair: &Pair, hints: &Hints) -> Result<Opened> {
    let in_meta = |error: Error| error.at(&pair.meta);
    let metadata = Metadata::load(&pair.meta).map_err(in_meta)?;
    let (sample_type, big_endian) = metadata.datatype().map_err(in_meta)?;
    let mut notes = Vec::new();
    let rate = match (metadata.rate(), hints.rate) {
        (Some(rate), _) => whole_rate(rate, &mut notes).map_err(in_meta)?,
        (None, Some(rate)) => rate,
        (None, None) => {
            let cause = "the metadata has no core:sample_rate";
            return Err(in_meta(Error::new(ErrorKind::UnknownRate, cause)));
        }
    };
    let mut format = Format::new(sample_type, rate);
    format.channels = format.channels.saturating_mul(metadata.channels());
    format.centre_hz = metadata.centre_hz();
    let format = hints.confirm(format).map_err(in_meta)?;
    if metadata.is_retuned() {
        notes.push("the centre frequency changes; the first capture's is used".to_owned());
    }
    let data = metadata.data_path(pair).map_err(in_meta)?;
    let bytes = File::open(&data).and_then(Bytes::file);
    let bytes = bytes.map_err(|error| Error::from(error).at(&data))?;
    let segments = metadata.segments(&format, bytes.remaining());
    Ok(Opened {
        length: bytes.remaining().map(|_| segments.length()),
        bytes,
        layout: Layout::Sigmf(segments),
        format,
        big_endian,
        paths: vec![data, pair.meta.clone()],
        notes,
    })
}

fn whole_rate(hertz: f64, notes: &mut Vec<String>) -> Result<SampleRate> {
    let rate = SampleRate::hz(hertz.round() as u32);
    if hertz < 1.0 || rate.check().is_err() {
        return Err(Error::unsupported(format!(
            "sample rate must be from 1 Hz to 1 GHz, not {hertz:?} Hz"
        )));
    }
    if hertz.fract() != 0.0 {
        notes.push(format!("the rate of {hertz} Hz is taken as {rate}"));
    }
    Ok(rate)
}

/// The error for content that is neither a WAV nor raw samples of a known type.
fn unrecognised(head: &[u8], path: &Path) -> Error {
    const CONVERT: &str = "convert it first: ffmpeg -i IN OUT.wav";
    const UNPACK: &str = "unpack it first";
    let (kind, remedy) = match head {
        [b'f', b'L', b'a', b'C', ..] => ("FLAC", CONVERT),
        [b'O', b'g', b'g', b'S', ..] => ("Ogg", CONVERT),
        [b'I', b'D', b'3', ..] => ("MP3", CONVERT),
        _ if name::extension(path) == "mp3" => ("MP3", CONVERT),
        [b'F', b'O', b'R', b'M', ..] => ("AIFF", CONVERT),
        [b'r', b'i', b'f', b'f', ..] => ("Wave64", CONVERT),
        [b'c', b'a', b'f', b'f', ..] => ("CAF", CONVERT),
        [b'.', b's', b'n', b'd', ..] => ("Sun audio", CONVERT),
        [_, _, _, _, b'f', b't', b'y', b'p', ..] => ("MP4", CONVERT),
        [b'M', b'T', b'h', b'd', ..] => ("MIDI", "it holds notes, not samples"),
        [0x1F, 0x8B, 8, ..] => ("gzip", UNPACK),
        [b'P', b'K', 3, 4, ..] => ("zip", UNPACK),
        [0xFD, b'7', b'z', b'X', ..] => ("xz", UNPACK),
        [0x28, 0xB5, 0x2F, 0xFD, ..] => ("zstd", UNPACK),
        [] => return Error::malformed("is empty"),
        _ if name::container(path) == Some(Container::Wav) => {
            return Error::malformed("has no WAV header; it is cut off, or another kind of file");
        }
        _ => return Error::new(ErrorKind::UnknownType, "the sample type is unknown"),
    };
    Error::unsupported(format!("is in {kind} format; {remedy}"))
}
