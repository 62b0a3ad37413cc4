//! The events of one track.
//!
//! `midly` reads live bytes for the synth, but its file reader will not do: it drops running
//! status at a meta event, and ends a broken track without a word.

use std::ops::Range;

const SYSTEM_EXCLUSIVE: u8 = 0xf0;
const ESCAPE: u8 = 0xf7;
const META: u8 = 0xff;
const END_OF_TRACK: u8 = 0x2f;
const TEMPO: u8 = 0x51;

/// Why a track cannot be read.
pub(super) type Fault = &'static str;

const CUT_SHORT: Fault = "the track ends in the middle of an event";

/// A channel message, with its status spelled out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Message(pub(super) [u8; 3]);

impl Message {
    pub(super) fn bytes(&self) -> &[u8] {
        &self.0[..=Self::data_length(self.0[0])]
    }

    pub(super) fn channel(self) -> u8 {
        self.0[0] & 0x0f
    }

    fn data_length(status: u8) -> usize {
        // Program change and channel pressure.
        if (0xc0..0xe0).contains(&status) { 1 } else { 2 }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    Message(Message),
    /// Microseconds in a quarter note.
    Tempo(u32),
    Other,
}

/// A place in a track. It holds no reference, so that a player can own it beside the file.
#[derive(Clone, Debug)]
pub(super) struct Track {
    unread: Range<usize>,
    running_status: Option<u8>,
}

impl Track {
    pub(super) fn new(bytes: Range<usize>) -> Self {
        Self {
            unread: bytes,
            running_status: None,
        }
    }

    /// The offset in the file of the next byte.
    pub(super) fn position(&self) -> usize {
        self.unread.start
    }

    /// The ticks until the next event, if there is one.
    pub(super) fn delta(&mut self, file: &[u8]) -> Result<Option<u32>, Fault> {
        if self.unread.is_empty() {
            return Ok(None);
        }
        self.number(file).map(Some)
    }

    /// The event that follows a delta.
    pub(super) fn event(&mut self, file: &[u8]) -> Result<Event, Fault> {
        let status = match self.byte(file)? {
            ..0x80 => {
                self.unread.start -= 1;
                self.running_status.ok_or("an event has no status byte")?
            }
            status => status,
        };
        match status {
            ..SYSTEM_EXCLUSIVE => self.message(status, file).map(Event::Message),
            SYSTEM_EXCLUSIVE | ESCAPE => self.counted(file).map(|_| Event::Other),
            META => self.meta(file),
            _ => Err("a system message stands where only channel, meta and SysEx events may"),
        }
    }

    fn message(&mut self, status: u8, file: &[u8]) -> Result<Message, Fault> {
        self.running_status = Some(status);
        let mut bytes = [status, 0, 0];
        for data in &mut bytes[1..=Message::data_length(status)] {
            *data = self.byte(file)?;
            if *data >= 0x80 {
                return Err("a data byte is above 127");
            }
        }
        Ok(Message(bytes))
    }

    fn meta(&mut self, file: &[u8]) -> Result<Event, Fault> {
        match (self.byte(file)?, self.counted(file)?) {
            (TEMPO, [0, 0, 0, ..]) => Err("a tempo is zero"),
            (TEMPO, &[high, middle, low, ..]) => {
                Ok(Event::Tempo(u32::from_be_bytes([0, high, middle, low])))
            }
            (TEMPO, _) => Err("a tempo has fewer than three bytes"),
            (END_OF_TRACK, _) => {
                self.unread.start = self.unread.end;
                Ok(Event::Other)
            }
            _ => Ok(Event::Other),
        }
    }

    fn byte(&mut self, file: &[u8]) -> Result<u8, Fault> {
        self.unread.next().map(|at| file[at]).ok_or(CUT_SHORT)
    }

    /// A variable-length quantity.
    fn number(&mut self, file: &[u8]) -> Result<u32, Fault> {
        let mut number = 0;
        for _ in 0..4 {
            let byte = self.byte(file)?;
            number = number << 7 | u32::from(byte & 0x7f);
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err("a time or length is longer than four bytes")
    }

    /// A length, and that many bytes.
    fn counted<'a>(&mut self, file: &'a [u8]) -> Result<&'a [u8], Fault> {
        let length = self.number(file)? as usize;
        let bytes = file[self.unread.clone()].get(..length).ok_or(CUT_SHORT)?;
        self.unread.start += length;
        Ok(bytes)
    }
}
