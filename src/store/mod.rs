//! The server's accounts, and the way from any token or code to the one that it belongs to.
//!
//! The DashMaps here hold accounts and tokens, not tables. All of an account's data is behind one
//! lock, which makes uniqueness, redeeming a code and the cascade of a delete atomic.

pub mod account;
pub mod clock;
pub mod deliveries;
mod directory;
pub mod faults;
pub mod journal;
mod rate_limit;
pub mod state_file;
pub mod unmatched;
pub mod view;

use std::sync::Arc;

use dashmap::DashMap;
use serde::Deserialize;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use utoipa::ToSchema;

use crate::error::{Error, ErrorKind};
use crate::limits;
use crate::seed::Seed;
use crate::tray::ids::{IdSource, Ids, Secret};
use account::{Account, Settings};
use directory::{Borrows, Directory};
use view::AccountView;

/// The settings of a new account. What is left out follows the server's settings.
#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct NewAccount {
    /// Its master token. It defaults to a random one.
    #[schema(pattern = "^[!-~]{1,1024}$")]
    master_token: Option<String>,
    /// Its starting state: a seed document, or the text of one.
    #[schema(value_type = Option<crate::seed::format::Document>, no_recursion)]
    pub(crate) seed: Option<Seed>,
    /// Makes its ids repeatable for a given master token.
    #[schema(maximum = 18446744073709551615_u64)]
    id_seed: Option<u64>,
    /// Enforces Tray's rate limit.
    rate_limit: Option<bool>,
    /// Makes users test users unless `isTestUser` says otherwise.
    test_users_by_default: Option<bool>,
    /// Makes each `triggerUrl` point at the mock.
    local_triggers: Option<bool>,
    /// Makes the tokens and codes of the server's seed act in this account, until it is deleted.
    borrow_seeded_tokens: Option<bool>,
    /// Makes the server's master token act in this account on Tray's routes, until it is deleted.
    /// It borrows the seed's tokens and codes too.
    borrow_master_token: Option<bool>,
}

impl NewAccount {
    /// An account like the default one, with a random master token.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the master token.
    pub fn master_token(mut self, token: impl Into<String>) -> Self {
        self.master_token = Some(token.into());
        self
    }

    /// Starts from this seed, and returns to it on a reset.
    pub fn seed(mut self, seed: Seed) -> Self {
        self.seed = Some(seed);
        self
    }

    /// Makes ids repeatable. They depend on the master token too, so choose that as well.
    pub fn id_seed(mut self, number: u64) -> Self {
        self.id_seed = Some(number);
        self
    }

    /// Enforces Tray's rate limit, or not.
    pub fn rate_limit(mut self, on: bool) -> Self {
        self.rate_limit = Some(on);
        self
    }

    /// Chooses what an omitted `isTestUser` means.
    pub fn test_users_by_default(mut self, on: bool) -> Self {
        self.test_users_by_default = Some(on);
        self
    }

    /// Makes each `triggerUrl` point at the mock, or not.
    pub fn local_triggers(mut self, on: bool) -> Self {
        self.local_triggers = Some(on);
        self
    }

    /// Makes the tokens and codes of the server's seed act in this account, until it is deleted.
    /// One account at a time can borrow them. In any other, seeded users get tokens of their own.
    pub fn borrow_seeded_tokens(mut self, on: bool) -> Self {
        self.borrow_seeded_tokens = Some(on);
        self
    }

    /// Makes the server's master token act in this account on Tray's routes, until it is deleted.
    /// That is for an app whose token is fixed. It borrows the seed's tokens and codes too, and one
    /// account at a time can do so.
    pub fn borrow_master_token(mut self, on: bool) -> Self {
        self.borrow_master_token = Some(on);
        self
    }

    fn borrows(&self) -> Borrows {
        match (self.borrow_master_token, self.borrow_seeded_tokens) {
            (Some(true), _) => Borrows::MasterAndSeededTokens,
            (_, Some(true)) => Borrows::SeededTokens,
            _ => Borrows::Nothing,
        }
    }
}

pub struct Store {
    pub default: Arc<Account>,
    directory: Arc<Directory>,
    /// Owns the other accounts. Requests find theirs through the directory, not here.
    others: DashMap<Secret, (Arc<Account>, OwnedSemaphorePermit)>,
    /// A permit for each account that may still be created.
    room: Arc<Semaphore>,
}

impl Store {
    /// The default account is left empty, for the caller to fill from the seed or a state file.
    pub fn new(master_token: &str, settings: Settings) -> Result<Self, Error> {
        let seeded = settings.seed.pinned_secrets().cloned().collect();
        let directory = Arc::new(Directory::new(master_token.into(), seeded));
        Ok(Self {
            default: Account::new(&directory, master_token.into(), settings)?,
            directory,
            others: DashMap::new(),
            room: Arc::new(Semaphore::new(limits::ACCOUNTS - 1)),
        })
    }

    /// The account that a token, a code or a trigger's key belongs to, for a request that begins now.
    pub fn find(&self, secret: &str) -> Option<Arc<AccountView>> {
        self.directory.find(secret).map(AccountView::new)
    }

    /// As [`Self::find`], but the server's master token means the default account even while it is
    /// borrowed.
    pub fn find_to_control(&self, token: &str) -> Option<Arc<AccountView>> {
        if token == &*self.default.master_token {
            return Some(AccountView::new(self.default.clone()));
        }
        self.find(token)
    }

    /// Whether any account has this token or code, live or dead.
    pub fn knows(&self, secret: &str) -> bool {
        self.directory.find(secret).is_some()
    }

    /// Whether this token acts in the default account though its user is in other accounts too.
    pub fn is_ambiguous(&self, token: &str, account: &AccountView) -> bool {
        self.directory.is_seeded(token) && account.is_default(self) && !self.others.is_empty()
    }

    pub fn is_default(&self, account: &Arc<Account>) -> bool {
        Arc::ptr_eq(account, &self.default)
    }

    pub fn create(&self, new: NewAccount) -> Result<Arc<Account>, Error> {
        let server = &self.default.settings;
        let chosen = new.master_token.as_deref().map(Secret::from);
        let master_token = chosen.unwrap_or_else(|| Ids::random().secret::<32>());
        let id_seed = new.id_seed.or(server.id_seed);
        let borrows = new.borrows();
        let seed = match new.seed {
            Some(seed) => seed,
            None if borrows != Borrows::Nothing => server.seed.clone(),
            None => {
                let ids = IdSource::new(id_seed, &master_token).for_replaced_tokens();
                server.seed.with_other_tokens(ids)
            }
        };
        let settings = Settings {
            seed,
            id_seed,
            borrows,
            rate_limit: new.rate_limit.unwrap_or(server.rate_limit),
            test_users_by_default: new
                .test_users_by_default
                .unwrap_or(server.test_users_by_default),
            local_triggers: new.local_triggers.unwrap_or(server.local_triggers),
        };
        if self.directory.can_lend(&master_token) {
            return Err(Error::new(ErrorKind::TokenTaken, directory::TAKEN));
        }
        let account = Account::new(&self.directory, master_token.clone(), settings)?;
        account.reset()?;

        let Ok(permit) = self.room.clone().try_acquire_owned() else {
            let message = format!(
                "the server is at the limit of {} accounts; free one with DELETE /_mock/account",
                limits::ACCOUNTS
            );
            return Err(Error::new(ErrorKind::LimitReached, message));
        };
        self.others.insert(master_token, (account.clone(), permit));
        Ok(account)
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
        account.close();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn deleting_an_account_frees_all_that_it_held() {
        let store = Store::new("token", Settings::default()).unwrap();
        let seed = Seed::parse(Seed::EXAMPLE).unwrap();
        let account = store.create(NewAccount::new().seed(seed)).unwrap();
        account.write(|data| {
            let user = data.users.iter().next().unwrap().id.clone();
            let code = data.issue_code(&user).unwrap();
            data.redeem_code(&code.0).unwrap();
            data.issue_token(&user).unwrap();
        });
        assert_eq!(store.directory.len(), 6);

        store.delete(&account).unwrap();
        assert_eq!(store.directory.len(), 1);
        assert_eq!(Arc::strong_count(&account), 1);
    }
}
