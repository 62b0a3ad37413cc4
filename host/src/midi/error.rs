//! What can be wrong with a MIDI file.

use std::fmt;
use std::path::{Path, PathBuf};

/// A MIDI file that cannot be read or played, with its name and the cause.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
pub struct SongError {
    path: Option<PathBuf>,
    cause: String,
}

impl SongError {
    pub(super) fn new(cause: impl Into<String>) -> Self {
        Self {
            path: None,
            cause: cause.into(),
        }
    }

    pub(super) fn at(mut self, path: &Path) -> Self {
        self.path = Some(path.to_owned());
        self
    }
}

impl From<std::io::Error> for SongError {
    fn from(error: std::io::Error) -> Self {
        Self::new(crate::io::Error::from(error).to_string())
    }
}

impl fmt::Display for SongError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", path.display())?;
        }
        f.write_str(&self.cause)
    }
}

/// Reads as the message does, because this is what `?` in `main` prints.
impl fmt::Debug for SongError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
