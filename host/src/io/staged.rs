//! An output file that does no harm until it is complete.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// What becomes of a file that is being written.
#[derive(Debug)]
pub(super) enum Staged {
    /// Nothing was there, so it is written in place and even a killed run leaves its samples.
    New(PathBuf),
    /// It is written beside the file that it replaces.
    Replacement { draft: TempPath, target: PathBuf },
    /// A device or a named pipe.
    Special,
}

impl Staged {
    pub(super) fn create(path: &Path) -> io::Result<(File, Self)> {
        let metadata = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return Ok((File::create(path)?, Self::New(path.to_owned())));
            }
            metadata => metadata?,
        };
        // This also refuses a folder and a read-only file, which a rename would not.
        let existing = OpenOptions::new().write(true).open(path)?;
        if !metadata.is_file() {
            return Ok((existing, Self::Special));
        }
        // A link stays a link, and its target is replaced.
        let target = fs::canonicalize(path)?;
        let (file, draft) = tempfile::Builder::new()
            .prefix("volder-")
            .suffix(".part")
            .tempfile_in(target.parent().unwrap_or(&target))?
            .into_parts();
        file.set_permissions(metadata.permissions())?;
        Ok((file, Self::Replacement { draft, target }))
    }

    pub(super) fn commit(self) -> io::Result<()> {
        match self {
            Self::Replacement { draft, target } => Ok(draft.persist(target)?),
            Self::New(_) | Self::Special => Ok(()),
        }
    }

    /// Leaves things as they were before.
    pub(super) fn discard(self) {
        if let Self::New(path) = self {
            // The failure that led here is the one to report.
            _ = fs::canonicalize(path).and_then(fs::remove_file);
        }
    }
}

/// Writes a whole file. If that fails, what was there stays.
#[cfg(feature = "plot")]
pub(crate) fn replace_file(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let (mut file, staged) = Staged::create(path)?;
    match io::Write::write_all(&mut file, bytes) {
        Ok(()) => staged.commit(),
        Err(error) => {
            staged.discard();
            Err(error)
        }
    }
}
