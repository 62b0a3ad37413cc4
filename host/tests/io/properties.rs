//! Seeded properties of the parsers.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use volder_host::io::{SampleType, parse_hertz};

use crate::wav::{chunk, fmt, riff};
use crate::{names, read_both_ways, sigmf};

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_chunks_in_any_order_give_the_samples_of_the_data_chunks(
        bodies in vec((any::<bool>(), vec(any::<u8>(), 0..40)), 0..8),
        place in any::<prop::sample::Index>(),
    ) {
        let named = |(is_data, body): &(bool, Vec<u8>)| chunk(if *is_data { b"data" } else { b"JUNK" }, body);
        let mut chunks: Vec<_> = bodies.iter().map(named).collect();
        chunks.push(chunk(b"data", &[128]));
        chunks.insert(place.index(chunks.len() + 1), fmt(1, 1, 8));
        let bytes = bodies.iter().filter(|(is_data, _)| *is_data).flat_map(|(_, body)| body);
        let expected: Vec<f64> = bytes.map(|&byte| f64::from(byte) / 128.0 - 1.0).chain([0.0]).collect();
        prop_assert_eq!(read_both_ways(&riff(&chunks)).unwrap().values, expected);
    }

    #[test]
    fn a_damaged_wav_reads_alike_from_file_and_pipe_and_invents_nothing(
        damage in vec((0..90_usize, prop_oneof![Just(0), Just(255), any::<u8>()]), 0..5),
        length in 0..120_usize,
    ) {
        let mut wav = riff(&[fmt(1, 2, 16), chunk(b"auxi", &[1; 9]), chunk(b"data", &[7; 12]), chunk(b"data", &[9; 8])]);
        damage.into_iter().for_each(|(at, byte)| wav[at] = byte);
        wav.truncate(length);
        if let Ok(content) = read_both_ways(&wav) {
            let bytes = content.values.len() * content.format.sample_type.bits() as usize / 8;
            prop_assert!(bytes + 44 <= wav.len());
        }
    }

    #[test]
    fn a_sigmf_datatype_is_read_only_if_the_specification_has_it(
        datatype in "[rcx]?[fius](8|16|24|32|64)(_le|_be|_|)",
    ) {
        let (kind, rest) = datatype.split_at(1);
        let wide = ["f32", "f64", "i32", "i16", "u32", "u16"];
        let is_valid = matches!(kind, "r" | "c") && match rest.split_once('_') {
            Some((number, order)) => !order.is_empty() && (wide.contains(&number) || matches!(number, "i8" | "u8")),
            None => matches!(rest, "i8" | "u8"),
        };
        prop_assert_eq!(sigmf::read(sigmf::metadata(&datatype).to_string(), &[0; 16]).is_ok(), is_valid);
    }

    #[test]
    fn any_sigmf_captures_give_as_many_frames_as_were_announced(
        captures in vec((0..30_u64, prop_oneof![0..9_u64, Just(u64::MAX)]), 0..5),
        trailing in 0..50_u64,
    ) {
        let mut metadata = sigmf::metadata("ri16_le");
        metadata["global"]["core:trailing_bytes"] = trailing.into();
        let capture = |&(start, header)| serde_json::json!({ "core:sample_start": start, "core:header_bytes": header });
        metadata["captures"] = captures.iter().map(capture).collect();
        let content = sigmf::read(metadata.to_string(), &[0; 41]).unwrap();
        prop_assert!(2 * content.values.len() as u64 <= 41_u64.saturating_sub(trailing));
    }

    #[test]
    fn a_rate_reads_exactly_in_every_spelling(hertz in 1..=1_000_000_000_u32) {
        let kilo = format!("{}.{:03}k", hertz / 1000, hertz % 1000);
        let mega = format!("{}.{:06}M", hertz / 1_000_000, hertz % 1_000_000);
        for text in [format!("{hertz}Hz"), format!("{:e}", f64::from(hertz)), kilo.clone(), mega.clone()] {
            prop_assert_eq!(parse_hertz(&text), Ok(hertz.into()));
            prop_assert_eq!(parse_hertz(&format!("-{text}")), Ok(-f64::from(hertz)));
        }
        for name in [format!("x_{kilo}.cu8"), format!("x {mega}sps y.CF32")] {
            prop_assert_eq!(names::named(&name).unwrap().rate.to_hz(), hertz);
        }
    }

    #[test]
    fn any_text_gives_a_sound_value_or_an_error(text in "[-+0-9.,eEkKmMgHzsp/_ cfu8é\u{2212}]{0,14}") {
        prop_assert!(parse_hertz(&text).ok().is_none_or(f64::is_finite));
        if let Ok(sample_type) = text.parse::<SampleType>() {
            prop_assert_eq!(sample_type.to_string(), text.trim());
        }
        if let Ok(format) = names::named(&format!("{text}k.cu8")) {
            prop_assert!(format.rate.check().is_ok());
        }
    }
}
