//! The command's process, which gets our signals and does not outlive us.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{self, Command, Stdio};

use rustix::process::{self as system, Pid};

use crate::signals::Signal;

/// Nothing of ours runs after SIGKILL. So a shell waits for our end of a pipe to close, and then
/// ends whatever is left of the command.
const WATCHDOG: &str = r#"read _; kill -s TERM -- "$1" || exit
for _ in 1 2 3; do sleep 1; kill -s 0 -- "$1" || exit; done; kill -s KILL -- "$1""#;

pub struct Child {
    process: tokio::process::Child,
    id: Pid,
    /// Whether it leads a process group, through which its own children are reached too. At a
    /// terminal it must stay in ours, or it could not read the keyboard.
    leads_group: bool,
    watchdog: Option<process::Child>,
}

pub fn locate(program: &OsStr) -> OsString {
    program.into()
}

impl Child {
    pub fn spawn(mut command: Command) -> io::Result<Self> {
        let leads_group = !owns_terminal();
        if leads_group {
            command.process_group(0);
        }
        let process = tokio::process::Command::from(command).spawn()?;
        let id = process
            .id()
            .and_then(|id| Pid::from_raw(id.try_into().ok()?));
        let id = id.ok_or(io::ErrorKind::InvalidData)?;
        let target = format!(
            "{}{}",
            if leads_group { "-" } else { "" },
            id.as_raw_nonzero()
        );
        let watchdog = Command::new("/bin/sh")
            .args(["-c", WATCHDOG, "tray-mock-watchdog", &target])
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

    /// Its status as a shell reports it.
    pub async fn wait(&mut self) -> io::Result<u8> {
        let status = self.process.wait().await?;
        // Only a group can have members left, and a lone id may soon name another process.
        if let Some(mut watchdog) = self.watchdog.take_if(|_| !self.leads_group) {
            watchdog.kill().and_then(|()| watchdog.wait())?;
        }
        Ok(status
            .code()
            .or(status.signal().map(|signal| 128 + signal))
            .unwrap_or(1) as u8)
    }

    pub fn pass_on(&mut self, signal: Signal) {
        let signal = match signal {
            // The terminal has sent Ctrl-C to the command too.
            Signal::Interrupt if !self.leads_group => return,
            Signal::Interrupt => system::Signal::INT,
            Signal::Terminate => system::Signal::TERM,
            Signal::HangUp => system::Signal::HUP,
        };
        let _already_ended = if self.leads_group {
            system::kill_process_group(self.id, signal)
        } else {
            system::kill_process(self.id, signal)
        };
    }
}

fn owns_terminal() -> bool {
    let foreground = File::open("/dev/tty").map(rustix::termios::tcgetpgrp);
    matches!(foreground, Ok(Ok(group)) if group == system::getpgrp())
}
