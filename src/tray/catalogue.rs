//! What is built in Tray's UI and only read through the API: services and solutions.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Data;
use super::ids::{Id, derived_uuid};
use super::json::{self, Value};
use super::paging::{Page, Paging, Search};
use super::refusal::Refusal;
use super::schemas::Schema;
use super::table::{Row, Scope};
use super::triggers::TriggerReply;

/// Something that an authentication connects to.
#[derive(Clone, Debug, Default)]
pub struct Service {
    pub id: Id,
    pub name: String,
    pub title: String,
    pub version: String,
    pub icon: String,
    pub auth_type: String,
    pub environments: Vec<Environment>,
}

#[derive(Clone, Debug, Default)]
pub struct Environment {
    pub id: Id,
    pub title: String,
    pub name: String,
    pub authentication_type: Option<AuthenticationType>,
    pub user_data_schema: Option<Schema>,
    pub credentials_schema: Option<Schema>,
    pub scopes: Vec<OfferedScope>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum AuthenticationType {
    Token,
    Oauth1,
    Oauth2,
    Oauth2password,
    Oauth2clientCredentials,
    Builtin,
}

#[derive(Clone, Debug, Serialize)]
pub struct OfferedScope {
    pub scope: String,
    pub description: String,
}

/// One version of an integration that end users can instantiate.
#[derive(Clone, Debug)]
pub struct Solution {
    pub id: Id,
    pub title: String,
    pub description: Option<String>,
    pub tags: Vec<String>,
    pub custom_fields: Vec<(String, String)>,
    pub config_slots: Vec<Slot>,
    pub auth_slots: Vec<Slot>,
    pub workflows: Vec<Workflow>,
}

/// A setting or an authentication that each instance supplies.
#[derive(Clone, Debug)]
pub struct Slot {
    pub external_id: String,
    pub title: String,
    pub is_auth: bool,
    /// Kept out of the wizard, so that the app has to fill it.
    pub hidden: bool,
    /// The wizard does not finish while it is empty.
    pub required: bool,
    /// Null for an auth slot.
    pub default_value: Value,
    /// The default as the API returns it, where that is not just the value stringified.
    pub raw_default: Option<String>,
    /// The one service that the wizard offers for an auth slot.
    pub service_id: Option<Id>,
}

#[derive(Clone, Debug)]
pub struct Workflow {
    pub id: Id,
    pub name: String,
    pub webhook: bool,
    pub reply: Option<TriggerReply>,
}

impl Service {
    /// REST has a whole number where GraphQL has text.
    pub fn version_number(&self) -> u32 {
        let whole = self.version.split('.').next();
        whole.and_then(|digits| digits.parse().ok()).unwrap_or(1)
    }

    pub fn authentication_type(&self, environment: &Environment) -> AuthenticationType {
        match environment.authentication_type {
            Some(declared) => declared,
            None if self.auth_type.starts_with("oauth") => AuthenticationType::Oauth2,
            None => AuthenticationType::Token,
        }
    }
}

impl Slot {
    /// Its default as an instance would store it, unless that is empty.
    pub fn default_text(&self) -> Option<String> {
        let text = || {
            self.raw_default
                .clone()
                .unwrap_or_else(|| self.default_value.to_string())
        };
        (!self.default_value.is_null() && self.default_value != "").then(text)
    }

    /// The type of its values, where its default shows that.
    pub fn value_type(&self) -> Option<&'static str> {
        (!self.default_value.is_null()).then(|| json::type_name(&self.default_value))
    }
}

impl Solution {
    /// The same for two versions only if they are alike. It is never stored.
    pub fn fingerprint(&self) -> Id {
        derived_uuid(&format!("{self:?}"))
    }

    pub fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.config_slots.iter().chain(&self.auth_slots)
    }

    pub fn slot(&self, external_id: &str, is_auth: bool) -> Option<&Slot> {
        self.slots()
            .find(|slot| slot.external_id == external_id && slot.is_auth == is_auth)
    }
}

impl Row for Service {
    type Id = Id;

    fn id(&self) -> &Id {
        &self.id
    }
}

impl Row for Solution {
    type Id = Id;

    fn id(&self) -> &Id {
        &self.id
    }
}

impl Data {
    pub fn service(&self, id: &str) -> Result<&Arc<Service>, Refusal> {
        self.services.get(id).ok_or_else(|| {
            let hint = "Services come from the seed; GET /_mock/state lists them.";
            Refusal::not_found("service", id).hint(hint)
        })
    }

    pub fn solution(&self, id: &str) -> Result<&Arc<Solution>, Refusal> {
        self.solutions.get(id).ok_or_else(|| {
            let hint = "Solutions come from the seed; `viewer { solutions }` lists them.";
            Refusal::not_found("solution", id).hint(hint)
        })
    }

    /// With no tags, every solution; otherwise those that have any one of them.
    pub fn find_solutions(
        &self,
        tags: &[String],
        paging: &Paging,
    ) -> Result<Page<Solution>, Refusal> {
        let matches = |solution: &Solution| {
            tags.is_empty() || solution.tags.iter().any(|tag| tags.contains(tag))
        };
        Search::of_master(&self.solutions, Scope::All, matches).page(paging)
    }
}
