//! The public handles: a running server, its builder, and one of its accounts.

mod account;
mod builder;
mod lists;
mod running;
mod start_up;
mod users;
mod watch;
mod webhook;

use std::net::SocketAddr;
use std::ops::Deref;
use std::path::Path;

use crate::background::Background;
use crate::error::Error;
use crate::log;
use crate::store::NewAccount;
pub use account::MockAccount;
pub use builder::Builder;
pub use users::{Authentication, SolutionInstance, User};

/// A running server, which stops when it is dropped.
///
/// It has threads of its own, so it serves blocking clients too, and a paused tokio clock does not
/// affect it. It dereferences to its default [`MockAccount`], which has the controls.
///
/// ```
/// # #[tokio::main(flavor = "current_thread")] async fn main() {
/// let tray = tray_mock::TrayMock::start().await;
/// assert!(tray.graphql_url().starts_with("http://localhost:"));
/// assert_eq!(tray.master_token(), "tray-mock-master-token");
/// # }
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct TrayMock {
    default: MockAccount,
    address: SocketAddr,
    running: Option<Background>,
}

impl TrayMock {
    /// The master token of the default account, unless another is chosen.
    pub const DEFAULT_MASTER_TOKEN: &str = crate::store::account::BUILT_IN_TOKEN;

    /// Starts a server on a free port of loopback, with the built-in catalogue and no users.
    ///
    /// # Panics
    ///
    /// If the system has no port or thread to spare. [`Builder::start`] returns that as an error.
    pub async fn start() -> Self {
        Self::builder()
            .start()
            .await
            .unwrap_or_else(could_not_start)
    }

    /// As [`Self::start`], for a test that has no async runtime.
    pub fn start_blocking() -> Self {
        Self::builder()
            .start_blocking()
            .unwrap_or_else(could_not_start)
    }

    /// Chooses settings before starting.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// The address that it listens on.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// The base URL for HTTPS, where that is on.
    pub fn https_url(&self) -> Option<String> {
        self.ca_file()
            .map(|_| self.url().replacen("http", "https", 1))
    }

    /// The certificate that a client must trust, where HTTPS is on.
    pub fn ca_file(&self) -> Option<&Path> {
        Some(&self.server.https.as_ref()?.ca_file)
    }

    /// Adds an account with its own data, clock, ids, faults and journal, on the same URL.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tray_mock::Error> {
    /// use tray_mock::{NewAccount, TrayMock};
    ///
    /// let tray = TrayMock::start().await;
    /// let mine = tray.create_account(NewAccount::new().rate_limit(true))?;
    /// mine.freeze_clock()?;
    /// assert!(mine.clock().frozen && !tray.clock().frozen);
    /// mine.delete()?;
    /// # Ok(()) }
    /// ```
    pub fn create_account(&self, settings: NewAccount) -> Result<MockAccount, Error> {
        let server = self.server.clone();
        let account = server.store.create(settings)?;
        Ok(MockAccount { server, account })
    }

    /// Stops the server as dropping it does, and tells whether the state file was saved.
    pub fn stop(&mut self) -> Result<(), Error> {
        self.running.take().map_or(Ok(()), Background::finish)
    }
}

fn could_not_start(error: Error) -> TrayMock {
    panic!("tray-mock could not start: {error}")
}

impl Deref for TrayMock {
    type Target = MockAccount;

    fn deref(&self) -> &MockAccount {
        &self.default
    }
}

impl Drop for TrayMock {
    fn drop(&mut self) {
        if let Err(error) = self.stop() {
            log::line(&format!("tray-mock: {error}"));
            log::flush();
        }
    }
}
