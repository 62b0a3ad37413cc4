//! `convert` and `info`, and through them the options of every input and output.

use std::io::Write;
use std::process::Stdio;

use serde_json::json;

use crate::{Desk, tone, worst_difference};

#[test]
fn info_gives_the_facts_and_says_what_it_took_from_the_name() {
    let desk = Desk::new();
    desk.put("g001_433.92M_250k.CU8", [128, 64].repeat(500));
    let facts = json!({
        "container": "raw", "format": "cu8", "channels": 2, "rate": 250_000,
        "frames": 500, "seconds": 0.002, "peak": 63.5 / 128.0, "centre_hz": 433.92e6,
    });
    assert_eq!(desk.info("g001_433.92M_250k.CU8"), facts);
    assert!(
        desk.run("info g001_433.92M_250k.CU8")
            .contains("cu8 at 250000 Hz")
    );
    assert_eq!(
        desk.info("g001_433.92M_250k.CU8 --seconds 1ms")["frames"],
        250
    );
}

#[test]
fn the_centre_frequency_follows_a_mix_and_ends_at_audio() {
    let desk = Desk::new();
    desk.put("g001_433.92M_250k.cu8", [128; 1000]);
    desk.run("mix g001_433.92M_250k.cu8 --shift -20k -o moved.sigmf-meta");
    assert_eq!(desk.info("moved")["centre_hz"], 433.94e6);
    desk.run("demod moved --mode nbfm -o audio.sigmf-meta");
    assert!(desk.info("audio")["centre_hz"].is_null());
}

#[test]
fn a_path_may_hold_spaces_and_accents() {
    let desk = Desk::new();
    desk.put("écoute à midi_48k.cs8", [64, 192]);
    let mut command = desk.command("convert");
    command.args(["écoute à midi_48k.cs8", "-o", "déjà vu.WAV"]);
    assert!(command.output().unwrap().status.success());
    assert_eq!(desk.values("déjà vu.WAV"), [0.5, -0.5]);
}

#[test]
fn every_cu8_value_survives_every_type_and_container() {
    let (desk, bytes) = (Desk::new(), Vec::from_iter(0..=255_u8));
    desk.put("in_8k.cu8", &bytes);
    for middle in [
        "a.wav",
        "a.sigmf-meta",
        "stem",
        "a_8k.cs8",
        "a_8k.cs16",
        "a_8k.cs32",
        "a_8k.cfile",
    ] {
        desk.run(&format!("convert in_8k.cu8 -o {middle}"));
        desk.run(&format!("convert {middle} -o out.cu8"));
        assert_eq!(desk.bytes("out.cu8"), bytes, "{middle}");
    }
}

#[test]
fn floats_beyond_full_scale_stay_in_a_float_file() {
    let desk = Desk::new();
    desk.record("in.wav", 1, 8000, &[1.5, -300.0, 1e-20]);
    assert_eq!(desk.run("convert in.wav -o out.sigmf-data"), "");
    assert_eq!(desk.values("out.sigmf-data"), desk.values("in.wav"));
}

#[test]
fn frames_that_arrive_three_bytes_at_a_time_are_neither_lost_nor_padded() {
    let desk = Desk::new();
    desk.record("in_48k.cs16", 2, 48_000, &tone(997.0, 48_000, 48_000));
    let mut command = desk.command("convert - --format cs16 --rate 48k -o out_48k.cf32");
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    for three in desk.bytes("in_48k.cs16").chunks(3) {
        child.stdin.as_ref().unwrap().write_all(three).unwrap();
    }
    assert!(child.wait().unwrap().success());
    assert_eq!(desk.bytes("out_48k.cf32").len(), 384_000);
    assert_eq!(desk.values("out_48k.cf32"), desk.values("in_48k.cs16"));
}

#[test]
fn a_streamed_wav_is_known_by_its_header() {
    let desk = Desk::new();
    desk.record("in.wav", 3, 44_100, &tone(997.0, 44_100, 300));
    let mut first = desk.command("convert in.wav -o wav:-").spawn().unwrap();
    let mut second = desk.command("convert - -o out.wav");
    let output = second.stdin(first.stdout.take().unwrap()).output().unwrap();
    assert!(first.wait().unwrap().success() && output.stderr.is_empty());
    assert_eq!(desk.bytes("out.wav"), desk.bytes("in.wav"));
}

#[test]
fn channels_follow_the_options_and_the_outputs_type() {
    let desk = Desk::new();
    desk.record("in.wav", 2, 8000, &[0.5, 0.25]);
    desk.record("four.wav", 4, 8000, &[0.5, 0.25, -0.5, -0.25]);
    for (arguments, output, expected) in [
        ("in.wav", "a_8k.s16", &[0.5, 0.25][..]),
        ("in.wav --iq", "a_8k.s16", &[0.5]),
        ("in.wav --swap-iq", "a_8k.cs16", &[0.25, 0.5]),
        ("in.wav --channel 2", "a_8k.cf32", &[0.25, 0.0]),
        ("four.wav --iq --channel 2", "a.wav", &[-0.5, -0.25]),
        ("four.wav --iq --out-format s24", "a.wav", &[0.5, -0.5]),
    ] {
        desk.run(&format!("convert {arguments} -o {output}"));
        assert_eq!(desk.values(output), expected, "{arguments}");
    }
    desk.fails(
        "convert in.wav --channel 3 -o a.wav",
        2,
        "--channel must be from 1 to 2",
    );
    desk.fails(
        "convert in.wav --rate 48k -o a.wav",
        2,
        "its header says 8000 Hz",
    );
}

#[test]
fn a_new_rate_lines_up_with_the_old_in_every_channel() {
    let desk = Desk::new();
    let signal = |channels: usize, rate, frames| -> Vec<f64> {
        let tones: Vec<_> = (0..channels)
            .map(|c| tone(200.0 + 30.0 * c as f64, rate, frames))
            .collect();
        (0..frames * channels)
            .map(|n| tones[n % channels][n / channels * 2])
            .collect()
    };
    for (channels, rate) in [(1, 44_100), (2, 8000), (3, 192_000), (64, 32_000)] {
        desk.record("in.wav", channels, 48_000, &signal(channels, 48_000, 4800));
        desk.run(&format!("convert in.wav --out-rate {rate} -o out.wav"));
        let (read, expected) = (
            desk.values("out.wav"),
            signal(channels, rate, rate as usize / 10),
        );
        assert_eq!(read.len(), expected.len());
        // The ends, where the signal starts and stops at once, ring.
        let middle = read.len() / 4..read.len() * 3 / 4;
        let error = worst_difference(&read[middle.clone()], &expected[middle]);
        assert!(error < 1e-5, "{channels} channels at {rate}: {error}");
    }
}

#[test]
fn n_frames_in_are_the_nearest_to_n_times_the_ratio_out() {
    let desk = Desk::new();
    for (frames, from, to, expected) in [
        (0, 48_000, 44_100, 0),
        (1, 48_000, 44_100, 1),
        (1001, 48_000, 8000, 167),
        (1004, 48_000, 4800, 100),
        (70_001, 44_100, 48_000, 76_192),
        (140_000, 100_000, 1, 1),
        (2, 1, 100_000, 200_000),
    ] {
        desk.put("in.u8", vec![160; frames]);
        desk.run(&format!(
            "convert in.u8 --rate {from} --out-rate {to} -o out.u8"
        ));
        assert_eq!(
            desk.bytes("out.u8").len(),
            expected,
            "{frames} from {from} to {to}"
        );
    }
}

#[test]
fn iq_that_a_rotation_takes_past_full_scale_is_reported_with_a_gain_that_fits() {
    let desk = Desk::new();
    desk.record("in.wav", 2, 8000, &[0.9; 200]);
    let line = "mix in.wav --shift 997 -o out.cs16";
    assert!(desk.run(line).contains("--gain -3.1"));
    assert_eq!(desk.run(&format!("{line} --gain -3.1")), "");
}

#[test]
fn overshoot_in_resampling_is_reported_and_a_full_scale_tone_is_not() {
    let desk = Desk::new();
    let sine: Vec<f64> = tone(100.0, 8000, 8000)
        .iter()
        .skip(1)
        .step_by(2)
        .map(|x| 2.0 * x)
        .collect();
    let square: Vec<f64> = sine.iter().map(|x| x.signum()).collect();
    desk.record("sine.wav", 1, 8000, &sine);
    desk.record("square.wav", 1, 8000, &square);
    assert_eq!(desk.run("convert sine.wav --out-rate 48k -o out.s16"), "");
    assert!(
        desk.run("convert square.wav --out-rate 48k -o out.s16")
            .contains("clipped")
    );
    assert_eq!(
        desk.run("convert square.wav --out-rate 48k --gain -3 -o out.s16"),
        ""
    );
}
