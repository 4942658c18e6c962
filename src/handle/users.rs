//! Users and what they own, as plain values for a test to assert on.

use std::collections::BTreeMap;

use crate::seed::format::{SeedAuthentication, SeedInstance, SeedUser};
use crate::tray::json;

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

    pub(super) fn of(user: SeedUser) -> Self {
        let tokens = user.access_tokens.iter().map(|one| one.token.to_string());
        let codes = user.authorization_codes.iter();
        Self {
            id: user.id.to_string(),
            name: user.name.to_string(),
            external_user_id: user.external_user_id.to_string(),
            is_test_user: user.is_test_user == Some(true),
            access_tokens: tokens.collect(),
            authorization_codes: codes.map(|one| one.code.to_string()).collect(),
            authentications: user.authentications.iter().map(authentication).collect(),
            solution_instances: user.solution_instances.iter().map(instance).collect(),
        }
    }
}

fn authentication(exported: &SeedAuthentication) -> Authentication {
    let environment = exported.service_environment_id.as_deref();
    Authentication {
        id: exported.id.to_string(),
        name: exported.name.clone(),
        service_id: exported.service_id.to_string(),
        service_environment_id: environment.unwrap_or_default().into(),
        scopes: exported.scopes.clone(),
    }
}

pub(super) fn instance(exported: &SeedInstance) -> SolutionInstance {
    let config = exported.config_values.iter().map(|one| {
        let value = one.text().map(|text| json::parse_or_text(&text));
        (one.external_id.clone(), value.unwrap_or_default())
    });
    let auth = exported.auth_values.iter();
    let auth = auth.map(|one| (one.external_id.clone(), one.auth_id.to_string()));
    let workflows = exported.workflows.iter();
    SolutionInstance {
        id: exported.id.to_string(),
        name: exported.name.clone(),
        solution_id: exported.solution_id.to_string(),
        enabled: exported.enabled,
        config_values: config.collect(),
        auth_values: auth.collect(),
        trigger_urls: workflows.flat_map(|one| one.trigger_url.clone()).collect(),
    }
}
