//! Other people's recordings, in the folder that `VOLDER_CORPUS` names, against their known answers.

use std::ops::RangeInclusive;

use super::*;

/// A bench that holds a copy of each file, under its own name.
fn bench_with(files: &[&str]) -> Bench {
    let (bench, corpus) = (
        Bench::new(),
        std::env::var("VOLDER_CORPUS").expect("VOLDER_CORPUS is set"),
    );
    for file in files
        .iter()
        .map(|file| std::path::Path::new(&corpus).join(file))
    {
        std::fs::copy(&file, bench.0.path().join(file.file_name().unwrap())).unwrap();
    }
    bench
}

/// Welch's estimate of the cross-spectrum at `bins`, with Hann windows of `size` that overlap by half.
fn cross_spectrum(
    a: &[f64],
    b: &[f64],
    size: usize,
    bins: RangeInclusive<usize>,
) -> Vec<Complex<f64>> {
    let circle: Vec<_> = (0..size).map(|n| turn(-(n as f64) / size as f64)).collect();
    let transform = |segment: &[f64], bin: usize| -> Complex<f64> {
        let terms = segment
            .iter()
            .enumerate()
            .map(|(n, x)| circle[n * bin % size] * (x * (1.0 - circle[n].re)));
        terms.sum::<Complex<f64>>() / size as f64
    };
    let segments = || a.windows(size).zip(b.windows(size)).step_by(size / 2);
    let mean = |bin| {
        segments()
            .map(|(a, b)| transform(a, bin) * transform(b, bin).conj())
            .sum::<Complex<f64>>()
            / segments().count() as f64
    };
    bins.map(mean).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
#[ignore = "needs the corpus and sox"]
fn narrow_fm_voice_is_coherent_with_its_publishers_demodulation() {
    let bench = bench_with(&["iq/nbfm_voice_280k.cu8", "iq/nbfm_voice_author_output.wav"]);
    bench.run("demod nbfm_voice_280k.cu8 --mode nbfm --tune 30.27k -o voice.wav");
    bench.judge("sox", "nbfm_voice_author_output.wav -r 48000 theirs.wav");
    let [ours, theirs] =
        ["voice.wav", "theirs.wav"].map(|name| bench.values(name)[48_000..211_200].to_vec());
    // From 300 to 3000 Hz.
    let [both, first, second] = [(&ours, &theirs), (&ours, &ours), (&theirs, &theirs)]
        .map(|(a, b)| cross_spectrum(a, b, 4096, 26..=256));
    let coherence: Vec<f64> = (0..both.len())
        .map(|bin| both[bin].norm_sqr() / (first[bin].re * second[bin].re))
        .collect();
    println!("coherence {:.4}", mean(&coherence));
    assert!(mean(&coherence) >= 0.99);
}

#[test]
#[ignore = "needs the corpus"]
fn a_broadcast_of_12_lsb_shows_its_pilot_in_both_precisions() {
    let bench = bench_with(&["iq/wbfm_a_256k.cs16"]);
    for precision in [16, 32] {
        // Tuning brings in the mixer and its headroom, and a bandwidth the channel filter.
        for (options, least) in [("", 39.5), ("--tune 1.9k --bandwidth 200k", 35.0)] {
            bench.run(&format!("demod wbfm_a_256k.cs16 --mode fm {options} --out-rate 256k --precision {precision} -o fm.wav"));
            let multiplex = bench.values("fm.wav");
            // Bin 608 is 19 kHz.
            let mut powers: Vec<f64> = cross_spectrum(&multiplex, &multiplex, 8192, 578..=638)
                .iter()
                .map(|bin| bin.re)
                .collect();
            let pilot = powers[30];
            powers.sort_by(f64::total_cmp);
            let (height, deviation) = (
                10.0 * (pilot / powers[30]).log10(),
                2.0 * pilot.sqrt() * 128e3,
            );
            println!("{precision} bits {options}: {height:.1} dB, {deviation:.0} Hz");
            assert!(height > least && (deviation - 6335.0).abs() < 100.0);
        }
        bench.run(&format!("demod wbfm_a_256k.cs16 --mode wbfm --stereo --tune 1.9k --precision {precision} -o stereo.wav"));
        let sides: Vec<f64> = bench
            .iq("stereo.wav")
            .iter()
            .map(|pair| (pair.re - pair.im).abs())
            .collect();
        assert!(mean(&sides) > 0.03, "the pilot turns stereo on");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_time_signal_gives_its_bits_and_its_tone() {
    let bench = bench_with(&["iq/am_dcf77_a_kiwi.wav"]);
    bench.run(
        "demod am_dcf77_a_kiwi.wav --mode envelope --bandwidth 200 --out-rate 1k -o envelope.wav",
    );
    let envelope = bench.values("envelope.wav");
    let bits = envelope[817..].chunks_exact(1000).map(|second| {
        let is_dipped = |milliseconds: &[f64]| mean(milliseconds) < mean(&second[400..800]) / 2.0;
        assert!(is_dipped(&second[10..90]) && !is_dipped(&second[950..990]));
        if is_dipped(&second[120..180]) {
            '1'
        } else {
            '0'
        }
    });
    assert_eq!(bits.collect::<String>(), "11001010000100111001000100010");
    bench.run("demod am_dcf77_a_kiwi.wav --mode cw -o cw.wav");
    measure::purity(&bench.values("cw.wav"), SampleRate::khz(48))
        .unwrap()
        .assert_frequency(700.0, 0.05);
}

#[test]
#[ignore = "needs the corpus"]
fn the_data_burst_is_on_the_upper_sideband() {
    let bench = bench_with(&["iq/usb_hfdl_12k.wav"]);
    let [upper, lower] = ["usb", "lsb"].map(|mode| {
        bench.run(&format!(
            "demod usb_hfdl_12k.wav --mode {mode} --agc off --out-format s32 -o audio.wav"
        ));
        measure::spectrum(
            &bench.values("audio.wav")[3840..12_960],
            SampleRate::khz(48),
        )
        .unwrap()
    });
    let tone = upper.strongest(..).unwrap();
    let rejection = upper.level_dbfs(tone.frequency_hz) - lower.level_dbfs(tone.frequency_hz);
    println!("{:.1} Hz, {rejection:.1} dB", tone.frequency_hz);
    assert!((tone.frequency_hz - 1441.5).abs() < 1.0 && rejection > 50.0);
}

#[test]
#[ignore = "needs the corpus"]
fn the_satellites_frame_passes_its_crc() {
    let bench = bench_with(&["iq/fsk_spino_100k_f32.wav"]);
    bench.run("demod fsk_spino_100k_f32.wav --mode fm --tune 22.6k --bandwidth 16k -o fsk.wav");
    // 9600 Bd is five samples a bit.
    let bits: String = bench
        .values("fsk.wav")
        .iter()
        .step_by(5)
        .map(|&level| if level > 0.0 { '1' } else { '0' })
        .collect();
    let (_, payload) = bits
        .split_once(&format!("{:032b}", 0x2EFC_9827))
        .expect("the sync word");
    let frame: Vec<u8> = (0..92)
        .map(|byte| u8::from_str_radix(&payload[8 * byte..][..8], 2).unwrap())
        .collect();
    let xmodem = frame[..90].iter().fold(0_u16, |crc, &byte| {
        (0..8).fold(crc ^ u16::from(byte) << 8, |crc, _| {
            (crc << 1) ^ if crc >> 15 == 1 { 0x1021 } else { 0 }
        })
    });
    assert_eq!(frame[..6], [0xa6, 0xa0, 0x92, 0x9c, 0x9e, 0x88]);
    assert_eq!(frame[90..], xmodem.to_le_bytes());
}

#[test]
#[ignore = "needs the corpus and rtl_433"]
fn rtl_433_reads_the_shifted_sensor() {
    const NAME: &str = "ask_sensor_433.92M_250k.cu8";
    let bench = bench_with(&[&format!("iq/{NAME}")]);
    std::fs::create_dir(bench.0.path().join("shifted")).unwrap();
    for shift in ["20k", "-20k"] {
        bench.run(&format!("mix {NAME} --shift {shift} -o shifted/{NAME}"));
        let read = bench.judge(
            "rtl_433",
            &format!("-c /dev/null -F json -r shifted/{NAME}"),
        );
        for field in [
            r#""module_id" : 24621"#,
            r#""sensor_value" : 1000"#,
            r#""battery_mV" : 2960"#,
        ] {
            assert!(read.contains(field), "{read}");
        }
    }
}

#[test]
#[ignore = "needs the corpus and multimon-ng"]
fn multimon_reads_both_packets_after_a_trip_through_fm() {
    let bench = bench_with(&["audio/afsk1200_swiatowid.wav"]);
    for precision in [16, 32] {
        let link = format!("--mode nbfm --tune 40k --precision {precision}");
        bench.run(&format!("mod afsk1200_swiatowid.wav {link} -o iq.wav"));
        bench.run(&format!(
            "demod iq.wav {link} --out-rate 22050 -o audio.s16"
        ));
        let read = bench.judge("multimon-ng", "-q -t raw -a AFSK1200 audio.s16");
        assert_eq!(read.matches("fm SR6SAT-6").count(), 2, "{read}");
    }
}
