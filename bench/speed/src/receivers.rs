//! Whole receivers: the CPU time of the `volder` command from file to file, beside GNU Radio's.

use std::f64::consts::TAU;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use volder_blocks::simd::InstructionSet;
use wait4::Wait4;

use crate::contest::{Timing, median};

const ROUNDS: usize = 9;
/// Ten seconds at 2.4 MS/s.
const SAMPLES: usize = 24_000_000;
const STATION_HZ: f64 = 412_345.0;
const TONE_HZ: f64 = 1000.0;
pub(crate) const GNU_RADIO: &str = "GNU Radio broadcast FM";

/// The row's name, the recording's rate and type, and the options of `demod`.
const RECEIVERS: [(&str, u32, &str, &str); 9] = [
    ("wbfm", 2_400_000, "cu8", "--mode wbfm"),
    ("wbfm_q31", 2_400_000, "cu8", "--mode wbfm --precision 32"),
    ("wbfm_stereo", 2_400_000, "cu8", "--mode wbfm --stereo"),
    ("nbfm", 2_400_000, "cu8", "--mode nbfm"),
    ("usb", 2_400_000, "cu8", "--mode usb"),
    ("wbfm_2.048M", 2_048_000, "cu8", "--mode wbfm"),
    ("wbfm_10M", 10_000_000, "cu8", "--mode wbfm"),
    ("wbfm_cs16", 2_400_000, "cs16", "--mode wbfm"),
    ("wbfm_cf32", 2_400_000, "cf32", "--mode wbfm"),
];

pub(crate) struct Receivers {
    pub(crate) timings: Vec<Timing>,
    pub(crate) notes: String,
}

/// A 1 kHz tone on the mode that `options` names, at 0.9 of full scale.
fn recording(folder: &Path, rate: u32, format: &str, options: &str) -> Result<PathBuf> {
    let mode = options.split(' ').nth(1).unwrap_or_default();
    let stereo = options.contains("--stereo");
    let path = folder.join(format!("{mode}-{stereo}-{rate}.{format}"));
    if path.exists() {
        return Ok(path);
    }
    let mut file = BufWriter::new(File::create(&path)?);
    for n in 0..SAMPLES {
        let time = TAU * n as f64 / f64::from(rate);
        let integral = |deviation: f64, hertz: f64| deviation / hertz * -(hertz * time).cos();
        let modulation = match mode {
            "usb" => TONE_HZ * time,
            "nbfm" => integral(5000.0, TONE_HZ),
            _ if stereo => integral(67_500.0, TONE_HZ) + integral(7500.0, 19_000.0),
            _ => integral(75_000.0, TONE_HZ),
        };
        let (sin, cos) = (STATION_HZ * time + modulation).sin_cos();
        for part in [0.9 * cos, 0.9 * sin] {
            match format {
                "cu8" => file.write_all(&[(part * 128.0 + 128.0) as u8]),
                "cs16" => file.write_all(&((part * 32768.0).round() as i16).to_le_bytes()),
                _ => file.write_all(&(part as f32).to_le_bytes()),
            }?;
        }
    }
    // Written back now, so that the disk is idle while the clock runs.
    file.into_inner()?.sync_all()?;
    Ok(path)
}

/// Peak KiB of memory. A child of this process would inherit this process's peak, so `time` starts it.
fn peak_memory(command: &Command) -> Result<u64> {
    let mut time = Command::new("/usr/bin/time");
    let output = time
        .args(["-f", "%M"])
        .arg(command.get_program())
        .args(command.get_args())
        .output()
        .context("/usr/bin/time")?;
    Ok(String::from_utf8(output.stderr)?
        .lines()
        .last()
        .unwrap_or_default()
        .parse()?)
}

/// CPU seconds, in the program and in the kernel.
fn cost(command: &mut Command) -> Result<f64> {
    let used = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?
        .wait4()?;
    ensure!(used.status.success(), "{command:?} failed");
    Ok((used.rusage.utime + used.rusage.stime).as_secs_f64())
}

fn printed(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("{command:?}"))?;
    ensure!(
        output.status.success(),
        "{command:?} failed: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(String::from_utf8(output.stdout)?)
}

/// The SINAD of the last second of 48 kHz audio, when every filter and loop has settled.
fn sinad(volder: &Path, audio: &Path, format: &str, frame_bytes: usize) -> Result<String> {
    let (bytes, sample_bytes) = (std::fs::read(audio)?, if format == "f32" { 4 } else { 2 });
    let frames: Vec<_> = bytes
        .chunks_exact(frame_bytes)
        .map(|frame| &frame[..sample_bytes])
        .collect();
    let tail = audio.with_file_name("tail");
    std::fs::write(
        &tail,
        frames[frames.len() - 53_000..frames.len() - 5000].concat(),
    )?;
    let report = printed(
        Command::new(volder)
            .arg("measure")
            .arg(&tail)
            .args(["--format", format, "--rate", "48k", "--json"]),
    )?;
    let sinad = serde_json::from_str::<serde_json::Value>(&report)?["sinad_db"]
        .as_f64()
        .context("no SINAD")?;
    Ok(format!("SINAD {sinad:.0} dB"))
}

pub(crate) fn run(volder: &Path) -> Result<Receivers> {
    let scratch = tempfile::tempdir()?;
    let (audio, peer_audio) = (
        scratch.path().join("audio.s16"),
        scratch.path().join("peer.f32"),
    );
    let (mut runs, mut memory) = (Vec::new(), 0);
    for (name, rate, format, options) in RECEIVERS {
        let input = recording(scratch.path(), rate, format, options)?;
        for set in InstructionSet::available() {
            let mut command = Command::new(volder);
            command
                .env("VOLDER_SIMD", set.name())
                .arg("demod")
                .arg(&input)
                .args(options.split(' '));
            command
                .args([
                    "--rate",
                    &rate.to_string(),
                    "--tune",
                    &STATION_HZ.to_string(),
                    "-o",
                ])
                .arg(&audio);
            memory = memory.max(peak_memory(&command)?);
            cost(&mut command)?;
            let accuracy = sinad(
                volder,
                &audio,
                "s16",
                if options.contains("--stereo") { 4 } else { 2 },
            )?;
            runs.push((
                Timing {
                    name: name.into(),
                    set: Some(set),
                    nanoseconds: 0.0,
                    accuracy,
                },
                command,
                Vec::new(),
            ));
        }
    }
    let (_, rate, format, options) = RECEIVERS[0];
    let mut peer = Command::new("/usr/bin/python3");
    peer.args(["-c", include_str!("../gnuradio_wbfm.py")])
        .arg(recording(scratch.path(), rate, format, options)?);
    peer.arg(&peer_audio).arg(STATION_HZ.to_string());

    let (mut peer_times, mut starts) = (Vec::new(), Vec::new());
    for round in 0..ROUNDS {
        peer_times.push(printed(&mut peer)?.trim().parse()?);
        for (timing, command, times) in &mut runs {
            // Scalar is slow, and has no target.
            if round == 0 || timing.set != Some(InstructionSet::Scalar) {
                // Replacing a file would add the cost of freeing the old one.
                std::fs::remove_file(&audio)?;
                times.push(cost(command)?);
            }
        }
        let start = Instant::now();
        cost(Command::new(volder).args([
            "gen",
            "sine",
            "--freq",
            "1k",
            "--seconds",
            "0.001",
            "-o",
            "-",
        ]))?;
        starts.push(start.elapsed().as_secs_f64());
    }

    let per_sample = |times| median(times) * 1e9 / SAMPLES as f64;
    let mut timings: Vec<_> = runs
        .into_iter()
        .map(|(timing, _, times)| Timing {
            nanoseconds: per_sample(times),
            ..timing
        })
        .collect();
    timings.push(Timing {
        name: GNU_RADIO.into(),
        set: None,
        nanoseconds: per_sample(peer_times),
        accuracy: sinad(volder, &peer_audio, "f32", 4)?,
    });
    let notes = format!(
        "The command starts and ends in {:.1} ms. No receiver took more than {:.1} MiB.",
        median(starts) * 1e3,
        memory as f64 / 1024.0
    );
    Ok(Receivers { timings, notes })
}
