//! The command's process. It shares our console, so Ctrl-C reaches it by itself.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::Command;
use std::{env, io};

use crate::signals::Signal;

pub struct Child(tokio::process::Child);

pub fn locate(program: &OsStr) -> OsString {
    let path = env::var_os("PATH").unwrap_or_default();
    let found = super::locate::locate(Path::new(program), Path::new("."), &path);
    found.map_or(program.into(), OsString::from)
}

impl Child {
    pub fn spawn(command: Command) -> io::Result<Self> {
        let mut command = tokio::process::Command::from(command);
        command.kill_on_drop(true).spawn().map(Self)
    }

    pub async fn wait(&mut self) -> io::Result<u8> {
        let code = self.0.wait().await?.code();
        Ok(code.and_then(|code| code.try_into().ok()).unwrap_or(1))
    }

    pub fn pass_on(&mut self, signal: Signal) {
        if signal != Signal::Interrupt {
            let _already_ended = self.0.start_kill();
        }
    }
}
