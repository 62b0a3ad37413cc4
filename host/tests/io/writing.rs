//! What is written, and what is left when writing stops.

use std::fs;

use volder_host::SampleRate;
use volder_host::io::{self, Format, SampleType, Writer};

use crate::{Folder, RATE};

#[test]
fn hound_reads_what_is_written_rounded_to_nearest() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1));
    let mut signal: Vec<i32> = (0..999).map(|_| random.i32(..)).collect();
    signal[..2].copy_from_slice(&[i32::MIN, i32::MAX]);
    for sample_type in [
        SampleType::U8,
        SampleType::S16,
        SampleType::S24,
        SampleType::S32,
    ] {
        let format = Format::new(sample_type, RATE).with_channels(3);
        let mut writer = Writer::create(folder.path("a.wav"), format).unwrap();
        writer.write(&signal).unwrap();
        writer.finish().unwrap();

        let step = 2_f64.powi(32 - sample_type.bits() as i32);
        let nearest = |&x: &i32| {
            (f64::from(x) / step + 0.5)
                .floor()
                .min(2_f64.powi(31) / step - 1.0) as i32
        };
        let reader = hound::WavReader::open(folder.path("a.wav")).unwrap();
        assert_eq!(
            (reader.spec().channels, reader.spec().sample_rate),
            (3, 8000)
        );
        let read: Vec<i32> = reader.into_samples().map(Result::unwrap).collect();
        assert_eq!(
            read,
            signal.iter().map(nearest).collect::<Vec<_>>(),
            "{sample_type}"
        );

        let bytes = fs::read(folder.path("a.wav")).unwrap();
        assert_eq!(bytes[4..8], (bytes.len() as u32 - 8).to_le_bytes());
        assert_eq!(bytes.len() % 2, 0, "an odd chunk is padded");
    }
}

#[test]
fn a_wav_holds_the_highest_rate() {
    let (folder, rate) = (Folder::new(), SampleRate::khz(1_000_000));
    io::write(folder.path("a.wav"), &[[1, 2]], rate).unwrap();
    let recording = io::read::<[i32; 2]>(folder.path("a.wav")).unwrap();
    assert_eq!((recording.rate, recording.samples), (rate, vec![[1, 2]]));
}

#[test]
fn an_unfinished_writer_leaves_an_old_file_and_keeps_new_samples() {
    let folder = Folder::new();
    let abandon = |name, samples: &[i16]| {
        let mut writer = Writer::create(folder.path(name), Format::of::<i16>(RATE)).unwrap();
        writer.write(samples).unwrap();
        writer.flush().unwrap();
    };
    folder.file("old.wav", "precious");
    abandon("old.wav", &[1, 2]);
    abandon("empty.sigmf-data", &[]);
    abandon("new.wav", &[1, 2]);
    assert_eq!(fs::read(folder.path("old.wav")).unwrap(), b"precious");
    assert_eq!(
        io::read::<i16>(folder.path("new.wav")).unwrap().samples,
        [1, 2]
    );
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn replacing_a_file_keeps_its_link_and_its_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    let target = folder.file("target.s16", "old");
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&target, folder.path("link.s16")).unwrap();
    io::write(folder.path("link.s16"), &[0x0201_i16], RATE).unwrap();
    assert_eq!(fs::read(&target).unwrap(), [1, 2]);
    assert_eq!(
        target.metadata().unwrap().permissions().mode() & 0o777,
        0o640
    );
}

#[test]
fn what_a_container_cannot_hold_is_refused_before_a_file_is_made() {
    let folder = Folder::new();
    for (name, format) in [
        ("a.sigmf-data", Format::new(SampleType::S24, RATE)),
        ("a.wav", Format::new("f64".parse().unwrap(), RATE)),
        (
            "a.wav",
            Format::new(SampleType::S16, RATE).with_channels(65),
        ),
        (
            "a.wav",
            Format::new(SampleType::CS16, RATE).with_channels(3),
        ),
        ("a.wav", Format::new(SampleType::S16, SampleRate::hz(0))),
        ("a.mp3", Format::new(SampleType::S16, RATE)),
    ] {
        assert!(
            Writer::create(folder.path(name), format).is_err(),
            "{format:?}"
        );
    }
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 0);
}
