//! Which account each token and code belongs to, across the whole server.

use std::sync::{Arc, Weak};

use dashmap::DashMap;
use dashmap::mapref::entry::Entry;

use crate::tray::Account;
use crate::tray::ids::Secret;
use crate::{Error, ErrorKind};

#[derive(Default)]
pub struct Directory(DashMap<Secret, Listing, ahash::RandomState>);

struct Listing {
    account: Weak<Account>,
    /// More than one while an account's old and new data overlap, or its seed pins the secret.
    claims: u32,
}

impl Directory {
    pub fn find(&self, secret: &str) -> Option<Arc<Account>> {
        self.0.get(secret)?.account.upgrade()
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.0.len()
    }
}

/// Lists secrets for one account.
#[derive(Clone)]
pub struct Registrar {
    directory: Arc<Directory>,
    account: Weak<Account>,
}

impl Registrar {
    pub fn new(directory: &Arc<Directory>, account: &Weak<Account>) -> Self {
        let (directory, account) = (directory.clone(), account.clone());
        Self { directory, account }
    }

    pub fn claim(&self, secret: &Secret) -> Result<Claim, Error> {
        let mut listing = (self.directory.0.entry(secret.clone())).or_insert_with(|| Listing {
            account: self.account.clone(),
            claims: 0,
        });
        if !listing.account.ptr_eq(&self.account) {
            let message = format!(
                "the token or code {:?} belongs to another account",
                &**secret
            );
            return Err(Error::new(ErrorKind::TokenTaken, message));
        }
        listing.claims += 1;
        let (secret, directory) = (secret.clone(), self.directory.clone());
        Ok(Claim { secret, directory })
    }
}

/// Keeps a secret listed until it is dropped, so no reset, delete or failed import can leak one.
pub struct Claim {
    pub secret: Secret,
    directory: Arc<Directory>,
}

impl Drop for Claim {
    fn drop(&mut self) {
        if let Entry::Occupied(mut listing) = self.directory.0.entry(self.secret.clone()) {
            listing.get_mut().claims -= 1;
            if listing.get().claims == 0 {
                listing.remove();
            }
        }
    }
}
