//! What the command's test programs share.

use std::path::Path;

use volder_host::io;

/// The samples of a file, interleaved.
pub(crate) fn values(path: &Path) -> Vec<f64> {
    let channels = io::read_channels(path).unwrap();
    let frame = |n: usize| channels.iter().map(move |channel| channel.samples[n]);
    (0..channels[0].samples.len()).flat_map(frame).collect()
}
