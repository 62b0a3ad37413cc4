//! A walk through a WAV's chunks, on a file or a pipe.

use super::{description, integer};
use crate::io::bytes::{Bytes, Run};
use crate::io::{Error, Format, Result};

const SIGNATURES: [&[u8]; 4] = [b"RIFF", b"RIFX", b"RF64", b"BW64"];
/// The length that a writer gives when it cannot know.
const UNKNOWN: u64 = u32::MAX as u64;
/// No chunk is looked into further than this, whatever length it claims.
const LONGEST_LOOK: u64 = 4096;

/// Whether the bytes begin as a WAV does. It waits for no byte that cannot change the answer.
pub(in crate::io) fn starts(bytes: &mut Bytes) -> Result<bool> {
    for count in 1..=4 {
        let head = bytes.peek(count)?;
        if !SIGNATURES.iter().any(|name| name[..count] == *head) {
            return Ok(false);
        }
    }
    Ok(bytes.peek(12)?.get(8..) == Some(b"WAVE"))
}

/// Whether a length is one that recorders put down before they know: 0, or about 2 or 4 GiB.
fn is_placeholder(length: u64) -> bool {
    matches!(length, 0 | 0x7FFF_0000..=0x8000_0024 | 0xFFFF_0000..=UNKNOWN)
}

/// Where the walk stands, and what it has learnt.
#[derive(Clone, Debug, Default)]
pub(in crate::io) struct Chunks {
    pub(in crate::io) big_endian: bool,
    pub(in crate::io) centre_hz: Option<f64>,
    /// Whether the walk ended at bytes that are no chunk.
    pub(in crate::io) trailing_bytes: bool,
    format: Option<Format>,
    riff_length: u64,
    /// The `data` length of an RF64 file.
    long_length: Option<u64>,
    /// The last chunk had an odd length, so a pad byte should follow.
    odd: bool,
    /// The last chunk was `data` with a placeholder length, so samples may follow it.
    open_ended: bool,
}

impl Chunks {
    /// Reads up to the first samples. Also gives their length in bytes, where that can be known.
    pub(in crate::io) fn open(bytes: &mut Bytes) -> Result<(Self, Format, Option<u64>)> {
        let mut chunks = Self::default();
        let head = bytes.peek(8)?;
        chunks.big_endian = head.starts_with(b"RIFX");
        chunks.riff_length = integer(head.get(4..).unwrap_or_default(), chunks.big_endian);
        bytes.skip(12)?;
        if chunks.find_data(bytes)?.is_none() {
            return Err(Error::malformed(
                "the WAV has no data chunk; it is cut off or damaged",
            ));
        }
        if chunks.format.is_none() && bytes.remaining().is_none() {
            // The samples come before their description, and a pipe cannot go back.
            bytes.spool()?;
        }
        let length = match bytes.remaining() {
            Some(_) => Some(chunks.survey(bytes)?),
            None => None,
        };
        let format = chunks.format.ok_or_else(|| {
            Error::malformed("the WAV has no fmt chunk; it is cut off or damaged")
        })?;
        Ok((chunks, format, length))
    }

    /// Walks a file to its end and back, to count the samples and to find chunks behind them.
    fn survey(&mut self, bytes: &mut Bytes) -> Result<u64> {
        let start = bytes.position();
        let (mut scout, mut length) = (self.clone(), 0);
        while let Some(run) = scout.next_run(bytes)? {
            let before = bytes.position();
            bytes.skip(run.length)?;
            length += bytes.position() - before;
        }
        (self.format, self.centre_hz) = (scout.format, scout.centre_hz);
        bytes.seek(start)?;
        Ok(length)
    }

    /// Moves to the next stretch of samples. The caller has consumed the last one.
    pub(in crate::io) fn next_run(&mut self, bytes: &mut Bytes) -> Result<Option<Run>> {
        if std::mem::take(&mut self.open_ended) && !self.chunk_follows(bytes)? {
            return Ok(Some(Run::TO_THE_END));
        }
        let Some(claimed) = self.find_data(bytes)? else {
            return Ok(None);
        };
        bytes.skip(8)?;
        let length = match self.long_length {
            Some(length) if claimed == UNKNOWN => length,
            None if claimed == UNKNOWN => return Ok(Some(Run::TO_THE_END)),
            // More follows than a RIFF can hold, so its writer let the length wrap.
            None if bytes.remaining() > Some(UNKNOWN) => return Ok(Some(Run::TO_THE_END)),
            _ => claimed,
        };
        self.open_ended = is_placeholder(length) || length == u64::MAX;
        self.odd = length % 2 == 1 && !self.open_ended;
        Ok(Some(Run {
            length,
            promised: !self.open_ended,
        }))
    }

    /// Tells a chunk from samples: it has a name, and fits in what the file says of its own length.
    fn chunk_follows(&self, bytes: &mut Bytes) -> Result<bool> {
        let end_of_header = bytes.position() + 8;
        let known = self.riff_length != UNKNOWN && self.riff_length != u64::MAX;
        Ok(self.header(bytes)?.is_some_and(|(_, length)| {
            known && end_of_header + length <= self.riff_length.saturating_add(8)
        }))
    }

    /// The name and length of the chunk that starts here, if one does.
    fn header(&self, bytes: &mut Bytes) -> Result<Option<([u8; 4], u64)>> {
        let (&[name, length], _) = bytes.peek(8)?.as_chunks::<4>() else {
            return Ok(None);
        };
        let printable = name.iter().all(|byte| (b' '..=b'~').contains(byte));
        Ok(printable.then(|| (name, integer(&length, self.big_endian))))
    }

    /// Reads chunks up to the header of the next `data`, and gives the length that it claims.
    fn find_data(&mut self, bytes: &mut Bytes) -> Result<Option<u64>> {
        loop {
            // Some writers leave the pad byte out.
            if std::mem::take(&mut self.odd)
                && !matches!(bytes.peek(4)?, b"data" | b"fmt " | b"LIST" | b"auxi")
            {
                bytes.skip(1)?;
            }
            let Some((name, length)) = self.header(bytes)?.filter(|(name, _)| name != b"RIFF")
            else {
                self.trailing_bytes = bytes.peek(8)?.iter().any(|&byte| byte != 0);
                return Ok(None);
            };
            if &name == b"data" {
                return Ok(Some(length));
            }
            bytes.skip(8)?;
            let look = length.min(LONGEST_LOOK) as usize;
            match &name {
                b"fmt " if self.format.is_none() => {
                    self.format = Some(description::format(bytes.peek(look)?, self.big_endian)?);
                }
                b"auxi" => self.centre_hz = description::centre(bytes.peek(look)?),
                b"ds64" => {
                    if let ([riff, data, ..], _) = bytes.peek(look)?.as_chunks::<8>() {
                        self.riff_length = u64::from_le_bytes(*riff);
                        self.long_length = Some(u64::from_le_bytes(*data));
                    }
                }
                _ => {}
            }
            bytes.skip(length)?;
            self.odd = length % 2 == 1;
        }
    }
}
