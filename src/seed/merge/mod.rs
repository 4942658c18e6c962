//! Merges a seed into an account that is in use. It removes nothing, so whatever the API made keeps
//! all that it refers to.

mod pairing;
#[cfg(test)]
mod tests;

use serde::Serialize;

use super::add_user::{claim_secrets, refuse_taken_ids};
use super::format::{Document, SeedUser};
use super::load_catalogue::{DEFAULT_ENVIRONMENT, checked, completed};
use super::mistake::{Mistake, each, under, unique};
use super::stored::converted;
use super::{catalogue, connectors, export, load};
use crate::limits;
use crate::tray::catalogue::{Environment, Service};
use crate::tray::claim::Claim;
use crate::tray::credentials::Kind;
use crate::tray::ids::UserId;
use crate::tray::versions::name_workflows;
use crate::tray::{Caller, Data};

/// Returns a phrase for each change. The seed is valid by itself, so only a clash with the account
/// or the server can refuse it, and those are all found before the first change.
pub fn merge(seed: &Document, data: &mut Data) -> Result<Vec<String>, Mistake> {
    let services = joined_services(seed, data)?;
    let _held = refuse_clashes(seed, data)?;

    let mut changes = Vec::new();
    merge_services(services, data, &mut changes);
    merge_solutions(seed, data, &mut changes)?;
    merge_connectors(seed, data, &mut changes);
    let known = pairing::authentications(seed, data);
    for (listed, known) in seed.authentications.iter().zip(known) {
        if known.is_none() {
            load::authentication(listed, &Caller::Master, data)?;
            changes.push(format!("added the authentication {:?}", listed.name));
        }
    }
    merge_users(seed, data, &mut changes)?;
    Ok(changes)
}

/// Names the services, solutions and users that a merge would add.
pub fn lacking(seed: &Document, data: &Data) -> Vec<String> {
    let mut names = Vec::new();
    for (service, known) in seed.services.iter().zip(pairing::services(seed, data)) {
        if known.is_none() {
            names.push(format!("the service {:?}", service.name));
        }
    }
    for (solution, known) in seed.solutions.iter().zip(pairing::solutions(seed, data)) {
        if known.is_none() {
            names.push(format!("the solution {:?}", solution.title));
        }
    }
    for user in &seed.users {
        if pairing::user(user, data).is_none() {
            names.push(format!("the user {:?}", user.external_user_id));
        }
    }
    names
}

/// The seed's services, with the ids that the account has for them. An environment that the seed no
/// longer lists stays, since an authentication may be for it.
fn joined_services(seed: &Document, data: &Data) -> Result<Vec<Service>, Mistake> {
    let mut services: Vec<Service> = converted(seed.services.clone());
    for (index, known) in pairing::services(seed, data).into_iter().enumerate() {
        let Some(old) = known.and_then(|id| data.services.get(&id)) else {
            continue;
        };
        let service = &mut services[index];
        service.id = old.id.clone();
        join_environments(&mut service.environments, &old.environments);
        if service.environments.len() > limits::PARTS {
            let cause = format!(
                "with those that the account has, its environments are over the limit of {}",
                limits::PARTS
            );
            return Err(Mistake::new(cause).in_item("services", index));
        }
    }
    Ok(services)
}

fn join_environments(listed: &mut Vec<Environment>, old: &[Environment]) {
    if listed.is_empty() {
        listed.push(Environment {
            title: DEFAULT_ENVIRONMENT.into(),
            ..Environment::default()
        });
    }
    let known = pairing::pair(
        listed.iter().map(|item| (&item.id, &item.title)),
        old.iter().map(|item| (&item.id, &item.title)),
    );
    for (environment, known) in listed.iter_mut().zip(&known) {
        if let Some(id) = known {
            environment.id = id.clone();
        }
    }
    let unlisted = old
        .iter()
        .filter(|old| !known.contains(&Some(old.id.clone())));
    listed.extend(unlisted.cloned());
}

fn refuse_clashes(seed: &Document, data: &Data) -> Result<Vec<Claim>, Mistake> {
    each("authentications", &seed.authentications, |listed| {
        let found = data.authentications.get(&listed.id);
        let is_a_users = found.is_some_and(|found| found.owner != Caller::Master);
        unique("id", &listed.id, is_a_users)
    })?;
    let mut claims = Vec::new();
    each("users", &seed.users, |user| {
        if pairing::user(user, data).is_none() {
            refuse_taken_ids(user, data)?;
        }
        claims.extend(claim_secrets(user, |key, secret| {
            data.credentials.claim(secret).map_err(under(key))
        })?);
        Ok(())
    })?;
    Ok(claims)
}

fn merge_services(services: Vec<Service>, data: &mut Data, changes: &mut Vec<String>) {
    for mut service in services {
        if service.id.is_empty() {
            service.id = data.services.fresh_id(&mut data.ids);
        }
        let service = completed(service, &mut data.ids);
        let written = |service: &Service| catalogue::Service::from(service.clone());
        let verb = match data.services.get(&service.id) {
            Some(old) if is_same(&written(old), &written(&service)) => continue,
            Some(_) => "changed",
            None => "added",
        };
        changes.push(format!("{verb} the service {:?}", service.name));
        data.put_service(service);
    }
}

fn merge_solutions(
    seed: &Document,
    data: &mut Data,
    changes: &mut Vec<String>,
) -> Result<(), Mistake> {
    for (listed, known) in seed.solutions.iter().zip(pairing::solutions(seed, data)) {
        let mut solution = checked(listed, data)?;
        let mut verb = "added";
        if let Some(old) = known.and_then(|id| data.solutions.get(&id)) {
            solution.id = old.id.clone();
            name_workflows(&mut solution, Some(old), &mut data.ids);
            if is_same(&export::solution(old), &export::solution(&solution)) {
                continue;
            }
            verb = "published a new version of";
        }
        changes.push(format!("{verb} the solution {:?}", solution.title));
        data.publish(solution);
    }
    Ok(())
}

fn merge_connectors(seed: &Document, data: &mut Data, changes: &mut Vec<String>) {
    let has_section = |name| seed.sections.iter().any(|section| section == name);
    let old: Vec<connectors::ConnectorResponse> = converted(data.connectors.clone());
    if has_section("connectors") && !is_same(&old, &seed.connectors) {
        data.connectors = converted(seed.connectors.clone());
        changes.push("replaced the connectors".into());
    }
    let old: Vec<connectors::ConnectorVersion> = converted(data.connector_versions.clone());
    if has_section("connectorVersions") && !is_same(&old, &seed.connector_versions) {
        data.connector_versions = converted(seed.connector_versions.clone());
        changes.push("replaced the connectorVersions".into());
    }
}

fn merge_users(seed: &Document, data: &mut Data, changes: &mut Vec<String>) -> Result<(), Mistake> {
    // The seed says whose its tokens are, so each leaves whoever has it now.
    let now = data.clock.now();
    for token in seed.users.iter().flat_map(|user| &user.access_tokens) {
        data.credentials.spend(&token.token, now);
    }
    let mut renewed = 0;
    let mut instances = Vec::new();
    let mut instance_ids = Default::default();
    for user in &seed.users {
        if let Some(id) = pairing::user(user, data) {
            renew_tokens(user, &id, data)?;
            renewed += user.access_tokens.len();
            continue;
        }
        for code in &user.authorization_codes {
            data.credentials.spend(&code.code, now);
        }
        instances.extend(load::owner(user, &mut instance_ids, data)?.1);
        changes.push(format!("added the user {:?}", user.external_user_id));
    }
    load::add_in_order(instances, data);
    match renewed {
        0 => {}
        1 => changes.push("renewed 1 token".into()),
        _ => changes.push(format!("renewed {renewed} tokens")),
    }
    Ok(())
}

fn renew_tokens(user: &SeedUser, id: &UserId, data: &mut Data) -> Result<(), Mistake> {
    let usual_end = data.clock.now() + Kind::Token.lifetime();
    for listed in &user.access_tokens {
        let expires = listed.expires_at.unwrap_or(usual_end);
        data.credentials
            .add(&listed.token, Kind::Token, id, expires)?;
    }
    Ok(())
}

/// Whether two things read the same in a state file.
fn is_same<T: Serialize>(old: &T, new: &T) -> bool {
    serde_json::to_vec(old).ok() == serde_json::to_vec(new).ok()
}
