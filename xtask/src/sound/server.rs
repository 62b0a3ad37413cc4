//! A PulseAudio server in a temporary folder, and the programs that use it.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;
use std::{fmt, thread};

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempDir;

use crate::shell;

pub(super) const ALSA_CONFIG: &str = "alsa.conf";
const SOCKET: &str = "pulse.sock";
const DEVICES: &str = r#"
pcm.!default { type pulse }
ctl.!default { type pulse }
pcm.named { type pulse hint { show on description "The loopback" } }
"#;

/// Polls until `is_done`. The limit of a minute only turns a hang into a failure.
pub(super) fn wait_until(what: &str, mut is_done: impl FnMut() -> Result<bool>) -> Result<()> {
    for _ in 0..3000 {
        if is_done()? {
            return Ok(());
        }
        thread::sleep(Duration::from_millis(20));
    }
    bail!("gave up waiting for {what}")
}

/// A child that does not outlive the check.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        // It may have ended already.
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// A server with two sinks, `loop48` and `loop44`. What is played to one can be recorded from it.
pub(super) struct Server {
    process: Option<Process>,
    folder: TempDir,
    programs: AtomicUsize,
}

impl Server {
    pub(super) fn start() -> Result<Self> {
        let mut server = Self {
            process: None,
            folder: tempfile::tempdir()?,
            programs: AtomicUsize::new(0),
        };
        fs::write(server.path(ALSA_CONFIG), DEVICES)?;
        let socket = server.path(SOCKET);
        let mut command = server.command("pulseaudio".into());
        command.args(["-n", "--daemonize=no", "--exit-idle-time=-1"]);
        for (name, rate) in [("loop48", 48_000), ("loop44", 44_100)] {
            command.arg("-L").arg(format!(
                "module-null-sink sink_name={name} rate={rate} format=s16le norewinds=1"
            ));
        }
        command.arg("-L").arg(format!(
            "module-native-protocol-unix auth-anonymous=1 socket={}",
            socket.display()
        ));
        let child = command
            .stderr(File::create(server.path("server.log"))?)
            .spawn();
        let mut process =
            Process(child.context(
                "cannot start pulseaudio; .ci/run lists the packages that the tasks need",
            )?);
        wait_until("the sound server", || {
            let log = || fs::read_to_string(server.path("server.log")).unwrap_or_default();
            ensure!(
                process.0.try_wait()?.is_none(),
                "the sound server ended:\n{}",
                log()
            );
            Ok(socket.exists())
        })?;
        server.process = Some(process);
        Ok(server)
    }

    /// Kills the server, as a crash would.
    pub(super) fn stop(&mut self) {
        self.process = None;
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// A command that can reach this server, and no sound device or desktop of the machine's own.
    fn command(&self, program: PathBuf) -> Command {
        let mut command = Command::new(program);
        command
            .env_clear()
            .envs(std::env::vars_os().filter(|(name, _)| name == "PATH"));
        command
            .env("HOME", self.folder.path())
            .env("XDG_RUNTIME_DIR", self.folder.path());
        command.env("DBUS_SESSION_BUS_ADDRESS", "disabled:");
        command.env(
            "PULSE_SERVER",
            format!("unix:{}", self.path(SOCKET).display()),
        );
        command.env("ALSA_CONFIG_PATH", self.path(ALSA_CONFIG));
        command.current_dir(&self.folder).stdin(Stdio::null());
        command
    }

    /// Starts a program that was built beside this one. It records from `source` and plays to `sink`.
    pub(super) fn spawn(&self, line: &str, source: &str, sink: &str) -> Result<Running> {
        let mut words = line.split(' ');
        let built = std::env::current_exe()?.with_file_name("");
        let mut command = self.command(built.join(words.next().unwrap_or_default()));
        command
            .args(words)
            .env("PULSE_SOURCE", format!("{source}.monitor"))
            .env("PULSE_SINK", sink);
        let number = self.programs.fetch_add(1, Relaxed);
        let [output, messages] = ["out", "err"].map(|kind| self.path(&format!("{number}.{kind}")));
        let child = command
            .stdout(File::create(&output)?)
            .stderr(File::create(&messages)?)
            .spawn();
        Ok(Running {
            process: Process(child.with_context(|| format!("cannot start `{line}`"))?),
            line: line.to_owned(),
            output,
            messages,
        })
    }

    /// Waits until a program has begun to play.
    pub(super) fn wait_for_player(&self) -> Result<()> {
        wait_until("a program to play", || {
            let players =
                shell::output(
                    self.command("pactl".into())
                        .args(["list", "short", "sink-inputs"]),
                )?;
            Ok(!players.trim().is_empty())
        })
    }
}

/// A program's own report of an underrun or an overrun.
#[derive(Debug)]
pub(super) struct Dropout(String);

impl fmt::Display for Dropout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.trim())
    }
}

impl std::error::Error for Dropout {}

/// A running program, whose output and messages go to files.
pub(super) struct Running {
    process: Process,
    line: String,
    output: PathBuf,
    messages: PathBuf,
}

impl Running {
    /// Waits until it has written `count` more bytes.
    pub(super) fn wait_for_bytes(&self, count: u64) -> Result<()> {
        let written = || Ok::<_, anyhow::Error>(fs::metadata(&self.output)?.len());
        let end = written()? + count;
        wait_until(&format!("the output of `{}`", self.line), || {
            Ok(written()? >= end)
        })
    }

    /// Sends it Ctrl-C.
    pub(super) fn interrupt(&self) -> Result<()> {
        shell::run(
            Command::new("sh")
                .arg("-c")
                .arg(format!("kill -INT {}", self.process.0.id())),
        )
    }

    /// Waits for it to end well and without a dropout, and returns its output.
    pub(super) fn succeeds(mut self) -> Result<Vec<u8>> {
        let (status, said) = self.end()?;
        ensure!(
            status.success(),
            "`{}` ended with {status}: {said}",
            self.line
        );
        ensure!(
            !said.contains("underrun") && !said.contains("overrun"),
            Dropout(said)
        );
        Ok(fs::read(&self.output)?)
    }

    /// Waits for it to fail with a short error that holds `words`.
    pub(super) fn fails(mut self, words: &str) -> Result<()> {
        let (status, said) = self.end()?;
        let is_ours = |line: &&str| line.starts_with("note: ") || line.starts_with("warning: ");
        let error: Vec<&str> = said.lines().filter(|line| !is_ours(line)).collect();
        let is_clear = matches!(error[..], [line] if line.contains(words));
        ensure!(
            status.code() == Some(1) && is_clear,
            "`{}` ended with {status}: {said}",
            self.line
        );
        Ok(())
    }

    fn end(&mut self) -> Result<(ExitStatus, String)> {
        let child = &mut self.process.0;
        wait_until(&format!("`{}` to end", self.line), || {
            Ok(child.try_wait()?.is_some())
        })?;
        Ok((child.wait()?, fs::read_to_string(&self.messages)?))
    }
}
