//! What is built in Tray's UI and only read through the API: services, solutions and connectors.
//! These types are also their own part of the seed format.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::ids::Id;
use super::paging::{Page, Paging, Search};
use super::refusal::{ErrorCode, Refusal};
use super::table::{Row, Scope};
use super::{Caller, Data};
use crate::seed::or_default;

/// Something that an authentication connects to.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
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
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Environment {
    #[serde(default)]
    pub id: Id,
    pub title: String,
    /// Defaults to the title.
    #[serde(default, deserialize_with = "or_default")]
    pub name: String,
}

/// One version of an integration that end users can instantiate.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Solution {
    #[serde(default)]
    pub id: Id,
    pub title: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    #[serde(default, deserialize_with = "or_default")]
    pub tags: Vec<String>,
    #[serde(default, deserialize_with = "or_default")]
    pub custom_fields: Vec<CustomField>,
    #[serde(default, deserialize_with = "or_default")]
    pub config_slots: Vec<ConfigSlot>,
    #[serde(default, deserialize_with = "or_default")]
    pub auth_slots: Vec<AuthSlot>,
    #[serde(default, deserialize_with = "or_default")]
    pub workflows: Vec<Workflow>,
}

/// A label on a solution.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct CustomField {
    pub key: String,
    pub value: String,
}

/// A setting that each instance fills in.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ConfigSlot {
    pub external_id: String,
    pub title: String,
    /// Any JSON value, not stringified.
    #[serde(default, skip_serializing_if = "Value::is_null")]
    pub default_value: Value,
    /// Keeps the slot out of the wizard, so that the app has to fill it.
    #[serde(default, deserialize_with = "or_default")]
    pub hidden: bool,
}

/// An authentication that each instance has to supply.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct AuthSlot {
    pub external_id: String,
    pub title: String,
    /// Narrows what the wizard offers to one service.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub service_id: Option<Id>,
    /// Keeps the slot out of the wizard, so that the app has to fill it.
    #[serde(default, deserialize_with = "or_default")]
    pub hidden: bool,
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
}

/// What `callConnector` answers to one kind of call.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct ConnectorResponse {
    pub connector: String,
    pub operation: String,
    /// Matches only this version.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
    /// Matches only an input that equals this JSON value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub input: Option<Value>,
    /// Any JSON value, not stringified.
    pub output: Value,
}

pub struct ConnectorCall<'a> {
    pub connector: &'a str,
    pub version: &'a str,
    pub operation: &'a str,
    pub auth_id: Option<&'a str>,
    pub input: &'a str,
}

/// What config slots and auth slots have in common.
#[derive(Clone, Copy)]
pub struct Slot<'a> {
    pub external_id: &'a str,
    pub is_auth: bool,
    pub hidden: bool,
    pub has_default: bool,
}

impl Solution {
    pub fn slots(&self) -> impl Iterator<Item = Slot<'_>> {
        let config = self.config_slots.iter().map(|slot| Slot {
            external_id: &slot.external_id,
            is_auth: false,
            hidden: slot.hidden,
            has_default: !slot.default_value.is_null(),
        });
        config.chain(self.auth_slots.iter().map(|slot| Slot {
            external_id: &slot.external_id,
            is_auth: true,
            hidden: slot.hidden,
            has_default: false,
        }))
    }

    pub fn slot(&self, external_id: &str, is_auth: bool) -> Option<Slot<'_>> {
        (self.slots()).find(|slot| slot.external_id == external_id && slot.is_auth == is_auth)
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

    /// The output, as JSON text, of the declared response that fits the call most closely.
    pub fn call_connector(&self, caller: &Caller, call: &ConnectorCall) -> Result<String, Refusal> {
        if let Some(id) = call.auth_id {
            self.authentication(caller, id)?;
        }
        let input: Option<Value> = serde_json::from_str(call.input).ok();
        let fitting = self.connectors.iter().filter(|declared| {
            declared.connector == call.connector
                && declared.operation == call.operation
                && (declared.version.as_deref()).is_none_or(|version| version == call.version)
                && (declared.input.is_none() || declared.input == input)
        });
        let closest = fitting.min_by_key(|found| (found.input.is_none(), found.version.is_none()));
        let closest = closest.ok_or_else(|| call.undeclared())?;
        Ok(closest.output.to_string())
    }
}

impl ConnectorCall<'_> {
    fn undeclared(&self) -> Refusal {
        let (connector, operation) = (self.connector, self.operation);
        let message = format!("The connector operation {operation} was not found");
        Refusal::new(ErrorCode::ResourceDoesNotExist, message).hint(format!(
            "No declared response fits this connector, operation, version and input. Add one to \
             the seed: connectors: [{{connector: {connector:?}, operation: {operation:?}, \
             output: {{}}}}]"
        ))
    }
}
