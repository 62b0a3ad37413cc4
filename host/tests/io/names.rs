//! File names and numbers.

use volder_host::io::{Error, ErrorKind, Format, Hints, Reader, parse_hertz};

pub(crate) fn named(name: &str) -> Result<Format, Error> {
    Ok(Reader::from_stream(&[0_u8; 16][..], name, Hints::default())?.format())
}

#[test]
fn usual_names_give_type_rate_and_centre() {
    for (name, sample_type, rate, centre) in [
        ("g001_433.92M_250k.cu8", "cu8", 250_000, Some(433.92e6)),
        ("FM_2.4MSPS.CS16", "cs16", 2_400_000, None),
        ("réception à midi 48k.Cf32", "cf32", 48_000, None),
        (
            "old_1M/pass-137.1MHz-1024ksps.cfile",
            "cf32",
            1_024_000,
            Some(137.1e6),
        ),
        (
            "qo100_10489.75MHz_48000sps.cs8",
            "cs8",
            48_000,
            Some(10_489.75e6),
        ),
        ("band_7100k_96ksps.sc16", "cs16", 96_000, Some(7.1e6)),
        ("tone_1kHz_44.1k.s16", "s16", 44_100, None),
        (
            "gqrx_20240131_120000_145800000_1800000_fc.raw",
            "cf32",
            1_800_000,
            Some(145.8e6),
        ),
        (
            "GQRX_20240131_120000_145800000_1800000_FC.RAW",
            "cf32",
            1_800_000,
            Some(145.8e6),
        ),
    ] {
        let format = named(name).unwrap();
        let read = (
            format.sample_type.to_string(),
            format.rate.to_hz(),
            format.centre_hz,
        );
        assert_eq!(read, (sample_type.to_owned(), rate, centre), "{name}");
    }
}

#[test]
fn a_name_that_leaves_doubt_is_not_guessed_at() {
    for name in [
        "a_2.4M.cu8",
        "a_7100k_48k.cs16",
        "a.cu8",
        "a_48000.s16",
        "a_2,4Msps.cu8",
    ] {
        assert_eq!(
            named(name).unwrap_err().kind(),
            ErrorKind::UnknownRate,
            "{name}"
        );
    }
    assert_eq!(
        named("a_48k.raw").unwrap_err().kind(),
        ErrorKind::UnknownType
    );
    assert_eq!(
        named("a_2Gsps.cu8").unwrap_err().kind(),
        ErrorKind::Unsupported
    );
}

#[test]
fn a_wavs_name_gives_a_centre_frequency_but_not_a_tone_or_its_rate() {
    let folder = crate::Folder::new();
    for (name, centre) in [
        (
            "SDRSharp_20240131_120000Z_100100000Hz_IQ.wav",
            Some(100.1e6),
        ),
        ("HDSDR_20240131_120000Z_7100kHz_RF.WAV", Some(7.1e6)),
        ("tone_440Hz.wav", None),
        ("take_8kHz.wav", None),
    ] {
        volder_host::io::write(folder.path(name), &[[0_i16; 2]], crate::RATE).unwrap();
        assert_eq!(
            Reader::open(folder.path(name)).unwrap().format().centre_hz,
            centre
        );
    }
}

#[test]
fn numbers_are_taken_as_people_type_them() {
    for text in [
        "2.4M", "2400k", "2.4e6", "2400000", "2.4MHz", " 2.4 mhz", "2.4MS/s", "+2_400K",
    ] {
        assert_eq!(parse_hertz(text), Ok(2.4e6), "{text}");
    }
    assert_eq!(parse_hertz("-250k"), Ok(-250e3));
    assert_eq!(parse_hertz("\u{2212}.5"), Ok(-0.5));
    for text in [
        "", "k", "2,4M", "1kk", "nan", "inf", "1e999", "0x10", "5mHz", "1e", "1.2.3",
    ] {
        assert!(parse_hertz(text).is_err(), "{text}");
    }
}
