//! `cargo xtask sound`: the command and the examples, through cpal and a private sound server.

mod server;
mod tone;

use std::fs;

use anyhow::{Context, Result, ensure};

use self::server::{Running, Server};
use self::tone::Tone;
use crate::shell::{self, cargo};

const HERTZ: f64 = 997.0;
const SECONDS: f64 = 3.0;
/// What the example `live_shifter` adds to every frequency.
const SHIFT: f64 = 200.0;
/// A machine that is too busy makes real gaps, and a server does not wait for it.
const TRIES: usize = 3;

type Check = fn(&mut Server) -> Result<String>;

const CHECKS: [(&str, Check); 11] = [
    ("round trip on a 48 kHz sink", |server| {
        round_trip(server, 48_000, "loop48")
    }),
    ("round trip on a 44.1 kHz sink", |server| {
        round_trip(server, 48_000, "loop44")
    }),
    ("a signal faster than any card", |server| {
        round_trip(server, 480_000, "loop48")
    }),
    ("the command from input to output", |server| {
        relay(server, "volder convert audio: --seconds 6 -o audio:", 0.0)
    }),
    ("a chain from input to output", |server| {
        relay(server, "examples/live_shifter 6", SHIFT)
    }),
    ("a source played", source_played),
    ("a chain recorded into", chain_recorded),
    ("Ctrl-C", interrupted),
    ("devices", listed),
    ("no device", missing),
    ("a server that vanishes", vanished),
];

pub(crate) fn run() -> Result<()> {
    let with_sound = "-p volder -p volder-examples --features volder/sound,volder-examples/sound";
    let examples = "--example live_shifter --example play_tone --example tuner";
    for line in [
        "test -p volder-host --features sound --lib sound".to_owned(),
        format!("build {with_sound} --bin volder {examples}"),
        format!("test {with_sound} --doc sound"),
    ] {
        shell::run(cargo("").args(line.split(' ')))?;
    }
    for (name, check) in CHECKS {
        let mut outcome = check(&mut Server::start()?);
        for _ in 1..TRIES {
            // Only a gap that the program itself counted is put down to the machine.
            let Some(error) = outcome
                .as_ref()
                .err()
                .filter(|error| error.is::<server::Dropout>())
            else {
                break;
            };
            println!("{name}: {error}; trying again");
            outcome = check(&mut Server::start()?);
        }
        println!("{name}: {}", outcome.context(name)?);
    }
    Ok(())
}

/// Starts the command playing the tone, made at `rate`, to `sink`.
fn play(server: &Server, rate: u32, seconds: f64, sink: &str) -> Result<Running> {
    fs::write(server.path("tone.s16"), tone::bytes(HERTZ, rate, seconds))?;
    server.spawn(
        &format!("volder convert tone.s16 --rate {rate} -o audio:"),
        sink,
        sink,
    )
}

/// The tone that the command records from `sink` while `action` runs.
fn overhear(server: &Server, sink: &str, action: impl FnOnce() -> Result<()>) -> Result<Tone> {
    let recorder = server.spawn("volder convert audio: -o -", sink, sink)?;
    recorder.wait_for_bytes(1)?;
    action()?;
    // One more second.
    recorder.wait_for_bytes(96_000)?;
    recorder.interrupt()?;
    Tone::find(&recorder.succeeds()?, 48_000)
}

fn round_trip(server: &mut Server, rate: u32, sink: &str) -> Result<String> {
    let tone = overhear(server, sink, || {
        play(server, rate, SECONDS, sink)?.succeeds().map(drop)
    })?;
    tone.check(HERTZ, SECONDS, 0.01)
}

/// Plays the tone into one sink, and overhears what `line` passes on from there to another.
fn relay(server: &mut Server, line: &str, shift: f64) -> Result<String> {
    let tone = overhear(server, "loop44", || {
        let relay = server.spawn(line, "loop48", "loop44")?;
        server.wait_for_player()?;
        play(server, 48_000, SECONDS, "loop48")?.succeeds()?;
        relay.succeeds().map(drop)
    })?;
    // Following the other clock bends the pitch, here by no more than a cent.
    tone.check(HERTZ + shift, SECONDS, 0.6)
}

fn source_played(server: &mut Server) -> Result<String> {
    let play = || {
        server
            .spawn("examples/play_tone", "loop48", "loop48")?
            .succeeds()
            .map(drop)
    };
    overhear(server, "loop48", play)?.check(440.0, 2.0, 0.01)
}

fn chain_recorded(server: &mut Server) -> Result<String> {
    let _player = play(server, 48_000, 30.0, "loop48")?;
    server.wait_for_player()?;
    let report = String::from_utf8(
        server
            .spawn("examples/tuner", "loop48", "loop48")?
            .succeeds()?,
    )?;
    ensure!(report.starts_with("997.0 Hz"), "the tuner said {report}");
    Ok(report.trim().to_owned())
}

/// Starts a long playback and a recording of it to `kept.wav`, and returns once that holds a second.
fn both_ways(server: &Server) -> Result<[Running; 2]> {
    let player = play(server, 48_000, 120.0, "loop48")?;
    server.wait_for_player()?;
    let recorder = server.spawn("volder convert audio: -o kept.wav", "loop48", "loop48")?;
    server::wait_until("a second of recording", || {
        Ok(fs::metadata(server.path("kept.wav")).is_ok_and(|it| it.len() > 100_000))
    })?;
    Ok([player, recorder])
}

/// Checks that `kept.wav` is a finished file with the tone in it.
fn kept(server: &Server) -> Result<String> {
    let wav = fs::read(server.path("kept.wav"))?;
    let (header, samples) = wav.split_at_checked(44).context("the recording is empty")?;
    ensure!(
        header[40..] == (samples.len() as u32).to_le_bytes(),
        "the recording's header was not finished"
    );
    let tone = Tone::find(samples, 48_000)?;
    ensure!(tone.seconds > 0.5, "only {} s were kept", tone.seconds);
    Ok(format!("the recording kept {:.2} s", tone.seconds))
}

fn interrupted(server: &mut Server) -> Result<String> {
    let programs = both_ways(server)?;
    programs.iter().try_for_each(Running::interrupt)?;
    for program in programs {
        program.succeeds()?;
    }
    kept(server)
}

fn vanished(server: &mut Server) -> Result<String> {
    let programs = both_ways(server)?;
    server.stop();
    for program in programs {
        program.fails("has vanished")?;
    }
    kept(server)
}

fn listed(server: &mut Server) -> Result<String> {
    let list = server
        .spawn("volder devices --json", "loop48", "loop48")?
        .succeeds()?;
    let list: serde_json::Value = serde_json::from_slice(&list)?;
    let default = &list[0];
    ensure!(
        default["name"] == "default" && default["input"] == true && default["output"] == true,
        "the list is {list}"
    );
    for name in ["named", "LOOPBACK"] {
        let line = format!("volder info audio:{name} --seconds 0.1");
        server.spawn(&line, "loop48", "loop48")?.succeeds()?;
    }
    Ok("the default comes first, and another opens by name and by description".to_owned())
}

fn missing(server: &mut Server) -> Result<String> {
    let fails = |server: &Server, line: &str, words: &str| {
        server.spawn(line, "loop48", "loop48")?.fails(words)
    };
    fails(
        server,
        "volder info audio:nonesuch",
        "0 sound devices match",
    )?;
    server.stop();
    for _ in ["without a server", "without any device"] {
        fails(
            server,
            "volder gen sine --freq 997 -o audio:",
            "cannot open the default sound output",
        )?;
        fails(
            server,
            "volder convert audio: -o none.wav",
            "cannot open the default sound input",
        )?;
        fs::write(server.path(server::ALSA_CONFIG), "")?;
    }
    fails(server, "volder devices", "there is no sound device")?;
    ensure!(
        !server.path("none.wav").exists(),
        "a failed recording left a file"
    );
    Ok("each error is one line".to_owned())
}
