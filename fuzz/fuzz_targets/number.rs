//! A number or a sample type that parses reads back from its own spelling.

#![no_main]

use volder_host::io::{SampleType, parse_hertz};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(hertz) = parse_hertz(text) {
        assert_eq!(parse_hertz(&hertz.to_string()), Ok(hertz));
    }
    if let Ok(sample_type) = text.parse::<SampleType>() {
        assert_eq!(sample_type.to_string().parse(), Ok(sample_type));
    }
});
