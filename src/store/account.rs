//! One account: its data behind one lock, its faults and journal, and its reset.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};

use ahash::HashMap;
use parking_lot::{Mutex, MutexGuard};

use super::deliveries::Delivery;
use super::directory::{Directory, Loan};
use super::history::History;
use super::journal::RecordedRequest;
use super::rate_limit::RateLimit;
use super::unmatched::UnmatchedRequest;
use super::waiting_faults::Faults;
use crate::error::Error;
use crate::limits;
use crate::seed::format::Document;
use crate::seed::merge::{Memory, Report, merge};
use crate::seed::{Mistake, Seed, export, load};
use crate::tray::Data;
use crate::tray::claim::{Claim, Registrar};
use crate::tray::clock::Clock;
use crate::tray::ids::{IdSource, Ids, Secret};

/// The master token of the default account, unless another is chosen.
pub const BUILT_IN_TOKEN: &str = "tray-mock-master-token";

/// What is chosen once for an account.
#[derive(Clone, Debug)]
pub struct Settings {
    pub id_seed: Option<u64>,
    pub rate_limit: bool,
    pub test_users_by_default: bool,
    pub local_triggers: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            id_seed: None,
            rate_limit: false,
            test_users_by_default: false,
            local_triggers: true,
        }
    }
}

/// The unit of isolation, as at Tray: a master token names one. Requests reach it through a
/// [`view`](super::view).
pub struct Account {
    pub master_token: Secret,
    /// The server's master token, if that acts in this account too.
    pub(super) borrowed_token: Option<Secret>,
    pub settings: Settings,
    /// What it starts from, and returns to on a reset.
    seed: Mutex<Seed>,
    /// Whether edits of the seed may be merged later, so that it needs a memory of the seed.
    follows_seed: AtomicBool,
    /// It changes only while the data is locked.
    memory: Mutex<Option<Arc<Memory>>>,
    /// Held through a reset or a merge, so that a slow reset cannot bring an older seed back.
    loading: Mutex<()>,
    id_source: IdSource,
    registrar: Arc<dyn Registrar>,
    /// The master tokens and the seed's pinned credentials. Holding these for the account's whole
    /// life means that no other account can take one and make a reset fail.
    reserved: Mutex<HashMap<Secret, Claim>>,
    /// This lock does not poison: a panic in one request leaves the account usable.
    pub(super) data: Mutex<Data>,
    traffic: Mutex<Traffic>,
    /// It changes only while both the data and the traffic are locked.
    resets: AtomicU64,
    revision: AtomicU64,
    seed_rows: AtomicUsize,
    /// Whether the directory counts it among the large accounts.
    is_large: AtomicBool,
    directory: Arc<Directory>,
}

/// What happens to an account's requests, apart from its data.
#[derive(Default)]
pub struct Traffic {
    pub faults: Faults,
    pub journal: History<RecordedRequest>,
    pub deliveries: History<Delivery>,
    /// The whole server's, so only the default account has any.
    pub unmatched: History<UnmatchedRequest>,
    pub rate_limit: RateLimit,
}

impl Account {
    /// An account with no data yet: follow with [`Self::reset`] or [`Self::restore`].
    pub fn new(
        directory: &Arc<Directory>,
        master_token: Secret,
        settings: Settings,
        seed: Seed,
        loan: Loan,
    ) -> Result<Arc<Self>, Error> {
        let refuse =
            |rule| Error::invalid(format!("the master token {rule}")).about("master-token");
        master_token.check().map_err(refuse)?;
        let id_source = IdSource::new(settings.id_seed, &master_token);
        let borrowed_token = loan.master_token.clone();
        let account = Arc::new_cyclic(|account| {
            let registrar = directory.registrar(account, loan);
            let data = Data::empty(Clock::default(), id_source.for_seed(), registrar.clone());
            Self {
                master_token,
                borrowed_token,
                settings,
                seed: Mutex::new(seed.clone()),
                follows_seed: AtomicBool::new(false),
                memory: Mutex::default(),
                loading: Mutex::default(),
                id_source,
                registrar,
                reserved: Mutex::default(),
                data: Mutex::new(data),
                traffic: Mutex::default(),
                resets: AtomicU64::new(0),
                revision: AtomicU64::new(0),
                seed_rows: AtomicUsize::new(seed.row_count()),
                is_large: AtomicBool::new(false),
                directory: directory.clone(),
            }
        });
        *account.reserved.lock() = account.reserve(&seed)?;
        Ok(account)
    }

    fn reserve(&self, seed: &Seed) -> Result<HashMap<Secret, Claim>, Error> {
        let masters = std::iter::once(&self.master_token).chain(&self.borrowed_token);
        let mut claims = HashMap::default();
        for secret in masters.chain(seed.pinned_secrets()) {
            claims.insert(secret.clone(), Claim::new(&self.registrar, secret)?);
        }
        Ok(claims)
    }

    /// Whether this is its master token, or a token or code that its seed sets.
    pub fn reserves(&self, secret: &str) -> bool {
        self.reserved.lock().contains_key(secret)
    }

    pub fn seed(&self) -> Seed {
        self.seed.lock().clone()
    }

    pub fn read<T>(&self, look: impl FnOnce(&Data) -> T) -> T {
        look(&self.data.lock())
    }

    pub fn write<T>(&self, change: impl FnOnce(&mut Data) -> T) -> T {
        self.change(self.data.lock(), change)
    }

    pub(super) fn change<T>(
        &self,
        mut data: MutexGuard<Data>,
        change: impl FnOnce(&mut Data) -> T,
    ) -> T {
        self.revision.fetch_add(1, Ordering::Relaxed);
        let result = change(&mut data);
        let rows = data.row_count() + data.credentials.count();
        self.count_as_large(rows.max(self.seed_rows.load(Ordering::Relaxed)) > limits::MANY_ROWS);
        result
    }

    fn count_as_large(&self, is_large: bool) {
        let count = &self.directory.large_accounts;
        match (self.is_large.swap(is_large, Ordering::Relaxed), is_large) {
            (false, true) => count.fetch_add(1, Ordering::Relaxed),
            (true, false) => count.fetch_sub(1, Ordering::Relaxed),
            _ => 0,
        };
    }

    pub(super) fn resets(&self) -> u64 {
        self.resets.load(Ordering::Relaxed)
    }

    /// Grows with every write, so that the state file can tell when it is behind.
    pub fn revision(&self) -> u64 {
        self.revision.load(Ordering::Relaxed)
    }

    /// Never lock the data while holding this.
    pub fn traffic(&self) -> MutexGuard<'_, Traffic> {
        self.traffic.lock()
    }

    /// Back to the seed: data, clock, ids, faults, journal and rate limit.
    pub fn reset(&self) -> Result<(), Error> {
        self.reset_once_after(self.resets())
    }

    /// Resets the account, unless it has by now been reset more than `resets` times.
    pub(super) fn reset_once_after(&self, resets: u64) -> Result<(), Error> {
        let _loading = self.loading.lock();
        let mut spare = self.blank(Clock::default(), self.id_source.for_seed());
        let seed = self.seed();
        seed.load_into(&mut spare)?;
        let mut memory = None;
        if self.follows_seed.load(Ordering::Relaxed) {
            memory = Some(Arc::new(merge(&seed.0, &spare, None)?.memory));
        }
        spare.ids = self.id_source.for_requests(0);
        self.write(|data| {
            if self.resets() == resets {
                *self.memory.lock() = memory;
                self.start_over(data, &mut spare);
            }
        });
        Ok(())
    }

    /// Call this before the account is first filled, if [`Self::follow`] may be called, even after a
    /// restart.
    pub fn prepare_to_follow(&self) {
        self.follows_seed.store(true, Ordering::Relaxed);
    }

    /// Merges a seed into the data, and makes it the one that a reset returns to.
    pub fn follow(&self, seed: Seed) -> Result<Report, Mistake> {
        let _loading = self.loading.lock();
        self.seed_rows
            .fetch_max(seed.row_count(), Ordering::Relaxed);
        // The merge checks the same claims, and can say where the seed is at fault.
        let reserved = self.reserve(&seed);
        let (report, _freed_after_the_lock) = self.write(|data| {
            let memory = self.memory.lock().clone();
            let merged = merge(&seed.0, data, memory.as_deref())?;
            let mut loaded = self.blank(data.clock, merged.ids);
            load(&merged.document, &mut loaded).map_err(Mistake::in_merged_account)?;
            loaded.inherit(data);
            *self.memory.lock() = Some(Arc::new(merged.memory));
            Ok::<_, Mistake>((merged.report, std::mem::replace(data, loaded)))
        })?;
        *self.reserved.lock() = reserved?;
        *self.seed.lock() = seed;
        Ok(report)
    }

    /// All that a state file holds.
    pub fn saved_state(&self) -> Document {
        self.read(|data| Document {
            seed_memory: self.memory.lock().clone(),
            ..export::document(data)
        })
    }

    /// Replaces all of the data, or on an error none of it.
    pub fn restore(&self, state: &Seed) -> Result<(), Error> {
        self.write(|data| self.load_over(data, state))
    }

    pub(super) fn load_over(&self, data: &mut Data, state: &Seed) -> Result<(), Error> {
        let mut loaded = self.blank(data.clock, data.ids.clone());
        state.load_into(&mut loaded)?;
        *data = loaded;
        if let Some(memory) = &state.0.seed_memory {
            *self.memory.lock() = Some(memory.clone());
        }
        Ok(())
    }

    /// Moves to ids that no earlier run of the server used, even one whose last writes were lost.
    pub fn use_ids_of_run(&self, run: u64) {
        self.write(|data| data.ids = self.id_source.for_requests(run));
    }

    /// Frees all that the account holds, without waiting for requests that still use it.
    pub fn close(&self) {
        self.reserved.lock().clear();
        self.seed_rows.store(0, Ordering::Relaxed);
        let mut spare = Data::scratch();
        self.write(|data| self.start_over(data, &mut spare));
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

    /// The old data ends up in `fresh`, for the caller to drop once the lock is released.
    fn start_over(&self, data: &mut Data, fresh: &mut Data) {
        let mut traffic = self.traffic();
        self.resets.fetch_add(1, Ordering::Relaxed);
        std::mem::swap(data, fresh);
        *traffic = Traffic::default();
    }
}
