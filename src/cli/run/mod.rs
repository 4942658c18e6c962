//! `tray-mock run`: the server, for as long as a command runs.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod child;
mod intercept;
#[cfg(any(windows, test))]
mod locate;
mod trust;

use std::ffi::OsString;
use std::io::ErrorKind;
use std::process::{Command, ExitCode};

use tray_mock::TrayMock;

use crate::options::Options;
use crate::output::say;
use crate::{Outcome, serve, signals};
use child::Child;

#[tokio::main(flavor = "current_thread")]
pub async fn run(options: &Options, words: &[OsString]) -> Outcome<ExitCode> {
    let (program, arguments) = words.split_first().ok_or("there is no command to run")?;
    let mut signals = signals::listen()?;
    let mut tray = tokio::select! {
        started = serve::start(options) => started?,
        _ = signals.recv() => return Ok(ExitCode::from(130)),
    };
    let mut command = Command::new(child::locate(program));
    command
        .args(arguments)
        .env("TRAY_MOCK_URL", tray.url())
        .env("TRAY_MOCK_GRAPHQL_URL", tray.graphql_url())
        .env("TRAY_MOCK_MASTER_TOKEN", tray.master_token());
    let _files = match tray.ca_file().filter(|_| options.intercept) {
        Some(ca_file) => Some(intercept::redirect(&mut command, &tray, ca_file)?),
        None => None,
    };

    let mut child = match Child::spawn(command) {
        Ok(child) => child,
        Err(cause) => {
            say(format!("error: cannot run {program:?}: {cause}"));
            // As a shell would.
            return Ok(ExitCode::from(if cause.kind() == ErrorKind::NotFound {
                127
            } else {
                126
            }));
        }
    };
    let status = loop {
        tokio::select! {
            status = child.wait() => break status?,
            Some(signal) = signals.recv() => child.pass_on(signal),
        }
    };
    drop(child);
    tray.stop()?;
    if status != 0 {
        show_refusals(&tray);
    }
    Ok(ExitCode::from(status))
}

fn show_refusals(tray: &TrayMock) {
    let refusals = tray.refusals();
    if !refusals.is_empty() {
        say(format!(
            "\ntray-mock's last refusals:\n  {}",
            refusals.join("\n  ")
        ));
    }
}
