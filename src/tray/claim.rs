//! A token or code belongs to one account on the whole server. A `Claim` reserves it there, so that
//! the rules need to know nothing of other accounts.

use std::sync::Arc;

use super::ids::Secret;
use crate::error::Error;

/// Lists secrets for one account.
pub trait Registrar: Send + Sync {
    /// Fails if another account has the secret.
    fn list(&self, secret: &Secret) -> Result<(), Error>;
    fn unlist(&self, secret: &Secret);
}

/// Keeps a secret listed until it is dropped, so no reset, delete or failed import can leak one.
pub struct Claim {
    pub secret: Secret,
    registrar: Arc<dyn Registrar>,
}

impl Claim {
    pub fn new(registrar: &Arc<dyn Registrar>, secret: &Secret) -> Result<Self, Error> {
        registrar.list(secret)?;
        let secret = secret.clone();
        let registrar = registrar.clone();
        Ok(Self { secret, registrar })
    }
}

impl Clone for Claim {
    fn clone(&self) -> Self {
        Self::new(&self.registrar, &self.secret)
            .expect("this claim keeps other accounts from the secret")
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.registrar.unlist(&self.secret);
    }
}

/// For data that no request can reach.
pub struct Unlisted;

impl Registrar for Unlisted {
    fn list(&self, _: &Secret) -> Result<(), Error> {
        Ok(())
    }

    fn unlist(&self, _: &Secret) {}
}
