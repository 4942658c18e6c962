//! One account: its data behind one lock, its faults and journal, and its reset.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use ahash::HashMap;
use parking_lot::{Mutex, MutexGuard, RwLock};

use super::deliveries::Delivery;
use super::directory::{Directory, Loan};
use super::history::History;
use super::journal::RecordedRequest;
use super::rate_limit::RateLimit;
use super::savepoint::Savepoint;
use super::unmatched::UnmatchedRequest;
use super::waiting_faults::Faults;
use crate::error::Error;
use crate::seed::format::Document;
use crate::seed::merge::{Memory, Report, merge};
use crate::seed::{Mistake, Seed, export, load};
use crate::tray::Data;
use crate::tray::claim::{Claim, Registrar};
use crate::tray::clock::{Clock, Time};
use crate::tray::credentials::{Kind, Rejection};
use crate::tray::hosts::Region;
use crate::tray::ids::{IdSource, Ids, Secret};

/// The master token of the default account, unless another is chosen.
pub const BUILT_IN_TOKEN: &str = "tray-mock-master-token";

/// What is chosen once for an account.
#[derive(Clone, Copy, Debug)]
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
///
/// Its locks are taken in the order in which they stand here. None poisons, so a panic in one request
/// leaves the account usable.
pub struct Account {
    pub master_token: Secret,
    /// The server's master token, if that acts in this account too.
    pub(super) borrowed_token: Option<Secret>,
    /// Held through a reset, a merge or a move of the savepoint, so that a slow one cannot bring an
    /// older seed back.
    pub(super) loading: Mutex<()>,
    pub(super) data: Mutex<Data>,
    pub(super) savepoint: Mutex<Option<Box<Savepoint>>>,
    traffic: Mutex<Traffic>,
    pub(super) setup: RwLock<Arc<Setup>>,
    /// What it last took from its seed. It changes only while the data is locked.
    pub(super) memory: Mutex<Option<Arc<Memory>>>,
    pub(super) test_start: Mutex<TestStart>,
    /// Whether edits of the seed may be merged later, so that it needs that memory.
    follows_seed: AtomicBool,
    registrar: Arc<dyn Registrar>,
    /// It changes only while both the data and the traffic are locked.
    resets: AtomicU64,
    revision: AtomicU64,
    is_closed: AtomicBool,
}

/// What an account starts from, and returns to on a reset. A test can have its own.
#[derive(Clone)]
pub struct Setup {
    pub settings: Settings,
    pub seed: Seed,
    /// The master token that ids depend on: the account's, or one more that a test has chosen.
    pub(super) token: Secret,
    pub(super) id_source: IdSource,
    /// The master tokens and the seed's pinned credentials. Holding these means that no other account
    /// can take one and make a reset fail.
    reserved: Arc<HashMap<Secret, Claim>>,
}

/// When the account's current test began, for that test's report.
#[derive(Clone, Copy, Default)]
pub struct TestStart {
    /// By the machine's clock.
    pub time: Time,
    /// How many requests the server's main account had got by then.
    pub main_requests: u64,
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
    /// That of its first request under a host that has one.
    pub region: Option<Region>,
}

impl Traffic {
    /// Refuses a token or a code under a host of another region than the account's.
    pub fn enter_region(&mut self, region: Option<Region>, kind: Kind) -> Result<(), Rejection> {
        self.region = self.region.or(region);
        match self.region.zip(region) {
            Some((own, asked)) if own.name != asked.name => Err(Rejection {
                cause: Some(format!(
                    "its account was first used at {}, and {} is in another of Tray's regions",
                    own.host, asked.host
                )),
                ..Rejection::unknown(kind)
            }),
            _ => Ok(()),
        }
    }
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
        check_master_token(&master_token)?;
        let id_source = IdSource::new(settings.id_seed, &master_token);
        let setup = Setup {
            settings,
            seed,
            token: master_token.clone(),
            id_source,
            reserved: Arc::default(),
        };
        let borrowed_token = loan.master_token.clone();
        let account = Arc::new_cyclic(|account| {
            let registrar = directory.registrar(account, loan);
            let data = Data::empty(Clock::default(), id_source.for_seed(), registrar.clone());
            Self {
                master_token,
                borrowed_token,
                loading: Mutex::default(),
                data: Mutex::new(data),
                savepoint: Mutex::default(),
                traffic: Mutex::default(),
                setup: RwLock::new(Arc::new(setup.clone())),
                memory: Mutex::default(),
                test_start: Mutex::default(),
                follows_seed: AtomicBool::new(false),
                registrar,
                resets: AtomicU64::new(0),
                revision: AtomicU64::new(0),
                is_closed: AtomicBool::new(false),
            }
        });
        *account.setup.write() = account.reserved_for(setup)?;
        Ok(account)
    }

    /// Claims the secrets that a set-up needs.
    pub(super) fn reserved_for(&self, mut setup: Setup) -> Result<Arc<Setup>, Error> {
        let own = [&self.master_token, &setup.token];
        let masters = own.into_iter().chain(&self.borrowed_token);
        let mut claims = HashMap::default();
        for secret in masters.chain(setup.seed.pinned_secrets()) {
            claims.insert(secret.clone(), Claim::new(&self.registrar, secret)?);
        }
        setup.reserved = Arc::new(claims);
        Ok(Arc::new(setup))
    }

    /// Whether this is its master token, or a token or code that its seed sets.
    pub fn reserves(&self, secret: &str) -> bool {
        self.setup.read().reserved.contains_key(secret)
    }

    pub fn is_master_token(&self, token: &str) -> bool {
        token == &*self.master_token
            || Some(token) == self.borrowed_token.as_deref()
            || token == &*self.setup.read().token
    }

    pub fn setup(&self) -> Arc<Setup> {
        self.setup.read().clone()
    }

    pub fn settings(&self) -> Settings {
        self.setup.read().settings
    }

    pub fn test_start(&self) -> TestStart {
        *self.test_start.lock()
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
        change(&mut data)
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
        let setup = self.setup();
        let mut spare = self.seeded(&setup)?;
        let mut memory = None;
        if self.follows_seed.load(Ordering::Relaxed) {
            memory = Some(Arc::new(merge(&setup.seed.0, &spare, None)?.memory));
        }
        self.write(|data| {
            if self.resets() == resets {
                *self.memory.lock() = memory;
                self.start_over(data, &mut spare, Traffic::default());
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
        // The merge checks the same claims, and can say where the seed is at fault.
        let setup = self.reserved_for(Setup {
            seed: seed.clone(),
            ..Setup::clone(&self.setup())
        });
        let (report, _freed_after_the_lock) = self.write(|data| {
            let memory = self.memory.lock().clone();
            let merged = merge(&seed.0, data, memory.as_deref())?;
            let mut loaded = self.blank(&self.setup(), data.clock, merged.ids);
            load(&merged.document, &mut loaded).map_err(Mistake::in_merged_account)?;
            loaded.inherit(data);
            *self.memory.lock() = Some(Arc::new(merged.memory));
            Ok::<_, Mistake>((merged.report, std::mem::replace(data, loaded)))
        })?;
        *self.setup.write() = setup?;
        Ok(report)
    }

    /// All that a state file holds. What a test does inside its savepoint is no part of that.
    pub fn saved_state(&self) -> Document {
        self.read(|data| {
            let savepoint = self.savepoint.lock();
            let (data, seed_memory) = match &*savepoint {
                Some(saved) => (&saved.data, saved.memory.clone()),
                None => (data, self.memory.lock().clone()),
            };
            Document {
                seed_memory,
                ..export::document(data)
            }
        })
    }

    /// Replaces all of the data, or on an error none of it.
    pub fn restore(&self, state: &Seed) -> Result<(), Error> {
        self.write(|data| self.load_over(data, state))
    }

    pub(super) fn load_over(&self, data: &mut Data, state: &Seed) -> Result<(), Error> {
        let mut loaded = self.blank(&self.setup(), data.clock, data.ids.clone());
        state.load_into(&mut loaded)?;
        *data = loaded;
        if let Some(memory) = &state.0.seed_memory {
            *self.memory.lock() = Some(memory.clone());
        }
        Ok(())
    }

    /// Moves to ids that no earlier run of the server used, even one whose last writes were lost.
    pub fn use_ids_of_run(&self, run: u64) {
        self.write(|data| data.ids = self.setup().id_source.for_requests(run));
    }

    /// Frees all that the account holds, without waiting for requests that still use it.
    pub fn close(&self) {
        let _loading = self.loading.lock();
        self.is_closed.store(true, Ordering::Relaxed);
        Arc::make_mut(&mut self.setup.write()).reserved = Arc::default();
        let _saved = self.savepoint.lock().take();
        let mut spare = Data::scratch();
        self.write(|data| self.start_over(data, &mut spare, Traffic::default()));
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed.load(Ordering::Relaxed)
    }

    fn blank(&self, setup: &Setup, clock: Clock, ids: Ids) -> Data {
        let mut data = Data::empty(clock, ids, self.registrar.clone());
        data.test_users_by_default = setup.settings.test_users_by_default;
        data.triggers.salt = setup.token.clone();
        data
    }

    /// The data that a set-up starts from.
    pub(super) fn seeded(&self, setup: &Setup) -> Result<Data, Error> {
        let mut data = self.blank(setup, Clock::default(), setup.id_source.for_seed());
        setup.seed.load_into(&mut data)?;
        data.ids = setup.id_source.for_requests(0);
        Ok(data)
    }

    /// The old data ends up in `fresh`, for the caller to drop once the lock is released.
    pub(super) fn start_over(&self, data: &mut Data, fresh: &mut Data, fresh_traffic: Traffic) {
        let mut traffic = self.traffic();
        self.resets.fetch_add(1, Ordering::Relaxed);
        std::mem::swap(data, fresh);
        *traffic = fresh_traffic;
    }
}

pub(super) fn check_master_token(token: &Secret) -> Result<(), Error> {
    let refuse = |rule| Error::invalid(format!("the master token {rule}")).about("master-token");
    token.check().map_err(refuse)
}
