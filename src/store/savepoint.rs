//! A test's savepoint. The app keeps one account and one token for a whole run, and each test is undone
//! in it, as a database transaction is rolled back.

use std::mem::{replace, take};
use std::sync::Arc;

use super::NewAccount;
use super::account::{Account, Setup, Traffic, check_master_token};
use crate::error::Error;
use crate::seed::merge::Memory;
use crate::tray::Data;
use crate::tray::ids::{IdSource, Ids};

/// The account as it was before the test.
pub struct Savepoint {
    pub data: Data,
    pub memory: Option<Arc<Memory>>,
    traffic: Traffic,
    setup: Arc<Setup>,
}

impl Account {
    /// The test finds the account's data and faults, and an empty history. With a seed or a master token
    /// of its own, it starts from the seed instead.
    pub(super) fn open_savepoint(&self, test: NewAccount) -> Result<(), Error> {
        let _loading = self.loading.lock();
        if self.is_closed() {
            return Err(Error::account_deleted());
        }
        let starts_afresh = test.seed.is_some() || test.master_token.is_some();
        let has_own_ids = test.id_seed.is_some();
        let outer = self.setup();
        let mut setup = Setup::clone(&outer);
        setup.settings = test.settings_over(outer.settings);
        setup.seed = test.seed.unwrap_or(setup.seed);
        if let Some(token) = test.master_token {
            setup.token = token.as_str().into();
            check_master_token(&setup.token)?;
        }
        if starts_afresh || has_own_ids {
            setup.id_source = IdSource::new(setup.settings.id_seed, &setup.token);
        }
        let (setup, fresh) = if starts_afresh {
            let setup = self.reserved_for(setup)?;
            let fresh = self.seeded(&setup)?;
            (setup, Some(fresh))
        } else {
            (Arc::new(setup), None)
        };

        self.write(|data| {
            let mut fresh = fresh.unwrap_or_else(|| data.clone());
            fresh.test_users_by_default = setup.settings.test_users_by_default;
            if has_own_ids {
                fresh.ids = setup.id_source.for_requests(0);
            } else if setup.settings.id_seed.is_none() {
                // Otherwise each test would mint the tokens of the last, and a stale one would work.
                fresh.ids = Ids::random();
            }
            let mut savepoint = self.savepoint.lock();
            let mut traffic = self.traffic();
            let outer_traffic = take(&mut *traffic);
            traffic.faults = outer_traffic.faults.inherited();
            traffic.region = outer_traffic.region;
            *self.setup.write() = setup;
            *savepoint = Some(Box::new(Savepoint {
                data: replace(data, fresh),
                memory: self.memory.lock().clone(),
                traffic: outer_traffic,
                setup: outer,
            }));
        });
        Ok(())
    }

    /// Puts all back, as one step like a reset. Returns the test's data, if a savepoint was open.
    pub(super) fn close_savepoint(&self) -> Option<Data> {
        let _loading = self.loading.lock();
        self.write(|data| {
            let mut saved = self.savepoint.lock().take()?;
            self.start_over(data, &mut saved.data, saved.traffic);
            *self.setup.write() = saved.setup;
            *self.memory.lock() = saved.memory;
            Some(saved.data)
        })
    }
}
