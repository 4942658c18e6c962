//! The part of the seed format that holds services, solutions and connectors.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::format::or_default;
use crate::tray::catalogue as stored;
use crate::tray::ids::Id;
use crate::tray::json::Value;
use crate::tray::{connectors, triggers};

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

/// What `callConnector` answers to one kind of call.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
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

/// For the types that `tray` holds field for field. Those after a semicolon are lists or options of
/// such types.
macro_rules! same_as_stored {
    ($($name:ident = $stored:ty { $($fields:tt)* })*) => {$(
        same_as_stored!(@ $name => $stored { $($fields)* });
        same_as_stored!(@ $stored => $name { $($fields)* });
    )*};
    (@ $from:ty => $to:ty { $($field:ident),* $(; [$list:ident])? $(; $option:ident?)? }) => {
        impl From<$from> for $to {
            fn from(it: $from) -> Self {
                Self {
                    $($field: it.$field,)*
                    $($list: converted(it.$list))?
                    $($option: it.$option.map(Into::into))?
                }
            }
        }
    };
}

same_as_stored! {
    Service = stored::Service { id, name, title, version, icon, auth_type; [environments] }
    Environment = stored::Environment { id, title, name }
    Workflow = stored::Workflow { id, name, webhook; reply? }
    TriggerReply = triggers::TriggerReply { status, headers, body }
    ConnectorResponse = connectors::ConnectorResponse { connector, operation, version, input, output }
}

pub fn converted<T: Into<U>, U>(items: impl IntoIterator<Item = T>) -> Vec<U> {
    items.into_iter().map(Into::into).collect()
}
