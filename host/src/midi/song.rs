//! A MIDI file, checked from end to end.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use super::SongError;
use super::timeline::{Division, Timeline};
use super::track::Message;

const LARGEST: u64 = 16 << 20;
/// Channel 10, counted from 0, which General MIDI keeps for percussion.
const DRUMS: u8 = 9;

/// A Standard MIDI file of format 0 or 1, of up to 16 MiB and 24 hours.
///
/// Every event is checked when the song is read, so playing it cannot fail.
///
/// # Examples
///
/// ```
/// use volder_host::midi::Song;
///
/// // One track at 96 ticks to the quarter note, with middle C for one of them.
/// let file = b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x08\0\x90\x3c\x7f\x60\x80\x3c\0";
/// assert_eq!(Song::read(&file[..])?.duration().as_millis(), 500);
/// # Ok::<(), volder_host::midi::SongError>(())
/// ```
#[derive(Clone)]
pub struct Song {
    /// Events are read from here as they are played, since a list of them is many times larger.
    file: Vec<u8>,
    start: Timeline,
    duration: Duration,
    has_drums: bool,
}

impl Song {
    /// Reads the file at `path`.
    ///
    /// # Errors
    ///
    /// It cannot be read, is broken or is beyond a limit.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, SongError> {
        let path = path.as_ref();
        let open = || {
            let file = File::open(path)?;
            check_size(file.metadata()?.len())?;
            Self::read(file)
        };
        open().map_err(|error| error.at(path))
    }

    /// Reads a file from a stream, or from a slice of bytes.
    ///
    /// # Errors
    ///
    /// It cannot be read, is broken or is beyond a limit.
    pub fn read(stream: impl Read) -> Result<Self, SongError> {
        let mut file = Vec::new();
        stream.take(LARGEST + 1).read_to_end(&mut file)?;
        check_size(file.len() as u64)?;
        let start = layout(&file)?;
        let (mut timeline, mut has_drums) = (start.clone(), false);
        while let Some(Message([status, ..])) = timeline.next_message(&file)? {
            has_drums |= status == 0x90 | DRUMS;
        }
        Ok(Self {
            file,
            start,
            duration: timeline.now(),
            has_drums,
        })
    }

    /// The time to the end of the longest track.
    pub fn duration(&self) -> Duration {
        self.duration
    }

    /// Whether there are notes on channel 10. In General MIDI they stand for drums, but a synth
    /// plays them as pitches.
    pub fn has_drums(&self) -> bool {
        self.has_drums
    }

    /// Leaves out channel 10.
    #[must_use]
    pub fn without_drums(mut self) -> Self {
        self.has_drums = false;
        self
    }

    pub(super) fn start(&self) -> Timeline {
        self.start.clone()
    }

    /// The message after `timeline`, and its time.
    pub(super) fn next_message(&self, timeline: &mut Timeline) -> Option<(Duration, Message)> {
        loop {
            // These same bytes were read without an error when the song was made.
            let message = timeline.next_message(&self.file).ok()??;
            if self.has_drums || message.channel() != DRUMS {
                return Some((timeline.now(), message));
            }
        }
    }
}

impl fmt::Debug for Song {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Song of {:?} in {} bytes",
            self.duration,
            self.file.len()
        )
    }
}

fn check_size(bytes: u64) -> Result<(), SongError> {
    match bytes {
        ..=LARGEST => Ok(()),
        _ => Err(SongError::new(
            "larger than the limit of 16 MiB for a MIDI file",
        )),
    }
}

/// The name and the body of the chunk at `offset`, unless the file ends before it does.
fn chunk(file: &[u8], offset: usize) -> Option<([u8; 4], Range<usize>)> {
    let (name, rest) = file[offset..].split_first_chunk()?;
    let (length, rest) = rest.split_first_chunk()?;
    let body = rest.get(..u32::from_be_bytes(*length) as usize)?;
    Some((*name, offset + 8..offset + 8 + body.len()))
}

/// Reads the header and finds the tracks.
fn layout(file: &[u8]) -> Result<Timeline, SongError> {
    // An .rmi file is a MIDI file behind a RIFF header.
    let wrapped = file.starts_with(b"RIFF") && file.get(8..16) == Some(b"RMIDdata");
    let start = if wrapped { 20.min(file.len()) } else { 0 };
    if !file[start..].starts_with(b"MThd") {
        return Err(SongError::new(
            "not a MIDI file: it does not begin with MThd",
        ));
    }
    let header = chunk(file, start).map_or(0..0, |(_, body)| body);
    let (&[format, count, division, ..], _) = file[header.clone()].as_chunks::<2>() else {
        return Err(SongError::new("the header is cut short"));
    };
    let (format, count) = (u16::from_be_bytes(format), u16::from_be_bytes(count));
    if format > 1 {
        return Err(SongError::new(format!(
            "format {format} cannot be played; save it as format 0 or 1"
        )));
    }
    if count == 0 {
        return Err(SongError::new("the header declares no tracks"));
    }
    let division = Division::new(division)?;
    let (mut tracks, mut offset) = (Vec::new(), header.end);
    while tracks.len() < usize::from(count) {
        let Some((name, body)) = chunk(file, offset) else {
            let track = tracks.len() + 1;
            return Err(SongError::new(format!(
                "the file is cut short: it ends before the end of track {track} of {count}"
            )));
        };
        offset = body.end;
        // The format asks readers to skip chunks that they do not know.
        if &name == b"MTrk" {
            tracks.push(body);
        }
    }
    Timeline::new(file, tracks, division)
}
