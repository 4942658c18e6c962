//! An account as one request sees it. This makes a reset one step: a request that began before the
//! reset reads and writes a throwaway account after it, which nobody else can see.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use parking_lot::MutexGuard;
use tokio::task::block_in_place;

use super::account::{Account, Settings, Traffic};
use crate::error::Error;
use crate::limits;
use crate::seed::Seed;
use crate::tray::credentials::{Kind, Rejection};
use crate::tray::hosts::Region;
use crate::tray::{Caller, Data};

/// Ordinary requests hold an account's lock for microseconds. A longer wait means large work.
const SHORT_WAIT: Duration = Duration::from_millis(1);

/// A caller together with the account that its token names.
#[derive(Clone)]
pub struct Identity {
    pub account: Arc<AccountView>,
    pub caller: Caller,
}

/// A request's only way to its account. It is for use on the server's own threads.
pub struct AccountView {
    account: Arc<Account>,
    /// How often the account had been reset when the request's head arrived.
    resets: u64,
    met_reset: AtomicBool,
}

impl AccountView {
    pub const RESET_HINT: &str =
        "The account was reset, or its test ended, after this request began. So it had no effect.";

    pub(super) fn new(account: Arc<Account>) -> Arc<Self> {
        Arc::new(Self {
            resets: account.resets(),
            account,
            met_reset: AtomicBool::new(false),
        })
    }

    /// Whether a read or a write came after a reset, so that the request's result means nothing.
    pub fn met_reset(&self) -> bool {
        self.met_reset.load(Ordering::Relaxed)
    }

    /// Whether the account has been reset since the request began.
    pub fn is_outdated(&self) -> bool {
        self.account.resets() != self.resets
    }

    pub fn settings(&self) -> Settings {
        self.account.settings()
    }

    /// Whether a control could take long. A reset loads the seed, however little the account holds by then.
    pub fn is_large(&self) -> bool {
        let data = self.lock_data();
        let rows = data.row_count() + data.credentials.count();
        rows > limits::MANY_ROWS || self.account.setup().seed.is_large()
    }

    /// Whom a token stands for.
    pub fn authenticate(&self, token: &str) -> Result<Caller, Rejection> {
        if self.account.is_master_token(token) {
            return Ok(Caller::Master);
        }
        self.lock_data()
            .holder(token, Kind::Token)
            .map(Caller::User)
    }

    pub fn enter_region(&self, region: Option<Region>, kind: Kind) -> Result<(), Rejection> {
        // Most requests have none, and need not lock the traffic.
        region.map_or(Ok(()), |_| {
            self.traffic(|traffic| traffic.enter_region(region, kind))
        })
    }

    pub fn seed_lists(&self, token: &str) -> bool {
        self.account.reserves(token) && self.account.setup().seed.lists_token(token)
    }

    pub fn read<T>(&self, look: impl FnOnce(&Data) -> T) -> T {
        let data = self.lock_data();
        if self.check_for_reset() {
            return look(&Data::scratch());
        }
        look(&data)
    }

    pub fn write<T>(&self, change: impl FnOnce(&mut Data) -> T) -> T {
        let data = self.lock_data();
        if self.check_for_reset() {
            return change(&mut Data::scratch());
        }
        self.account.change(data, change)
    }

    /// The closure must not call `read` or `write`, which could deadlock with a reset.
    pub fn traffic<T>(&self, act: impl FnOnce(&mut Traffic) -> T) -> T {
        let mut traffic = self.account.traffic();
        if self.check_for_reset() {
            return act(&mut Traffic::default());
        }
        act(&mut traffic)
    }

    /// Counts a request, and tells whether the rate limit lets it through.
    pub fn passes_rate_limit(&self) -> bool {
        // The data stays locked, so that the limiter never sees the clock step back.
        let admit =
            |data: &Data| self.traffic(|traffic| traffic.rate_limit.admit(data.clock.now()));
        !self.settings().rate_limit || self.read(admit)
    }

    /// If another reset has come since this request began, that one has done the work.
    pub fn reset(&self) -> Result<(), Error> {
        self.account.reset_once_after(self.resets)
    }

    /// Replaces all of the data, or on an error none of it.
    pub fn restore(&self, state: &Seed) -> Result<(), Error> {
        self.write(|data| self.account.load_over(data, state))
    }

    /// For a control that acts on the account as a whole, and so is the same before and after a reset.
    pub fn whole(&self) -> &Arc<Account> {
        &self.account
    }

    /// Call this with the data or the traffic locked, since a reset holds both locks.
    fn check_for_reset(&self) -> bool {
        let was_reset = self.is_outdated();
        if was_reset {
            self.met_reset.store(true, Ordering::Relaxed);
        }
        was_reset
    }

    /// A long wait must not hold up the requests of other accounts on this thread.
    fn lock_data(&self) -> MutexGuard<'_, Data> {
        let data = &self.account.data;
        data.try_lock_for(SHORT_WAIT)
            .unwrap_or_else(|| block_in_place(|| data.lock()))
    }
}
