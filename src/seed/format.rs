//! The seed and state format, version 1. `tray` has the parts that are stored as they are written.
//! docs/seeds.md describes it for users.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::merge::Memory;
use crate::limits;
use crate::tray::clock::{Clock, Time, read_time};
use crate::tray::connector_versions::ConnectorVersion;
use crate::tray::connectors::ConnectorResponse;
use crate::tray::ids::{Id, Secret, UserId};
use crate::tray::instances::WorkflowInstance;
use crate::tray::json::{self, Value, or_default};
use crate::tray::services::Service;
use crate::tray::solutions::Solution;

pub const VERSION: u64 = 1;

/// A whole account.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schema(as = Seed)]
pub struct Document {
    /// The format's version: 1.
    #[schema(minimum = 1, maximum = 1)]
    pub version: Option<u64>,
    /// In a state file, how many times the server has started from it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub restarts: Option<u32>,
    /// Left out, the clock stays as it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clock: Option<Clock>,
    #[serde(default, deserialize_with = "or_default")]
    pub services: Vec<Service>,
    #[serde(default, deserialize_with = "or_default")]
    pub solutions: Vec<Solution>,
    #[serde(default, deserialize_with = "or_default")]
    pub connectors: Vec<ConnectorResponse>,
    #[serde(default, deserialize_with = "or_default")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub connector_versions: Vec<ConnectorVersion>,
    /// The master's own authentications.
    #[serde(default, deserialize_with = "or_default")]
    pub authentications: Vec<SeedAuthentication>,
    #[serde(default, deserialize_with = "or_default")]
    pub users: Vec<SeedUser>,
    /// In a state file, the older versions that instances still run, each once.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(value_type = Vec<Solution>)]
    pub solution_versions: Vec<Arc<Solution>>,
    /// In a state file, what the account last took from its seed, and what is out of sight.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    pub seed_memory: Option<Arc<Memory>>,
    /// What may not have been read as its writer meant.
    #[serde(skip)]
    pub warnings: Vec<String>,
}

/// An end user with all that is theirs.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SeedUser {
    #[serde(default)]
    pub id: UserId,
    #[schema(value_type = String, min_length = 1)]
    pub name: Arc<str>,
    #[schema(value_type = String, min_length = 1)]
    pub external_user_id: Arc<str>,
    /// Defaults as it does in `createExternalUser`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub is_test_user: Option<bool>,
    #[serde(default, deserialize_with = "or_default")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub access_tokens: Vec<SeedToken>,
    #[serde(default, deserialize_with = "or_default")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub authorization_codes: Vec<SeedCode>,
    #[serde(default, deserialize_with = "or_default")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub authentications: Vec<SeedAuthentication>,
    #[serde(default, deserialize_with = "or_default")]
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub solution_instances: Vec<SeedInstance>,
}

/// A user's access token.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SeedToken {
    pub token: Secret,
    /// Defaults to 2 days after loading.
    #[serde(default, deserialize_with = "read_time")]
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expires_at: Option<Time>,
}

/// A user's unspent authorization code.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SeedCode {
    pub code: Secret,
    /// Defaults to 5 minutes after loading.
    #[serde(default, deserialize_with = "read_time")]
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expires_at: Option<Time>,
}

/// An authentication, without its secrets.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SeedAuthentication {
    #[serde(default)]
    pub id: Id,
    pub name: String,
    pub service_id: Id,
    /// Defaults to the service's first environment.
    pub service_environment_id: Option<Id>,
    #[serde(default, deserialize_with = "or_default")]
    pub scopes: Vec<String>,
    #[serde(default, deserialize_with = "or_default")]
    pub hidden: bool,
    /// Any JSON value, not stringified.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub custom_fields: Option<Value>,
}

/// A user's instance of a solution.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SeedInstance {
    #[serde(default)]
    pub id: Id,
    pub name: String,
    pub solution_id: Id,
    #[serde(default, deserialize_with = "or_default")]
    pub enabled: bool,
    /// Defaults to the time of loading.
    #[serde(default, deserialize_with = "read_time")]
    #[schema(value_type = Option<String>, format = DateTime)]
    pub created: Option<Time>,
    /// Its place in creation order among all users' instances. Those without one come last.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<u64>,
    #[serde(default, deserialize_with = "or_default")]
    pub config_values: Vec<SeedConfigValue>,
    #[serde(default, deserialize_with = "or_default")]
    pub auth_values: Vec<SeedAuthValue>,
    /// Pins the ids and trigger URLs of its workflows.
    #[serde(default, deserialize_with = "or_default")]
    pub workflows: Vec<WorkflowInstance>,
    /// The older version of the solution that it still runs, while an upgrade waits for values.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Solution>)]
    pub solution_version: Option<Arc<Solution>>,
    /// In a state file, in place of `solutionVersion`: its place in `solutionVersions`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solution_version_index: Option<usize>,
}

/// The value of a config slot.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SeedConfigValue {
    pub external_id: String,
    /// Any JSON value, not stringified.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<Value>,
    /// In place of `value`: the exact text that the API returns.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub raw_value: Option<String>,
}

impl SeedConfigValue {
    /// From the text that the API returns.
    pub fn new(external_id: String, text: Option<String>) -> Self {
        let value = text.as_deref().and_then(as_plain_value);
        Self {
            external_id,
            raw_value: text.filter(|_| value.is_none()),
            value,
        }
    }

    pub fn text(&self) -> Option<String> {
        let text = self.value.as_ref().map(ToString::to_string);
        text.or_else(|| self.raw_value.clone())
    }
}

/// The JSON value in `text`, if writing that into a document and reading it gives `text` again.
pub fn as_plain_value(text: &str) -> Option<Value> {
    let value: Value = json::parse(text)?;
    let shallow = limits::json_nesting(text) <= limits::NESTING / 2;
    let rewritten = value.to_string();
    (shallow && !value.is_null() && rewritten == text).then_some(value)
}

/// The authentication in an auth slot.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SeedAuthValue {
    pub external_id: String,
    pub auth_id: Id,
}
