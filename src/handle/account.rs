//! The controls of one account for Rust callers.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use chrono::{DateTime, Utc};

use super::{SolutionInstance, User, users};
use crate::error::Error;
use crate::http::api::fault_check;
use crate::http::api::triggers::address;
use crate::http::server::Server;
use crate::seed::{self, Seed, export};
use crate::store::account::Account;
use crate::store::faults::Fault;
use crate::tray::Data;
use crate::tray::clock::ClockReading;
use crate::tray::credentials::Kind;
use crate::tray::pages::Address;
use crate::tray::triggers::UrlForm;

/// One account of a [`TrayMock`](crate::TrayMock), with all that the control API can do to it.
#[derive(Clone)]
#[non_exhaustive]
pub struct MockAccount {
    pub(crate) server: Arc<Server>,
    pub(crate) account: Arc<Account>,
}

impl MockAccount {
    /// The server's base URL, such as `http://localhost:8729`. The wizard's paths go after it.
    pub fn url(&self) -> &str {
        &self.server.url
    }

    /// What to give your Tray client in place of Tray's URL.
    pub fn graphql_url(&self) -> String {
        format!("{}/graphql", self.url())
    }

    /// The token that names this account.
    pub fn master_token(&self) -> &str {
        &self.account.master_token
    }

    /// Returns to the seed: data, clock, ids, faults, journal and rate limit.
    pub fn reset(&self) -> Result<(), Error> {
        self.live()?.reset()
    }

    /// Frees all that the account holds. The default account cannot be deleted.
    pub fn delete(&self) -> Result<(), Error> {
        self.server.store.delete(&self.account)
    }

    /// Whether the account was deleted. After that, the controls that can fail give
    /// [`AccountDeleted`](crate::ErrorKind::AccountDeleted), and the others find nothing.
    pub fn is_deleted(&self) -> bool {
        self.account.is_closed()
    }

    /// Adds a user, written in YAML or JSON as in a seed, with all that they own or nothing. They get
    /// an access token if they list none. No fault, journal or rate limit is involved.
    ///
    /// ```
    /// let tray = tray_mock::TrayMock::start_blocking();
    /// let user = tray.add_user("{name: Test User, externalUserId: customer-1}")?;
    /// assert!(user.access_token().is_some());
    /// assert_eq!(tray.users(), [user]);
    /// # Ok::<(), tray_mock::Error>(())
    /// ```
    pub fn add_user(&self, user: impl AsRef<[u8]>) -> Result<User, Error> {
        self.live()?.write(|data| {
            let (user, _warnings) = seed::add_user(data, user.as_ref())?;
            let urls = self.trigger_urls();
            Ok(User::of(export::user(data, &user, usize::MAX, &urls)))
        })
    }

    /// All users with what they own, in creation order.
    pub fn users(&self) -> Vec<User> {
        let urls = self.trigger_urls();
        self.account.read(|data| {
            let exported = |user: &Arc<_>| export::user(data, user, usize::MAX, &urls);
            data.users.iter().map(exported).map(User::of).collect()
        })
    }

    /// Reads the clock that every timestamp and expiry follows.
    pub fn clock(&self) -> ClockReading {
        self.account.read(|data| data.clock.reading())
    }

    /// Moves the clock forward.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tray_mock::Error> {
    /// # let tray = tray_mock::TrayMock::start().await;
    /// let start = tray.freeze_clock()?.now;
    /// let later = tray.advance_clock(std::time::Duration::from_secs(2 * 24 * 3600))?.now;
    /// assert_eq!((later - start).num_days(), 2); // every token minted so far has expired
    /// # Ok(()) }
    /// ```
    pub fn advance_clock(&self, by: Duration) -> Result<ClockReading, Error> {
        self.change_clock(None, by.as_secs_f64(), None)
    }

    /// Sets the clock, from a `DateTime<Utc>` or a `SystemTime`. What has expired stays expired.
    pub fn set_clock(&self, now: impl Into<DateTime<Utc>>) -> Result<ClockReading, Error> {
        self.change_clock(Some(now.into()), 0.0, None)
    }

    /// Stops the clock, so that only you move it.
    pub fn freeze_clock(&self) -> Result<ClockReading, Error> {
        self.change_clock(None, 0.0, Some(true))
    }

    /// Lets the clock run on from where it stands.
    pub fn unfreeze_clock(&self) -> Result<ClockReading, Error> {
        self.change_clock(None, 0.0, Some(false))
    }

    /// Spends an authorization code as the wizard would, and returns its user's id.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tray_mock::Error> {
    /// use tray_mock::{ErrorKind, Seed, TrayMock};
    ///
    /// let seed = "users: [{id: u1, name: A, externalUserId: a, authorizationCodes: [{code: c1}]}]";
    /// let tray = TrayMock::builder().seed(Seed::parse(seed)?).start().await?;
    /// assert_eq!(tray.redeem_code("c1")?, "u1");
    /// assert_eq!(tray.redeem_code("c1").unwrap_err().kind(), ErrorKind::CodeUsed);
    /// # Ok(()) }
    /// ```
    pub fn redeem_code(&self, code: &str) -> Result<String, Error> {
        let user = self.live()?.write(|data| data.redeem_code(code))?;
        Ok(user.to_string())
    }

    /// Opens the wizard at the URL that your app built, and finishes it as an end user would. `choices` is
    /// YAML or JSON, such as `{config: {channel: "#a"}, auth: {slack: {name: Team}}}`. Both of its keys go
    /// by a slot's external id. An `auth` value is an authentication's id, or `{name}` for a new one.
    pub fn finish_wizard(&self, url: &str, choices: &str) -> Result<SolutionInstance, Error> {
        let (choices, _warnings) =
            seed::read::parse::<Option<_>>(choices).map_err(Error::invalid)?;
        let address = self.page_at(url)?;
        let instance = self
            .live()?
            .write(|data| data.play_wizard(address, choices.unwrap_or_default()))?;
        let exported = export::instance(&instance, &self.trigger_urls());
        Ok(users::instance(&exported))
    }

    /// As [`Self::finish_wizard`], for the auth dialog. It returns the authentication's id.
    pub fn finish_auth_dialog(&self, url: &str, name: Option<&str>) -> Result<String, Error> {
        let address = self.page_at(url)?;
        let id = self
            .live()?
            .write(|data| data.play_dialog(address, name.map(String::from)))?;
        Ok(id.to_string())
    }

    /// Makes the next matching requests fail or wait.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tray_mock::Error> {
    /// use tray_mock::{Fault, TrayMock};
    ///
    /// let tray = TrayMock::start().await;
    /// tray.add_fault(Fault::status(500).on("createExternalUser").after_effect())?;
    /// assert_eq!(tray.faults().len(), 1);
    /// assert!(tray.add_fault(Fault::internal().on("createUser")).is_err());
    /// # Ok(()) }
    /// ```
    pub fn add_fault(&self, fault: Fault) -> Result<(), Error> {
        self.account
            .read(|data| fault_check::check_fault(&fault, data))?;
        self.live()?.traffic().faults.add(fault)
    }

    /// The faults that are waiting, oldest first.
    pub fn faults(&self) -> Vec<Fault> {
        self.account.traffic().faults.list()
    }

    /// Removes all faults.
    pub fn clear_faults(&self) {
        self.account.traffic().faults.clear();
    }

    /// A snapshot of the account's data and clock, live tokens and codes included.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")] async fn main() -> Result<(), tray_mock::Error> {
    /// # let tray = tray_mock::TrayMock::start().await;
    /// let saved = tray.state();
    /// tray.publish_solution("crm-sync", "title: CRM sync")?;
    /// assert!(tray.state().to_json().contains("CRM sync"));
    /// tray.set_state(&saved)?;
    /// assert_eq!(tray.state().to_json(), saved.to_json());
    /// # Ok(()) }
    /// ```
    pub fn state(&self) -> Seed {
        self.account.read(Seed::of)
    }

    /// Replaces all of the account's data, or on an error none of it.
    pub fn set_state(&self, state: &Seed) -> Result<(), Error> {
        self.live()?.restore(state)
    }

    /// Publishes a solution, or a new version of one, written in YAML or JSON as in a seed.
    pub fn publish_solution(&self, id: &str, solution: impl AsRef<[u8]>) -> Result<(), Error> {
        self.live()?
            .write(|data| seed::publish(data, id, solution.as_ref()).map(drop))
    }

    fn page_at(&self, url: &str) -> Result<Address, Error> {
        let address = Address::of_url(url)?;
        self.account
            .traffic()
            .enter_region(address.region, Kind::Code)?;
        Ok(address)
    }

    fn trigger_urls(&self) -> UrlForm {
        address::form(&self.server, self.account.settings(), None)
    }

    pub(super) fn live(&self) -> Result<&Account, Error> {
        if self.is_deleted() {
            Err(Error::account_deleted())
        } else {
            Ok(&self.account)
        }
    }

    fn change_clock(
        &self,
        to: Option<DateTime<Utc>>,
        seconds: f64,
        frozen: Option<bool>,
    ) -> Result<ClockReading, Error> {
        let change = |data: &mut Data| data.change_clock(to, seconds, frozen);
        self.live()?.write(change)
    }
}

impl fmt::Debug for MockAccount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MockAccount")
            .field("url", &self.url())
            .field("is_deleted", &self.is_deleted())
            .finish_non_exhaustive()
    }
}
