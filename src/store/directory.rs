//! Which account each token and code belongs to, across the whole server.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Weak};

use ahash::HashSet;
use dashmap::DashMap;
use dashmap::mapref::entry::Entry;

use super::account::Account;
use crate::error::{Error, ErrorKind};
use crate::tray::claim::Registrar;
use crate::tray::ids::Secret;

pub const TAKEN: &str = "this token or code belongs to another account";
const MASTER_ON_LOAN: &str = "another account has borrowed the server's master token, and two tests \
    cannot have it at once; run the tests one at a time (pytest without -n, Playwright with \
    `workers: 1`, Vitest with `fileParallelism: false` and no `concurrent`, Jest with --runInBand), \
    or give each worker a server of its own. If a killed test left that account behind, send \
    DELETE /_mock/accounts";
const SEEDED_ON_LOAN: &str = "another account has borrowed the seed's tokens and codes, and two tests \
    cannot have them at once; delete that account first, give each worker a server of its own, or \
    take them out of the seed. If a killed test left that account behind, send DELETE /_mock/accounts";

type Listings = DashMap<Secret, Listing, ahash::RandomState>;

#[derive(Default)]
pub struct Directory {
    owned: Listings,
    /// The default account's secrets that another account has borrowed. They lead there until it is
    /// deleted.
    borrowed: Listings,
    /// A bit for each length that a secret has had. It spares most words of a request a look-up.
    lengths: AtomicU64,
}

/// What an account borrows from the default account.
#[derive(Default)]
pub struct Loan {
    pub master_token: Option<Secret>,
    /// The tokens and codes that the server's seed set when the account was made.
    pub seeded: HashSet<Secret>,
}

struct Listing {
    account: Weak<Account>,
    /// More than one while an account's old and new data overlap, or its seed pins the secret.
    claims: u32,
}

impl Directory {
    pub fn find(&self, secret: &str) -> Option<Arc<Account>> {
        let listing = self.borrowed.get(secret);
        listing
            .or_else(|| self.owned.get(secret))?
            .account
            .upgrade()
    }

    pub fn has(&self, secret: &str) -> bool {
        self.lengths.load(Ordering::Relaxed) & length_bit(secret) != 0
            && (self.owned.contains_key(secret) || self.borrowed.contains_key(secret))
    }

    pub fn registrar(self: &Arc<Self>, account: &Weak<Account>, loan: Loan) -> Arc<dyn Registrar> {
        Arc::new(Section {
            directory: self.clone(),
            account: account.clone(),
            loan,
        })
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.owned.len()
    }
}

fn length_bit(secret: &str) -> u64 {
    1 << (secret.len() % 64)
}

/// One account's part of the directory.
struct Section {
    directory: Arc<Directory>,
    account: Weak<Account>,
    loan: Loan,
}

impl Section {
    /// Where this account lists a secret, and what to say if another has listed it there.
    fn place_for(&self, secret: &str) -> (&Listings, &'static str) {
        let directory = &self.directory;
        if self.loan.master_token.as_deref() == Some(secret) {
            (&directory.borrowed, MASTER_ON_LOAN)
        } else if self.loan.seeded.contains(secret) {
            (&directory.borrowed, SEEDED_ON_LOAN)
        } else {
            (&directory.owned, TAKEN)
        }
    }
}

impl Registrar for Section {
    fn list(&self, secret: &Secret) -> Result<(), Error> {
        self.directory
            .lengths
            .fetch_or(length_bit(secret), Ordering::Relaxed);
        let (listings, refusal) = self.place_for(secret);
        let mut listing = listings.entry(secret.clone()).or_insert_with(|| Listing {
            account: self.account.clone(),
            claims: 0,
        });
        if !listing.account.ptr_eq(&self.account) {
            return Err(Error::new(ErrorKind::TokenTaken, refusal));
        }
        listing.claims += 1;
        Ok(())
    }

    fn unlist(&self, secret: &Secret) {
        let (listings, _) = self.place_for(secret);
        if let Entry::Occupied(mut listing) = listings.entry(secret.clone()) {
            listing.get_mut().claims -= 1;
            if listing.get().claims == 0 {
                listing.remove();
            }
        }
    }
}
