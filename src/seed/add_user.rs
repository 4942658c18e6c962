//! Adds one user, as a seed describes them, to an account that is in use.

use std::sync::Arc;

use super::format::SeedUser;
use super::mistake::{Mistake, each, unique_secret, unused_id};
use super::{load, read};
use crate::error::Error;
use crate::tray::Data;
use crate::tray::credentials::Kind;
use crate::tray::users::User;

/// Adds all that the user owns, or nothing. Also returns warnings about how the text was read.
pub fn add_user(data: &mut Data, body: &[u8]) -> Result<(Arc<User>, Vec<String>), Error> {
    read::part(body, |seed| add(&seed, data))
}

/// Loads the user into scratch data first. Undoing a half-added user would leave dead tokens behind.
fn add(seed: &SeedUser, data: &mut Data) -> Result<Arc<User>, Mistake> {
    let mut scratch = Data::scratch();
    scratch.clock = data.clock;
    scratch.services = data.services.clone();
    scratch.solutions = data.solutions.clone();
    load::owner(seed, &mut Default::default(), &mut scratch)?;
    data.credentials.expire(data.clock.now());
    // The user's own ids need no check here, since they are the first thing that loading refuses.
    each("authentications", &seed.authentications, |item| {
        unused_id(&data.authentications, &item.id)
    })?;
    each("solutionInstances", &seed.solution_instances, |item| {
        unused_id(&data.instances, &item.id)
    })?;
    // The claims keep another account from taking one of the user's tokens or codes while they load.
    let mut claims = Vec::new();
    load::each_secret(seed, |key, secret, _, _| {
        unique_secret(key, data.credentials.is_live(secret))?;
        claims.push(data.credentials.claim(secret)?);
        Ok(())
    })?;

    let mut seen = load::Seen::default();
    let id = load::owner(seed, &mut seen, data)?;
    load::add_instances(seen, data);
    if seed.access_tokens.is_empty() {
        data.issue(Kind::Token, &id)?;
    }
    Ok(data.user(&id)?.clone())
}
