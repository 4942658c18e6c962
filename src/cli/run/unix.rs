//! A process that `run` starts. It gets our signals, and does not outlive us.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{self, Command, ExitCode, ExitStatus, Stdio};

use rustix::process::{self as system, Pid};
use signal_hook::consts::{SIGINT, SIGQUIT, SIGTERM};

use crate::cli::signals::Signal;

/// Nothing of ours runs after SIGKILL. So a shell waits for our end of a pipe to close. Then it ends
/// what is left of the process `$1`, and removes the folders in its other arguments.
const WATCHDOG: &str = r#"read _
if kill -s TERM -- "$1"; then
  for _ in 1 2 3; do sleep 1; kill -s 0 -- "$1" || break; done
  kill -s 0 -- "$1" && kill -s KILL -- "$1"
fi
shift; rm -rf -- "$@""#;

pub struct Child {
    process: tokio::process::Child,
    id: Pid,
    /// Whether it leads a process group, through which its own children are reached too.
    leads_group: bool,
    watchdog: Option<process::Child>,
}

impl Child {
    /// At a terminal, one that `is_interactive` stays in our process group, so that the shell's job
    /// control reaches it and it can read the keyboard. `folders` are removed even if we are killed.
    pub fn spawn(
        mut command: Command,
        is_interactive: bool,
        folders: &[PathBuf],
    ) -> io::Result<Self> {
        let leads_group = !(is_interactive && is_at_terminal());
        if leads_group {
            command.process_group(0);
        }
        let process = tokio::process::Command::from(command).spawn()?;
        let id = process
            .id()
            .and_then(|id| Pid::from_raw(id.try_into().ok()?));
        let id = id.ok_or(io::ErrorKind::InvalidData)?;
        let sign = if leads_group { "-" } else { "" };
        let target = format!("{sign}{}", id.as_raw_nonzero());
        let watchdog = Command::new("/bin/sh")
            .args(["-c", WATCHDOG, "tray-mock-watchdog", &target])
            .args(folders)
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn();
        Ok(Self {
            process,
            id,
            leads_group,
            watchdog: watchdog.ok(),
        })
    }

    pub async fn wait(&mut self) -> io::Result<ExitStatus> {
        let status = self.process.wait().await?;
        // Only a group can have members left, and a lone id may soon name another process.
        if let Some(mut watchdog) = self.watchdog.take_if(|_| !self.leads_group) {
            watchdog.kill().and_then(|()| watchdog.wait())?;
        }
        Ok(status)
    }

    pub fn pass_on(&mut self, signal: Signal) {
        // The keyboard sends these to every process of the terminal's foreground job.
        let is_from_keyboard = matches!(signal, SIGINT | SIGQUIT);
        if !is_from_keyboard || self.leads_group || is_in_foreground() != Some(true) {
            self.send(signal);
        }
    }

    pub fn terminate(&mut self) {
        self.send(SIGTERM);
    }

    fn send(&self, number: i32) {
        if let Some(signal) = system::Signal::from_named_raw(number) {
            let _already_ended = if self.leads_group {
                system::kill_process_group(self.id, signal)
            } else {
                system::kill_process(self.id, signal)
            };
        }
    }
}

/// Ends as the command did. A shell leaves a loop on Ctrl-C only if its child died of that signal.
pub fn end_like(status: ExitStatus) -> ExitCode {
    if status.signal() == Some(SIGINT) {
        let _falls_back_to_130 = signal_hook::low_level::emulate_default_handler(SIGINT);
    }
    let code = status.code().or(status.signal().map(|signal| 128 + signal));
    ExitCode::from(code.unwrap_or(1) as u8)
}

/// Whether we are a terminal's foreground job, or a background job that `fg` could make one.
fn is_at_terminal() -> bool {
    is_in_foreground().is_some_and(|is_in_foreground| is_in_foreground || io::stdin().is_terminal())
}

/// `None` without a terminal.
fn is_in_foreground() -> Option<bool> {
    let foreground = rustix::termios::tcgetpgrp(File::open("/dev/tty").ok()?).ok()?;
    Some(foreground == system::getpgrp())
}
