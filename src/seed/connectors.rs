//! The part of the seed format that describes connectors, and what they answer.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::format::or_default;
use super::stored::same_as_stored;
use crate::tray::connector_versions as stored;
use crate::tray::connectors::{self, Outcome};
use crate::tray::ids::Id;
use crate::tray::json::Value;
use crate::tray::schemas::Schema;

/// What `callConnector` and REST's `/call` answer to one kind of call.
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
    #[schema(value_type = Option<Value>)]
    pub input: Option<Arc<Value>>,
    /// `error` makes it a failure at the service.
    #[serde(
        default,
        deserialize_with = "or_default",
        skip_serializing_if = "is_success"
    )]
    #[schema(value_type = String, pattern = "^(success|error)$")]
    pub outcome: Outcome,
    /// Any JSON value, not stringified.
    #[schema(value_type = Value)]
    pub output: Arc<Value>,
}

fn is_success(outcome: &Outcome) -> bool {
    *outcome == Outcome::Success
}

/// One version of a connector, as REST lists it.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ConnectorVersion {
    pub name: String,
    pub version: String,
    /// Defaults to the name.
    #[serde(default, deserialize_with = "or_default")]
    pub title: String,
    #[serde(default, deserialize_with = "or_default")]
    pub description: String,
    /// Defaults to the service of the same name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub service_id: Option<Id>,
    #[serde(default, deserialize_with = "or_default")]
    pub operations: Vec<Operation>,
}

/// Something that a connector can do.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Operation {
    pub name: String,
    /// Defaults to the name.
    #[serde(default, deserialize_with = "or_default")]
    pub title: String,
    #[serde(default, deserialize_with = "or_default")]
    pub description: String,
    /// A JSON Schema that REST checks `input` against.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    pub input_schema: Option<Schema>,
    /// Defaults to the shape of the declared outputs.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Value>)]
    pub output_schema: Option<Arc<Value>>,
    #[serde(default, deserialize_with = "or_default")]
    pub has_dynamic_output: bool,
    #[serde(default, deserialize_with = "or_default")]
    pub auth_scopes: Vec<String>,
}

same_as_stored! {
    ConnectorResponse = connectors::ConnectorResponse {
        connector, operation, version, input, outcome, output
    }
    ConnectorVersion = stored::ConnectorVersion {
        name, version, title, description, service_id; [operations]
    }
    Operation = stored::Operation {
        name, title, description, input_schema, output_schema, has_dynamic_output, auth_scopes
    }
}
