//! The part of the seed format that holds services and solutions.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::format::or_default;
use super::stored::same_as_stored;
use crate::tray::catalogue as stored;
use crate::tray::ids::Id;
use crate::tray::json::Value;
use crate::tray::schemas::Schema;
use crate::tray::triggers;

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
    pub authentication_type: Option<stored::AuthenticationType>,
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

/// A scope that an environment lists.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct OfferedScope {
    pub scope: String,
    #[serde(default, deserialize_with = "or_default")]
    pub description: String,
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
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ConfigSlot {
    pub external_id: String,
    pub title: String,
    /// Any JSON value, not stringified.
    #[serde(default, skip_serializing_if = "Value::is_null")]
    pub default_value: Value,
    /// In place of `defaultValue`: the exact text that the API returns.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub raw_default_value: Option<String>,
    /// Keeps the slot out of the wizard, so that the app has to fill it.
    #[serde(default, deserialize_with = "or_default")]
    pub hidden: bool,
    /// Keeps the wizard from finishing while the slot is empty.
    #[serde(default, deserialize_with = "or_default")]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub required: bool,
}

/// An authentication that each instance has to supply.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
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
    /// Keeps the wizard from finishing while the slot is empty.
    #[serde(default, deserialize_with = "or_default")]
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub required: bool,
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

/// What a workflow answers to its trigger.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct TriggerReply {
    #[serde(default = "success")]
    #[schema(minimum = 200, maximum = 599)]
    pub status: u16,
    #[serde(default, deserialize_with = "or_default")]
    pub headers: BTreeMap<String, String>,
    /// Text is sent as it is, and any other value as JSON. It defaults to `{}`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub body: Option<Value>,
}

fn success() -> u16 {
    200
}

same_as_stored! {
    Service = stored::Service { id, name, title, version, icon, auth_type; [environments] }
    Environment = stored::Environment {
        id, title, name, authentication_type, user_data_schema, credentials_schema; [scopes]
    }
    OfferedScope = stored::OfferedScope { scope, description }
    Workflow = stored::Workflow { id, name, webhook; reply? }
    TriggerReply = triggers::TriggerReply { status, headers, body }
}
