//! What IN and OUT name.

use std::fs::File;
use std::io;
use std::path::Path;

use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Endpoint<'a> {
    /// `-`: standard input or output.
    Standard,
    /// `wav:-`.
    StandardWav,
    /// `audio:` or `audio:NAME`.
    Device(&'a str),
    Path(&'a Path),
}

impl<'a> Endpoint<'a> {
    pub(crate) fn of(path: &'a Path) -> Self {
        match path.to_str() {
            Some("-" | "/dev/stdin" | "/dev/stdout") => Self::Standard,
            Some("wav:-") => Self::StandardWav,
            text => text
                .and_then(|text| text.strip_prefix("audio:"))
                .map_or(Self::Path(path), Self::Device),
        }
    }
}

/// Standard input or output without the standard library's buffer, which would copy and wait.
#[cfg(unix)]
pub(crate) fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

#[cfg(windows)]
pub(crate) fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

/// Refuses an `output` that is one of the `inputs`, under any name or link.
pub(crate) fn refuse_overwriting(inputs: &[impl AsRef<Path>], output: &Path) -> Result {
    // Comparing opens both, which on a named pipe would wait.
    let is_output =
        |input: &Path| input.is_file() && same_file::is_same_file(input, output).unwrap_or(false);
    if output.is_file() && inputs.iter().any(|input| is_output(input.as_ref())) {
        return Err(Error::usage(format_args!(
            "{}: the output would overwrite the input; give it another name",
            output.display()
        )));
    }
    Ok(())
}
