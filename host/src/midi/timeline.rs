//! The tracks of a file merged in order of time, as they are read.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::time::Duration;

use super::SongError;
use super::track::{Event, Fault, Message, Track};

const LONGEST: Duration = Duration::from_secs(24 * 60 * 60);

/// The length of a tick: `nanoseconds` / `ticks`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Division {
    nanoseconds: u64,
    ticks: u64,
    follows_tempo: bool,
}

impl Division {
    /// Reads the header's division word.
    pub(super) fn new([high, low]: [u8; 2]) -> Result<Self, SongError> {
        let timecode = |frames: u64, milliseconds: u64| Self {
            nanoseconds: milliseconds * 1_000_000,
            ticks: frames * u64::from(low),
            follows_tempo: false,
        };
        let division = match high as i8 {
            // 120 quarter notes a minute, until a tempo is given.
            0.. => Self {
                nanoseconds: 500_000_000,
                ticks: u16::from_be_bytes([high, low]).into(),
                follows_tempo: true,
            },
            frames @ (-24 | -25 | -30) => timecode(frames.unsigned_abs().into(), 1000),
            -29 => timecode(30, 1001),
            frames => {
                return Err(SongError::new(format!(
                    "the header gives {} frames a second, not 24, 25, 29 or 30",
                    frames.unsigned_abs()
                )));
            }
        };
        match division.ticks {
            0 => Err(SongError::new("the header gives a division of zero ticks")),
            _ => Ok(division),
        }
    }
}

/// A place in a song.
#[derive(Clone, Debug)]
pub(super) struct Timeline {
    tracks: Vec<Track>,
    /// The tick of each track's next event, and the track. The earlier track wins a tie.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    division: Division,
    tick: u64,
    /// Nanoseconds times the division's ticks, which is exact whatever the tempo does.
    elapsed: u128,
}

impl Timeline {
    /// The start of the `tracks` of `file`.
    pub(super) fn new(
        file: &[u8],
        tracks: Vec<Range<usize>>,
        division: Division,
    ) -> Result<Self, SongError> {
        let mut timeline = Self {
            tracks: tracks.into_iter().map(Track::new).collect(),
            queue: BinaryHeap::new(),
            division,
            tick: 0,
            elapsed: 0,
        };
        for index in 0..timeline.tracks.len() {
            timeline.enqueue(file, index)?;
        }
        Ok(timeline)
    }

    /// The time of the last event that was read.
    pub(super) fn now(&self) -> Duration {
        Duration::from_nanos((self.elapsed / u128::from(self.division.ticks)) as u64)
    }

    /// Moves on to the next channel message, or to the end of the song.
    pub(super) fn next_message(&mut self, file: &[u8]) -> Result<Option<Message>, SongError> {
        while let Some(Reverse((tick, index))) = self.queue.pop() {
            self.elapsed += u128::from(tick - self.tick) * u128::from(self.division.nanoseconds);
            self.tick = tick;
            if self.elapsed > LONGEST.as_nanos() * u128::from(self.division.ticks) {
                return Err(SongError::new(
                    "the song is longer than the limit of 24 hours",
                ));
            }
            let event = self.read(index, |track| track.event(file))?;
            self.enqueue(file, index)?;
            match event {
                Event::Message(message) => return Ok(Some(message)),
                Event::Tempo(microseconds) if self.division.follows_tempo => {
                    self.division.nanoseconds = 1000 * u64::from(microseconds);
                }
                _ => {}
            }
        }
        Ok(None)
    }

    fn enqueue(&mut self, file: &[u8], index: usize) -> Result<(), SongError> {
        if let Some(delta) = self.read(index, |track| track.delta(file))? {
            self.queue
                .push(Reverse((self.tick + u64::from(delta), index)));
        }
        Ok(())
    }

    fn read<T>(
        &mut self,
        index: usize,
        read: impl FnOnce(&mut Track) -> Result<T, Fault>,
    ) -> Result<T, SongError> {
        let position = self.tracks[index].position();
        read(&mut self.tracks[index]).map_err(|fault| {
            let track = index + 1;
            SongError::new(format!(
                "track {track} is broken at byte {position}: {fault}"
            ))
        })
    }
}
