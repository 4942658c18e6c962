//! Adds one user, as a seed describes them, to an account that is in use.

use std::sync::Arc;

use super::format::SeedUser;
use super::mistake::{Mistake, each, under, unique, unique_secret};
use super::{load, read};
use crate::error::Error;
use crate::tray::Data;
use crate::tray::claim::Claim;
use crate::tray::ids::Secret;
use crate::tray::users::User;

/// Adds all that the user owns, or nothing. Also returns warnings about how the text was read.
pub fn add_user(data: &mut Data, body: &[u8]) -> Result<(Arc<User>, Vec<String>), Error> {
    read::part(body, |seed| add(&seed, data))
}

/// Loads the user into scratch data first. Undoing a half-added user would leave dead tokens behind.
fn add(seed: &SeedUser, data: &mut Data) -> Result<Arc<User>, Mistake> {
    load::owner(seed, &mut Default::default(), &mut same_catalogue(data))?;
    data.credentials.expire(data.clock.now());
    refuse_taken_ids(seed, data)?;
    let _held = claim_secrets(seed, |key, secret| {
        unique_secret(key, data.credentials.is_live(secret))?;
        data.credentials.claim(secret).map_err(under(key))
    })?;

    let (id, drafts) = load::owner(seed, &mut Default::default(), data)?;
    load::add_in_order(drafts, data);
    if seed.access_tokens.is_empty() {
        data.issue_token(&id)?;
    }
    Ok(data.user(&id)?.clone())
}

fn same_catalogue(data: &Data) -> Data {
    let mut scratch = Data::scratch();
    scratch.clock = data.clock;
    for service in data.services.iter() {
        scratch.services.put(service.clone());
    }
    for solution in data.solutions.iter() {
        scratch.solutions.put(solution.clone());
    }
    scratch
}

/// A clash of the user's own ids needs no check here, since it is the first thing that loading
/// refuses.
fn refuse_taken_ids(seed: &SeedUser, data: &Data) -> Result<(), Mistake> {
    each("authentications", &seed.authentications, |authentication| {
        unique(
            "id",
            &authentication.id,
            data.authentications.get(&authentication.id).is_some(),
        )
    })?;
    each("solutionInstances", &seed.solution_instances, |instance| {
        unique(
            "id",
            &instance.id,
            data.instances.get(&instance.id).is_some(),
        )
    })
}

/// The claims keep another account from taking one of the user's tokens or codes while they load.
pub(super) fn claim_secrets(
    seed: &SeedUser,
    claim: impl Fn(&'static str, &Secret) -> Result<Claim, Mistake>,
) -> Result<Vec<Claim>, Mistake> {
    let mut claims = Vec::new();
    let mut hold = |key, secret: &Secret| {
        claims.push(claim(key, secret)?);
        Ok(())
    };
    each("accessTokens", &seed.access_tokens, |token| {
        hold("token", &token.token)
    })?;
    each("authorizationCodes", &seed.authorization_codes, |code| {
        hold("code", &code.code)
    })?;
    Ok(claims)
}
