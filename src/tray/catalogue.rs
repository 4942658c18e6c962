//! What is built in Tray's UI and only read through the API: services and solutions.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Data;
use super::ids::{Id, derived_uuid};
use super::json::{self, Value, or_default};
use super::paging::{Page, Paging, Search};
use super::refusal::Refusal;
use super::schemas::Schema;
use super::table::{Row, Scope};
use super::triggers::TriggerReply;

/// Something that an authentication connects to.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Service {
    #[serde(default)]
    pub id: Id,
    pub name: String,
    /// Defaults to the name.
    #[serde(default, deserialize_with = "or_default")]
    pub title: String,
    /// Defaults to "1".
    #[serde(default, deserialize_with = "or_default")]
    pub version: String,
    #[serde(default, deserialize_with = "or_default")]
    pub icon: String,
    /// What the auth dialog reports as `authType`. Defaults to "oauth".
    #[serde(default, deserialize_with = "or_default")]
    pub auth_type: String,
    /// Defaults to one, titled "Production".
    #[serde(default, deserialize_with = "or_default")]
    pub environments: Vec<Environment>,
}

/// One deployment of a service.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Environment {
    #[serde(default)]
    pub id: Id,
    pub title: String,
    /// Defaults to the title.
    #[serde(default, deserialize_with = "or_default")]
    pub name: String,
    /// Defaults to `oauth2` if the service's `authType` is OAuth, and otherwise to `token`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, pattern = "^(token|oauth1|oauth2(password|client_credentials)?|builtin)$")]
    pub authentication_type: Option<AuthenticationType>,
    /// A JSON Schema that REST checks `userData` against.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    pub user_data_schema: Option<Schema>,
    /// A JSON Schema that REST checks `credentials` against.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    pub credentials_schema: Option<Schema>,
    #[serde(default, deserialize_with = "or_default")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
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

/// A scope that an environment lists.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct OfferedScope {
    pub scope: String,
    #[serde(default, deserialize_with = "or_default")]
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

/// A workflow that each instance gets a copy of.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Workflow {
    #[serde(default)]
    pub id: Id,
    pub name: String,
    /// Gives each copy a `triggerUrl`.
    #[serde(default, deserialize_with = "or_default")]
    pub webhook: bool,
    /// What that URL answers. It defaults to 200 and `{}`.
    #[serde(skip_serializing_if = "Option::is_none")]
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
