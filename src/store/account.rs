//! One account: its data behind one lock, its faults and journal, and its reset.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use parking_lot::{Mutex, MutexGuard};

use super::deliveries::Delivery;
use super::directory::Directory;
use super::faults::Faults;
use super::journal::{Journal, RecordedRequest};
use super::rate_limit::RateLimit;
use crate::error::Error;
use crate::seed::Seed;
use crate::tray::claim::{Claim, Registrar};
use crate::tray::clock::Clock;
use crate::tray::credentials::Rejection;
use crate::tray::ids::{IdSource, Ids, Secret};
use crate::tray::{Caller, Data};

const MANY_ROWS: usize = 10_000;

/// The master token of the default account, unless another is chosen.
pub const BUILT_IN_TOKEN: &str = "tray-mock-master-token";

/// A caller together with the account that its token names.
#[derive(Clone)]
pub struct Identity {
    pub account: Arc<Account>,
    pub caller: Caller,
    /// How often the account had been reset when the request's head arrived.
    pub resets: u64,
}

impl Identity {
    pub const OUTLIVED: &str = "The account was reset after this request began, so it did not run.";

    pub fn new(account: Arc<Account>, caller: Caller) -> Self {
        let resets = account.traffic().resets;
        Self {
            account,
            caller,
            resets,
        }
    }

    /// Whether the test that sent the request is over.
    pub fn outlived_reset(&self) -> bool {
        self.account.traffic().resets != self.resets
    }
}

/// What an account starts from, and returns to on a reset.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub seed: Seed,
    pub id_seed: Option<u64>,
    pub rate_limit: bool,
    pub test_users_by_default: bool,
    pub local_triggers: bool,
}

/// The unit of isolation, as at Tray: a master token names one.
pub struct Account {
    pub master_token: Secret,
    pub settings: Settings,
    id_source: IdSource,
    registrar: Arc<dyn Registrar>,
    /// The master token and the seed's pinned credentials. Holding these for the account's whole
    /// life means that no other account can take one and make a reset fail.
    reserved: Mutex<Vec<Claim>>,
    /// This lock does not poison: a panic in one request leaves the account usable.
    data: Mutex<Data>,
    traffic: Mutex<Traffic>,
    revision: AtomicU64,
    rows: AtomicUsize,
}

/// What happens to an account's requests, apart from its data.
#[derive(Default)]
pub struct Traffic {
    pub faults: Faults,
    pub journal: Journal<RecordedRequest>,
    pub deliveries: Journal<Delivery>,
    pub rate_limit: RateLimit,
    pub resets: u64,
}

impl Account {
    /// An account with no data yet: follow with [`Self::reset`] or [`Self::restore`].
    pub fn new(
        directory: &Arc<Directory>,
        master_token: Secret,
        settings: Settings,
    ) -> Result<Arc<Self>, Error> {
        let refuse =
            |rule| Error::invalid(format!("the master token {rule}")).about("master-token");
        master_token.check().map_err(refuse)?;
        let id_source = IdSource::new(settings.id_seed, &master_token);
        let account = Arc::new_cyclic(|account| {
            let registrar = directory.registrar(account);
            let data = Data::empty(Clock::default(), id_source.for_seed(), registrar.clone());
            Self {
                master_token,
                settings,
                id_source,
                registrar,
                reserved: Mutex::default(),
                data: Mutex::new(data),
                traffic: Mutex::default(),
                revision: AtomicU64::new(0),
                rows: AtomicUsize::new(0),
            }
        });
        let pinned = account.settings.seed.pinned_secrets();
        let claims = std::iter::once(&account.master_token).chain(pinned);
        let claims = claims.map(|secret| Claim::new(&account.registrar, secret));
        *account.reserved.lock() = claims.collect::<Result<_, _>>()?;
        Ok(account)
    }

    pub fn read<T>(&self, look: impl FnOnce(&Data) -> T) -> T {
        look(&self.data.lock())
    }

    pub fn write<T>(&self, change: impl FnOnce(&mut Data) -> T) -> T {
        let mut data = self.data.lock();
        self.revision.fetch_add(1, Ordering::Relaxed);
        let changed = change(&mut data);
        self.rows.store(data.row_count(), Ordering::Relaxed);
        changed
    }

    /// Whom a token stands for. This is no write, though it may note an expiry.
    pub fn authenticate(&self, token: &str) -> Result<Caller, Rejection> {
        match token == &*self.master_token {
            true => Ok(Caller::Master),
            false => self.data.lock().token_user(token).map(Caller::User),
        }
    }

    /// Grows with every write, so that the state file can tell when it is behind.
    pub fn revision(&self) -> u64 {
        self.revision.load(Ordering::Relaxed)
    }

    /// Whether a list, a reset or an export could hold up other requests. It needs no lock.
    pub fn is_large(&self) -> bool {
        (self.rows.load(Ordering::Relaxed)).max(self.settings.seed.user_count()) > MANY_ROWS
    }

    /// Never lock the data while holding this.
    pub fn traffic(&self) -> MutexGuard<'_, Traffic> {
        self.traffic.lock()
    }

    /// Counts a request against the rate limit. The error is a hint.
    pub fn admit(&self) -> Result<(), &'static str> {
        // The clock is read under the lock, so that the limiter never sees time step back.
        let admits = |data: &Data| self.traffic().rate_limit.admit(data.clock.now());
        match !self.settings.rate_limit || self.read(admits) {
            true => Ok(()),
            false => {
                Err("Tray allows 30 requests a second, in bursts of 50, by the account's clock.")
            }
        }
    }

    /// Back to the seed: data, clock, ids, faults, journal and rate limit.
    pub fn reset(&self) -> Result<(), Error> {
        let mut data = self.blank(Clock::default(), self.id_source.for_seed());
        self.settings.seed.load_into(&mut data)?;
        data.ids = self.id_source.for_requests(0);
        self.start_over(data);
        Ok(())
    }

    /// Replaces all of the data, or on an error none of it.
    pub fn restore(&self, state: &Seed) -> Result<(), Error> {
        // Requests that wait for the lock meanwhile must know to leave their thread.
        self.rows.fetch_max(state.user_count(), Ordering::Relaxed);
        self.write(|data| {
            let mut loaded = self.blank(data.clock, data.ids.clone());
            state.load_into(&mut loaded)?;
            *data = loaded;
            Ok(())
        })
    }

    /// Moves to ids that no earlier run of the server used, even one whose last writes were lost.
    pub fn use_ids_of_run(&self, run: u64) {
        self.write(|data| data.ids = self.id_source.for_requests(run));
    }

    /// Frees all that the account holds, without waiting for requests that still use it.
    pub fn close(&self) {
        self.reserved.lock().clear();
        self.start_over(self.blank(Clock::default(), self.id_source.for_seed()));
    }

    pub fn is_closed(&self) -> bool {
        self.reserved.lock().is_empty()
    }

    fn blank(&self, clock: Clock, ids: Ids) -> Data {
        let mut data = Data::empty(clock, ids, self.registrar.clone());
        data.test_users_by_default = self.settings.test_users_by_default;
        data.triggers.salt = self.master_token.clone();
        data
    }

    fn start_over(&self, data: Data) {
        // The old data is dropped after the lock is released: it may be large.
        let _old = self.write(|current| std::mem::replace(current, data));
        let mut traffic = self.traffic();
        *traffic = Traffic {
            resets: traffic.resets + 1,
            ..Traffic::default()
        };
    }
}
