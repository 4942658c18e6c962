//! Which account each token and code belongs to, across the whole server.

use std::sync::{Arc, Weak};

use dashmap::DashMap;
use dashmap::mapref::entry::Entry;

use super::account::Account;
use crate::error::{Error, ErrorKind};
use crate::tray::claim::Registrar;
use crate::tray::ids::Secret;

#[derive(Default)]
pub struct Directory {
    listings: DashMap<Secret, Listing, ahash::RandomState>,
}

struct Listing {
    account: Weak<Account>,
    /// More than one while an account's old and new data overlap, or its seed pins the secret.
    claims: u32,
}

impl Directory {
    pub fn find(&self, secret: &str) -> Option<Arc<Account>> {
        self.listings.get(secret)?.account.upgrade()
    }

    pub fn registrar(self: &Arc<Self>, account: &Weak<Account>) -> Arc<dyn Registrar> {
        let directory = self.clone();
        let account = account.clone();
        Arc::new(Section { directory, account })
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.listings.len()
    }
}

/// One account's part of the directory.
struct Section {
    directory: Arc<Directory>,
    account: Weak<Account>,
}

impl Registrar for Section {
    fn list(&self, secret: &Secret) -> Result<(), Error> {
        let mut listing = self
            .directory
            .listings
            .entry(secret.clone())
            .or_insert_with(|| Listing {
                account: self.account.clone(),
                claims: 0,
            });
        if !listing.account.ptr_eq(&self.account) {
            let message = "this token or code belongs to another account";
            return Err(Error::new(ErrorKind::TokenTaken, message));
        }
        listing.claims += 1;
        Ok(())
    }

    fn unlist(&self, secret: &Secret) {
        if let Entry::Occupied(mut listing) = self.directory.listings.entry(secret.clone()) {
            listing.get_mut().claims -= 1;
            if listing.get().claims == 0 {
                listing.remove();
            }
        }
    }
}
