//! A process that `run` starts. It shares our console, so Ctrl-C reaches it by itself.

use std::io;
use std::path::PathBuf;
use std::process::{Command, ExitCode, ExitStatus};

use crate::cli::signals::Signal;

pub struct Child(tokio::process::Child);

impl Child {
    pub fn spawn(
        command: Command,
        _is_interactive: bool,
        _folders: &[PathBuf],
    ) -> io::Result<Self> {
        let mut command = tokio::process::Command::from(command);
        command.kill_on_drop(true).spawn().map(Self)
    }

    pub async fn wait(&mut self) -> io::Result<ExitStatus> {
        self.0.wait().await
    }

    pub fn pass_on(&mut self, signal: Signal) {
        if !signal.is_from_keyboard {
            self.terminate();
        }
    }

    pub fn terminate(&mut self) {
        let _already_ended = self.0.start_kill();
    }
}

pub fn end_like(status: ExitStatus) -> ExitCode {
    let code = status.code().and_then(|code| code.try_into().ok());
    ExitCode::from(code.unwrap_or(1))
}
