//! `--open`: a browser with a profile of its own, in which Tray's hosts lead to the mock.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use reqwest::Url;
use tokio::net::TcpStream;
use tokio::time::{sleep, timeout};

use super::child::Child;
use super::intercept::host_of;
use crate::TrayMock;
use crate::cli::output::{say, shell_word};
use crate::tray::hosts::{DOMAINS, is_trays};

const ON_PATH: [&str; 6] = [
    "google-chrome",
    "google-chrome-stable",
    "chromium",
    "chromium-browser",
    "microsoft-edge",
    "microsoft-edge-stable",
];
const INSTALLED: [&str; 6] = [
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
];

/// How long the app may take to listen before we say what we are waiting for.
const PATIENCE: Duration = Duration::from_secs(30);

#[derive(Default)]
pub struct Browser {
    has_url_answered: bool,
    has_failed: bool,
    /// Kept after the browser ends, since dropping it removes the run's folders.
    child: Option<Child>,
}

impl Browser {
    /// Opens the URL once it answers, and waits for the browser to end. After a failure, it prints the
    /// command to run by hand.
    pub async fn open(&mut self, url: &Url, tray: &TrayMock, folder: &Path, temporary: &[PathBuf]) {
        if timeout(PATIENCE, wait_for(url)).await.is_err() {
            let origin = url.origin().ascii_serialization();
            say(format!(
                "warning: nothing answers at {origin} yet; the browser opens once something does"
            ));
            wait_for(url).await;
        }
        let arguments = arguments(url, tray, folder);
        self.has_url_answered = true;
        if let Err(cause) = self.run(&arguments, folder, temporary).await {
            self.has_failed = true;
            let words: Vec<_> = arguments.iter().map(|word| shell_word(word)).collect();
            say(format!(
                "warning: {cause}. Set CHROME_PATH, or run:\n  chrome {}",
                words.join(" ")
            ));
        }
    }

    async fn run(
        &mut self,
        arguments: &[String],
        folder: &Path,
        temporary: &[PathBuf],
    ) -> Result<(), String> {
        let program = find().ok_or("found no Chrome, Chromium or Edge")?;
        let mut command = Command::new(&program);
        command
            .args(arguments)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        // So that its own temporary files go with the run's.
        command.env("TMPDIR", folder);
        let cannot_run = |cause| format!("cannot run {program:?}: {cause}");
        let child = Child::spawn(command, false, temporary).map_err(cannot_run)?;
        let status = self.child.insert(child).wait().await.map_err(cannot_run)?;
        if !status.success() {
            return Err(format!("the browser {program:?} ended with {status}"));
        }
        Ok(())
    }

    /// Tells whether the user got a browser. It waits, so that the browser has stopped writing when
    /// its profile is removed.
    pub async fn close(self, url: &Url) -> bool {
        if let Some(mut child) = self.child {
            child.terminate();
            let _left_to_the_watchdog = timeout(Duration::from_secs(5), child.wait()).await;
        }
        if !self.has_url_answered {
            let origin = url.origin().ascii_serialization();
            say(format!(
                "warning: nothing answered at {origin}, so no browser was opened"
            ));
        }
        self.has_url_answered && !self.has_failed
    }
}

async fn wait_for(url: &Url) {
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    let port = url.port_or_known_default().unwrap_or_default();
    // For this process, a name of Tray's would lead to Tray itself.
    while !is_trays(host) && TcpStream::connect((host, port)).await.is_err() {
        sleep(Duration::from_millis(200)).await;
    }
}

fn find() -> Option<PathBuf> {
    if let Some(chosen) = env::var_os("CHROME_PATH").filter(|path| !path.is_empty()) {
        return Some(chosen.into());
    }
    let mut programs = ON_PATH.into_iter().chain(INSTALLED);
    programs.find_map(|program| which::which(program).ok())
}

fn arguments(url: &Url, tray: &TrayMock, folder: &Path) -> Vec<String> {
    let mock = format!("{}:{}", host_of(tray), tray.address().port());
    let rule = |domain| format!("MAP {domain} {mock},MAP *.{domain} {mock}");
    let key = tray.server.https.as_ref().map_or("", |tls| &tls.key_hash);
    let mut arguments = vec![
        format!("--user-data-dir={}", folder.join("browser").display()),
        format!("--host-resolver-rules={}", DOMAINS.map(rule).join(",")),
        // A proxy would look Tray's hosts up by itself.
        "--no-proxy-server".into(),
        format!("--ignore-certificate-errors-spki-list={key}"),
        "--no-first-run".into(),
        "--no-default-browser-check".into(),
    ];
    // As root, as in many containers, Chromium refuses to start with its sandbox.
    #[cfg(unix)]
    if rustix::process::geteuid().is_root() {
        arguments.push("--no-sandbox".into());
    }
    arguments.push(url.to_string());
    arguments
}
