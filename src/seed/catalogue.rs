//! The part of the seed format that holds solutions.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::tray::catalogue::Workflow;
use crate::tray::ids::Id;
use crate::tray::json::{Value, or_default};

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
