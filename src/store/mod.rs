//! The server's accounts, and the way from any token or code to the one that it belongs to.
//!
//! The DashMaps here hold accounts and tokens, not tables. All of an account's data is behind one
//! lock, which makes uniqueness, redeeming a code and the cascade of a delete atomic.

pub mod account;

pub mod deliveries;
mod directory;
pub mod faults;
mod history;
pub mod journal;
mod new_account;
mod rate_limit;
mod savepoint;
pub mod state_file;
pub mod unmatched;
pub mod view;
pub mod waiting_faults;

use std::sync::{Arc, Weak};

use dashmap::DashMap;
use hashlink::LruCache;
use parking_lot::Mutex;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::error::{Error, ErrorKind};
use crate::limits;
use crate::seed::Seed;
use crate::tray::Caller;
use crate::tray::clock::machine_time;
use crate::tray::credentials::{Kind, Rejection};
use crate::tray::ids::{IdSource, Ids, Secret};
use account::{Account, Settings, TestStart};
use directory::{Directory, Loan};
pub use new_account::NewAccount;
use view::{AccountView, Identity};

const TAKEN_OVER: &str =
    "a test run has the server, and the default account is out of reach until that run ends";
const ENDED: &str = "it ended with an earlier test, or its account was deleted";

pub struct Store {
    pub default: Arc<Account>,
    directory: Arc<Directory>,
    /// Owns the other accounts. Requests find theirs through the directory, not here.
    others: DashMap<Secret, (Arc<Account>, OwnedSemaphorePermit)>,
    /// A permit for each account that may still be created.
    room: Arc<Semaphore>,
    /// The account of the test run that has taken over the server, for as long as that account lasts.
    run: Mutex<Weak<Account>>,
    /// The latest tokens and codes that ended with a test or an account, so that a refusal can say what happened.
    ended: Mutex<LruCache<Secret, ()>>,
}

impl Store {
    /// The default account is left empty, for the caller to fill from the seed or a state file.
    pub fn new(master_token: &str, settings: Settings, seed: Seed) -> Result<Self, Error> {
        let directory = Arc::default();
        let loan = Loan::default();
        Ok(Self {
            default: Account::new(&directory, master_token.into(), settings, seed, loan)?,
            directory,
            others: DashMap::new(),
            room: Arc::new(Semaphore::new(limits::ACCOUNTS - 1)),
            run: Mutex::default(),
            ended: Mutex::new(LruCache::new(limits::REMEMBERED)),
        })
    }

    /// The account that a token, a code or a trigger's key belongs to, for a request that begins now.
    pub fn find(&self, secret: &str) -> Option<Arc<AccountView>> {
        let account = self.directory.find(secret)?;
        let is_off_limits = self.is_default(&account) && self.is_taken_over();
        (!is_off_limits).then(|| AccountView::new(account))
    }

    /// Until this account is deleted, nothing on Tray's routes reaches the default one.
    pub fn hand_over_to(&self, run: &Arc<Account>) {
        *self.run.lock() = Arc::downgrade(run);
    }

    pub fn is_taken_over(&self) -> bool {
        !self.is_default(&self.main_account())
    }

    /// Where an app with the server's master token acts: in a run's account, or else the default one.
    pub fn main_account(&self) -> Arc<Account> {
        let run = self.run.lock().upgrade().filter(|run| !run.is_closed());
        run.unwrap_or_else(|| self.default.clone())
    }

    /// As [`Self::find`], but the server's master token means the default account even while it is
    /// borrowed.
    pub fn find_to_control(&self, token: &str) -> Option<Arc<AccountView>> {
        if self.default.is_master_token(token) {
            return Some(self.default_view());
        }
        self.find(token)
    }

    pub fn default_view(&self) -> Arc<AccountView> {
        AccountView::new(self.default.clone())
    }

    /// Why a secret leads to no account.
    pub fn rejection(&self, secret: &str, kind: Kind) -> Rejection {
        let mut rejection = Rejection::unknown(kind);
        if self.is_taken_over() && self.knows(secret) {
            rejection.cause = Some(TAKEN_OVER.into());
        } else if self.ended.lock().contains_key(secret) {
            rejection.cause = Some(ENDED.into());
        }
        rejection
    }

    /// Whether this is a token or a code of any account, live or dead.
    pub fn knows(&self, secret: &str) -> bool {
        self.directory.has(secret)
    }

    /// Whether this token acts in the default account though its user is in other accounts too.
    pub fn is_ambiguous(&self, token: &str, identity: &Identity) -> bool {
        identity.caller != Caller::Master
            && self.is_default(identity.account.whole())
            && self.default.reserves(token)
            && !self.others.is_empty()
    }

    pub fn is_master_token(&self, token: &str) -> bool {
        self.default.is_master_token(token) || self.others.contains_key(token)
    }

    pub fn is_default(&self, account: &Arc<Account>) -> bool {
        Arc::ptr_eq(account, &self.default)
    }

    pub fn create(&self, new: NewAccount) -> Result<Arc<Account>, Error> {
        let server = self.default.setup();
        let settings = new.settings_over(server.settings);
        let chosen = new.master_token.as_deref().map(Secret::from);
        let master_token = chosen.unwrap_or_else(|| Ids::random().secret::<32>());
        let borrows_master = new.borrow_master_token == Some(true);
        let borrows_seeded = borrows_master || new.borrow_seeded_tokens == Some(true);
        let mut loan = Loan::default();
        if borrows_master {
            loan.master_token = Some(self.default.master_token.clone());
        }
        if borrows_seeded {
            loan.seeded.extend(server.seed.pinned_secrets().cloned());
        }
        let seed = match new.seed {
            Some(seed) => seed,
            None if borrows_seeded => server.seed.clone(),
            None => {
                let ids = IdSource::new(settings.id_seed, &master_token).for_replaced_tokens();
                server.seed.with_other_tokens(ids)
            }
        };
        if self.default.reserves(&master_token) {
            return Err(Error::new(ErrorKind::TokenTaken, directory::TAKEN));
        }
        let account = Account::new(&self.directory, master_token.clone(), settings, seed, loan)?;
        account.reset()?;
        self.note_test_start(&account);

        let Ok(permit) = self.room.clone().try_acquire_owned() else {
            account.close();
            let message = format!(
                "the server is at the limit of {} accounts; free one with DELETE /_mock/account, \
                 or all with DELETE /_mock/accounts",
                limits::ACCOUNTS
            );
            return Err(Error::new(ErrorKind::LimitReached, message));
        };
        self.others.insert(master_token, (account.clone(), permit));
        Ok(account)
    }

    /// A test that was cut off may have left its savepoint open, so this closes that first.
    pub fn open_savepoint(&self, account: &Account, test: NewAccount) -> Result<(), Error> {
        self.close_savepoint(account);
        account.open_savepoint(test)?;
        self.note_test_start(account);
        Ok(())
    }

    pub fn close_savepoint(&self, account: &Account) {
        if let Some(test) = account.close_savepoint() {
            let live = test.credentials.live_secrets();
            account.read(|data| self.note_ended(live.filter(|one| !data.credentials.is_live(one))));
        }
    }

    fn note_ended<'a>(&self, secrets: impl Iterator<Item = &'a Secret>) {
        let mut ended = self.ended.lock();
        for secret in secrets.take(limits::REMEMBERED) {
            ended.insert(secret.clone(), ());
        }
    }

    fn note_test_start(&self, account: &Account) {
        let main_requests = self.main_account().traffic().journal.recorded();
        let time = machine_time();
        *account.test_start.lock() = TestStart {
            time,
            main_requests,
        };
    }

    pub fn delete_all_but_default(&self) -> Result<(), Error> {
        let others: Vec<_> = self.others.iter().map(|entry| entry.0.clone()).collect();
        others.iter().try_for_each(|account| self.delete(account))
    }

    pub fn delete(&self, account: &Arc<Account>) -> Result<(), Error> {
        if self.is_default(account) {
            let message = "the default account cannot be deleted; reset it instead";
            return Err(Error::new(ErrorKind::DefaultAccount, message));
        }
        // After an earlier delete, the same master token may name a newer account.
        self.others
            .remove_if(&account.master_token, |_, (current, _)| {
                Arc::ptr_eq(current, account)
            });
        account.read(|data| self.note_ended(data.credentials.live_secrets()));
        self.note_ended([&account.master_token].into_iter());
        account.close();
        Ok(())
    }
}

#[cfg(test)]
impl Store {
    pub fn for_tests(master_token: &str) -> Self {
        Self::new(master_token, Settings::default(), Seed::default()).unwrap()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn deleting_an_account_frees_all_that_it_held() {
        let store = Store::for_tests("token");
        let seed = Seed::parse(Seed::EXAMPLE).unwrap();
        let account = store.create(NewAccount::new().seed(seed)).unwrap();
        account.write(|data| {
            let user = data.users.iter().next().unwrap().id.clone();
            let code = data.issue(Kind::Code, &user).unwrap();
            data.redeem_code(&code).unwrap();
            data.issue(Kind::Token, &user).unwrap();
        });
        assert_eq!(store.directory.len(), 6);

        store.delete(&account).unwrap();
        assert_eq!(store.directory.len(), 1);
        assert_eq!(Arc::strong_count(&account), 1);
    }
}
