//! What a caller may choose about a new account.

use serde::Deserialize;
use utoipa::ToSchema;

use super::account::Settings;
use crate::seed::Seed;

/// The settings of a new account. What is left out follows the server's settings.
#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct NewAccount {
    /// Its master token. It defaults to a random one.
    #[schema(pattern = "^[!-~]{1,1024}$")]
    pub(super) master_token: Option<String>,
    /// Its starting state: a seed document, or the text of one.
    #[schema(value_type = Option<crate::seed::format::Document>, no_recursion)]
    pub(crate) seed: Option<Seed>,
    /// Makes its ids repeatable for a given master token.
    #[schema(maximum = 18446744073709551615_u64)]
    pub(super) id_seed: Option<u64>,
    /// Enforces Tray's rate limit.
    pub(super) rate_limit: Option<bool>,
    /// Makes users test users unless `isTestUser` says otherwise.
    pub(super) test_users_by_default: Option<bool>,
    /// With false, each `triggerUrl` is on Tray's real domain and not on the mock.
    pub(super) local_triggers: Option<bool>,
    /// Makes the tokens and codes of the server's seed act in this account, until it is deleted.
    pub(super) borrow_seeded_tokens: Option<bool>,
    /// Makes the server's master token act in this account on Tray's routes, until it is deleted.
    /// It borrows the seed's tokens and codes too.
    pub(super) borrow_master_token: Option<bool>,
}

impl NewAccount {
    pub(super) fn settings_over(&self, usual: Settings) -> Settings {
        Settings {
            id_seed: self.id_seed.or(usual.id_seed),
            rate_limit: self.rate_limit.unwrap_or(usual.rate_limit),
            test_users_by_default: self
                .test_users_by_default
                .unwrap_or(usual.test_users_by_default),
            local_triggers: self.local_triggers.unwrap_or(usual.local_triggers),
        }
    }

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

    /// With `false`, each `triggerUrl` is on Tray's real domain and not on the mock.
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
}
