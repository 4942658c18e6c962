//! The settings of a server.

use std::path::PathBuf;

use tokio::sync::oneshot;
use tokio_util::sync::CancellationToken;

use super::TrayMock;
use crate::background::{Background, block_on};
use crate::error::Error;
use crate::seed::Seed;
use crate::store::account::Settings;

/// The settings of a [`TrayMock`]: the same as the command line's, except that the port defaults to
/// a free one and the log to quiet.
///
/// ```
/// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tray_mock::Error> {
/// use tray_mock::{Seed, TrayMock};
///
/// let tray = TrayMock::builder()
///     .master_token("my-token")
///     .seed(Seed::parse("users: [{name: Test User, externalUserId: customer-1}]")?)
///     .id_seed(7)
///     .start()
///     .await?;
/// assert!(tray.state().to_json().contains("customer-1"));
/// # Ok(()) }
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
#[non_exhaustive]
pub struct Builder {
    pub(crate) host: Option<String>,
    pub(crate) port: u16,
    pub(crate) master_token: Option<String>,
    pub(crate) logs_requests: bool,
    /// Whether even a quiet log shows unmatched requests: each kind once a minute, and at most 10 kinds.
    pub(crate) log_unmatched: bool,
    pub(crate) origins: Vec<String>,
    pub(crate) seed: Option<Seed>,
    pub(crate) seed_file: Option<PathBuf>,
    pub(crate) watch: bool,
    pub(crate) state_file: Option<PathBuf>,
    pub(crate) tls_dir: Option<PathBuf>,
    pub(crate) tls_names: Vec<String>,
    pub(crate) intercept: bool,
    pub(crate) expiring_auth_url: Option<String>,
    pub(crate) settings: Settings,
}

impl Builder {
    /// The address to listen on. `127.0.0.1`, the default, and `0.0.0.0` also listen on `::1`.
    pub fn host(mut self, host: impl Into<String>) -> Self {
        self.host = Some(host.into());
        self
    }

    /// The port to listen on, or 0 for a free one.
    pub fn port(mut self, port: u16) -> Self {
        self.port = port;
        self
    }

    /// The default account's master token. Space around it, such as a file's last newline, is cut.
    pub fn master_token(mut self, token: impl Into<String>) -> Self {
        self.master_token = Some(token.into().trim().into());
        self
    }

    /// With `false`, logs each request to Tray's APIs and each refusal to stderr.
    pub fn quiet(mut self, quiet: bool) -> Self {
        self.logs_requests = !quiet;
        self
    }

    /// Sends CORS headers to this origin, or to any for `*`. `http://localhost:*` is any port, and
    /// `https://*.example.com` any subdomain. Call it again, or use commas, for more.
    pub fn allow_origin(mut self, origin: impl Into<String>) -> Self {
        self.origins.push(origin.into());
        self
    }

    /// Makes a user a test user unless `isTestUser` says otherwise.
    pub fn test_users_by_default(mut self, on: bool) -> Self {
        self.settings.test_users_by_default = on;
        self
    }

    /// The starting state, which a reset returns to.
    pub fn seed(mut self, seed: Seed) -> Self {
        self.seed = Some(seed);
        self.seed_file = None;
        self
    }

    /// Reads the seed from a YAML or JSON file at start-up.
    pub fn seed_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.seed_file = Some(path.into());
        self
    }

    /// Merges each edit of the [`Self::seed_file`] into the default account.
    pub fn watch(mut self, on: bool) -> Self {
        self.watch = on;
        self
    }

    /// Keeps the default account in this file. Each start merges the seed into it.
    pub fn state_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.state_file = Some(path.into());
        self
    }

    /// Makes ids, tokens and codes repeatable.
    pub fn id_seed(mut self, number: u64) -> Self {
        self.settings.id_seed = Some(number);
        self
    }

    /// Enforces Tray's 30 requests a second, by each account's clock.
    pub fn rate_limit(mut self, on: bool) -> Self {
        self.settings.rate_limit = on;
        self
    }

    /// With `false`, each `triggerUrl` is on Tray's real domain and not on the mock.
    pub fn local_triggers(mut self, on: bool) -> Self {
        self.settings.local_triggers = on;
        self
    }

    /// Where the expiring-auth message goes. This needs the feature `webhook`.
    pub fn expiring_auth_url(mut self, url: impl Into<String>) -> Self {
        self.expiring_auth_url = Some(url.into());
        self
    }

    /// Answers HTTPS too, on the same port. The folder keeps a CA, `ca.pem`, which is made on first
    /// use. This needs the feature `tls`.
    pub fn tls_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.tls_dir = Some(folder.into());
        self
    }

    /// One more name for HTTPS, beside localhost and Tray's hosts. Call it again for more.
    pub fn tls_name(mut self, name: impl Into<String>) -> Self {
        self.tls_names.push(name.into().trim().to_ascii_lowercase());
        self
    }

    /// Also acts as an HTTPS proxy, for Tray's hosts only. Without [`Self::tls_dir`], the CA lasts as
    /// long as the server. This needs the feature `tls`.
    pub fn intercept(mut self, on: bool) -> Self {
        self.intercept = on;
        self
    }

    /// Starts the server, which is ready for requests when this returns.
    pub async fn start(self) -> Result<TrayMock, Error> {
        let (ready, started) = oneshot::channel();
        let stopping = CancellationToken::new();
        let stop = stopping.clone().drop_guard();
        let running = Background::start(stop, || self.run(ready, stopping))?;
        let Ok(mut tray) = started.await else {
            // The thread has ended, and knows why.
            running.finish()?;
            return Err(Error::crashed(()));
        };
        tray.running = Some(running);
        Ok(tray)
    }

    /// As [`Self::start`], for a test that has no async runtime.
    pub fn start_blocking(self) -> Result<TrayMock, Error> {
        block_on(self.start())
    }
}
