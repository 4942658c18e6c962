//! `tray-mock run`: the server, for as long as a command runs.

mod browser;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod child;
mod exempt;
mod intercept;
#[cfg(unix)]
pub mod launcher;
mod node;
mod trust;

use std::ffi::OsString;
use std::io::{self, ErrorKind, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::sync::atomic::Ordering;

use reqwest::Url;
use tempfile::TempDir;

use crate::TrayMock;
use crate::cli::options::Options;
use crate::cli::output::say;
use crate::cli::{CliResult, serve, signals};
use browser::Browser;
use child::Child;

/// How the temporary folder of a run is named. A run inside another knows the outer one's by it.
const FOLDER_PREFIX: &str = "tray-mock-run-";

#[tokio::main(flavor = "current_thread")]
pub async fn run(options: &Options, open: Option<&Url>, words: &[OsString]) -> CliResult<ExitCode> {
    let (program, arguments) = words.split_first().ok_or("there is no command to run")?;
    if open.is_some() && !options.intercept {
        return Err("--open needs --intercept".into());
    }
    let mut signals = signals::listen_for_command()?;
    let mut builder = options.builder().quiet(true);
    builder.log_unmatched = !options.quiet;
    let mut tray = serve::start(builder).await?;
    if signals.try_recv().is_ok() {
        return Ok(ExitCode::from(130));
    }

    // On Windows `npm` is really `npm.cmd`, and the system itself looks only for `.exe`.
    let found = which::which(program).ok().filter(|_| cfg!(windows));
    let mut command = Command::new(found.unwrap_or(program.into()));
    command
        .args(arguments)
        .env("TRAY_MOCK_URL", tray.url())
        .env("TRAY_MOCK_GRAPHQL_URL", tray.graphql_url())
        .env("TRAY_MOCK_MASTER_TOKEN", tray.master_token());
    let mut files = None;
    if options.intercept {
        let folder = files.insert(TempDir::with_prefix(FOLDER_PREFIX)?);
        intercept::redirect(&mut command, &tray, folder.path())?;
    }
    let folders = temporary_folders(options, &tray, files.as_ref());
    if !options.quiet && io::stderr().is_terminal() {
        say(format!("tray-mock's dashboard is at {}/", tray.url()));
    }

    let mut child = match Child::spawn(command, true, &folders) {
        Ok(child) => child,
        Err(cause) => {
            say(format!("error: cannot run {program:?}: {cause}"));
            // As a shell would.
            let is_missing = cause.kind() == ErrorKind::NotFound;
            return Ok(ExitCode::from(if is_missing { 127 } else { 126 }));
        }
    };
    let mut browser = Browser::default();
    let status = {
        let mut opening = std::pin::pin!(async {
            if let (Some(url), Some(folder)) = (open, &files) {
                browser.open(url, &tray, folder.path(), &folders).await;
            }
            std::future::pending::<()>().await;
        });
        loop {
            tokio::select! {
                status = child.wait() => break status?,
                Some(signal) = signals.recv() => child.pass_on(signal),
                () = &mut opening => {}
            }
        }
    };

    let had_its_chance = match open {
        Some(url) => browser.close(url).await,
        None => true,
    };
    drop(child);
    drop(files);
    tray.stop()?;
    let refusals = tray.server.log.refusals().join("\n  ");
    if !status.success() && !refusals.is_empty() {
        say(format!("\ntray-mock's last refusals:\n  {refusals}"));
    }
    let was_called = tray.server.was_called_as_tray.load(Ordering::Relaxed);
    if options.intercept && had_its_chance && !was_called {
        say(
            "warning: no request reached tray-mock on Tray's routes; if the command called Tray, its client ignored the interception",
        );
    }
    Ok(child::end_like(status))
}

/// The run's own files, and the CA unless the user keeps it.
fn temporary_folders(options: &Options, tray: &TrayMock, files: Option<&TempDir>) -> Vec<PathBuf> {
    let mut folders: Vec<_> = files.iter().map(|files| files.path()).collect();
    if options.tls_dir.is_none() {
        folders.extend(tray.ca_file().and_then(Path::parent));
    }
    folders.into_iter().map(PathBuf::from).collect()
}
