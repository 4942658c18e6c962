//! Users and what they own, as plain values for a test to assert on.

use std::collections::BTreeMap;

use crate::tray::credentials::Kind;
use crate::tray::triggers::UrlForm;
use crate::tray::{Caller, Data, authentications, instances, json, users};

/// An end user, as they were when you asked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct User {
    /// Tray's id for them.
    pub id: String,
    /// Their name.
    pub name: String,
    /// Your id for them.
    pub external_user_id: String,
    /// Whether they are left out of the bill.
    pub is_test_user: bool,
    /// The live ones, the soonest to expire first.
    pub access_tokens: Vec<String>,
    /// The live ones, the soonest to expire first.
    pub authorization_codes: Vec<String>,
    /// In creation order.
    pub authentications: Vec<Authentication>,
    /// In creation order.
    pub solution_instances: Vec<SolutionInstance>,
}

/// An authentication, which holds no secret.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Authentication {
    /// Its `authId`.
    pub id: String,
    /// What its owner sees it as.
    pub name: String,
    /// The service that it connects to.
    pub service_id: String,
    /// The environment of that service.
    pub service_environment_id: String,
    /// The scopes that were granted.
    pub scopes: Vec<String>,
}

/// A user's copy of a solution.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SolutionInstance {
    /// Its `solutionInstanceId`.
    pub id: String,
    /// Its name.
    pub name: String,
    /// The solution that it is a copy of.
    pub solution_id: String,
    /// Whether its workflows would run.
    pub enabled: bool,
    /// By the slot's external id, and not stringified. Text that holds no JSON is a string.
    pub config_values: BTreeMap<String, serde_json::Value>,
    /// The `authId` in each slot, by the slot's external id.
    pub auth_values: BTreeMap<String, String>,
    /// Of the workflows that have one, in the solution's order.
    pub trigger_urls: Vec<String>,
}

impl User {
    /// The token that lasts longest, unless all have expired.
    pub fn access_token(&self) -> Option<&str> {
        self.access_tokens.last().map(String::as_str)
    }

    pub(super) fn of(user: &users::User, data: &Data, urls: &UrlForm) -> Self {
        let owner = Caller::User(user.id.clone());
        let live = |kind| {
            let grants = data.credentials.of(&user.id, kind, data.clock.now());
            grants.map(|grant| grant.secret().to_string()).collect()
        };
        Self {
            id: user.id.to_string(),
            name: user.name.to_string(),
            external_user_id: user.external_user_id.to_string(),
            is_test_user: user.is_test_user,
            access_tokens: live(Kind::Token),
            authorization_codes: live(Kind::Code),
            authentications: data
                .authentications
                .owned_by(&owner)
                .map(|stored| authentication(stored))
                .collect::<Vec<_>>(),
            solution_instances: data
                .instances
                .owned_by(&owner)
                .map(|stored| instance(stored, urls))
                .collect::<Vec<_>>(),
        }
    }
}

fn authentication(stored: &authentications::Authentication) -> Authentication {
    Authentication {
        id: stored.id.to_string(),
        name: stored.name.clone(),
        service_id: stored.service.id.to_string(),
        service_environment_id: stored.environment.id.to_string(),
        scopes: stored.scopes.clone(),
    }
}

pub(super) fn instance(stored: &instances::Instance, urls: &UrlForm) -> SolutionInstance {
    let config = stored.values.config.iter().map(|(slot, text)| {
        let text = text.as_deref().unwrap_or("null");
        (slot.clone(), json::parse_or_text(text))
    });
    let auth = stored
        .values
        .auth
        .iter()
        .map(|(slot, id)| (slot.clone(), id.to_string()));
    SolutionInstance {
        id: stored.id.to_string(),
        name: stored.name.clone(),
        solution_id: stored.latest.id.to_string(),
        enabled: stored.enabled,
        config_values: config.collect(),
        auth_values: auth.collect(),
        trigger_urls: stored
            .workflows
            .iter()
            .flat_map(|workflow| workflow.trigger_url_as(urls))
            .collect::<Vec<_>>(),
    }
}
