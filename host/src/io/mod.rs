//! WAV, SigMF and raw samples, in files and pipes.
//!
//! [`read`] and [`write()`] move a whole file in one call. [`Reader`] and [`Writer`] stream any
//! length in constant memory.
//!
//! # Examples
//!
//! ```
//! use volder_host::io::{self, Recording};
//! use volder_host::prelude::*;
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("ramp.wav");
//! io::write(&path, &[0_i16, 1000, 2000], SampleRate::khz(48))?;
//!
//! let ramp: Recording<i16> = io::read(&path)?;
//! assert_eq!(ramp.samples, [0, 1000, 2000]);
//! assert_eq!(ramp.rate, SampleRate::khz(48));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bytes;
mod decode;
mod encode;
mod error;
mod faults;
mod format;
mod name;
mod number;
mod open;
mod reader;
mod recording;
mod sigmf;
mod staged;
mod wav;
mod writer;

pub use error::{Error, ErrorKind};
pub use faults::Faults;
pub use format::{Container, Format, SampleType};
#[doc(hidden)]
pub use number::parse_hertz;
pub use open::Hints;
pub use reader::Reader;
pub use recording::{Recording, read, read_channels, write};
pub use writer::Writer;

#[cfg(feature = "plot")]
pub(crate) use staged::replace_file;

type Result<T> = std::result::Result<T, Error>;
