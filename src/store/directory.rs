//! Which account each token and code belongs to, across the whole server.

use std::sync::{Arc, Weak};

use ahash::HashSet;
use dashmap::DashMap;
use dashmap::mapref::entry::Entry;

use super::account::Account;
use crate::error::{Error, ErrorKind};
use crate::tray::claim::Registrar;
use crate::tray::ids::Secret;

pub const TAKEN: &str = "this token or code belongs to another account";
const ON_LOAN: &str = "another account has borrowed the seed's tokens and codes, and two tests \
    cannot have them at once; delete that account first, give each worker a server of its own, or \
    take them out of the seed";

type Listings = DashMap<Secret, Listing, ahash::RandomState>;

pub struct Directory {
    owned: Listings,
    /// The tokens and codes that the server's seed sets. The default account owns them.
    seeded: HashSet<Secret>,
    /// Those of them that another account has borrowed. They lead there until it is deleted.
    borrowed: Listings,
}

struct Listing {
    account: Weak<Account>,
    /// More than one while an account's old and new data overlap, or its seed pins the secret.
    claims: u32,
}

impl Directory {
    pub fn new(seeded: HashSet<Secret>) -> Self {
        Self {
            owned: Listings::default(),
            seeded,
            borrowed: Listings::default(),
        }
    }

    pub fn find(&self, secret: &str) -> Option<Arc<Account>> {
        if self.is_seeded(secret)
            && let Some(listing) = self.borrowed.get(secret)
        {
            return listing.account.upgrade();
        }
        self.owned.get(secret)?.account.upgrade()
    }

    pub fn is_seeded(&self, secret: &str) -> bool {
        self.seeded.contains(secret)
    }

    pub fn registrar(
        self: &Arc<Self>,
        account: &Weak<Account>,
        borrows: bool,
    ) -> Arc<dyn Registrar> {
        Arc::new(Section {
            directory: self.clone(),
            account: account.clone(),
            borrows,
        })
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.owned.len()
    }
}

/// One account's part of the directory.
struct Section {
    directory: Arc<Directory>,
    account: Weak<Account>,
    borrows: bool,
}

impl Section {
    /// Where this account lists a secret, and what to say if another has listed it there.
    fn place_for(&self, secret: &str) -> (&Listings, &'static str) {
        if self.borrows && self.directory.is_seeded(secret) {
            (&self.directory.borrowed, ON_LOAN)
        } else {
            (&self.directory.owned, TAKEN)
        }
    }
}

impl Registrar for Section {
    fn list(&self, secret: &Secret) -> Result<(), Error> {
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
