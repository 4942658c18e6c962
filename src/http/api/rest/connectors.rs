//! `/core/v1/connectors`, and the environments of their services.

use std::borrow::Cow;

use axum::http::StatusCode;
use axum::response::Response;
use serde_json_bytes::json;

use super::fields::Fields;
use super::{Call, Reply};
use crate::http::wire::error::HttpError;
use crate::http::wire::reply;
use crate::store::view::Identity;
use crate::tray::Data;
use crate::tray::connector_versions::{ConnectorVersion, Operation};
use crate::tray::connectors::ConnectorCall;
use crate::tray::json::{Value, object};
use crate::tray::schemas::shapes::shape_of_objects;
use crate::tray::schemas::{self, Schema};
use crate::tray::services::{Environment, Service};

pub async fn list(_: &Call, identity: &Identity) -> Reply {
    identity.account.read(|data| {
        let show = |connector: Cow<ConnectorVersion>| {
            show_connector(&connector, &data.listed_service(&connector))
        };
        Ok(elements(data.list_connectors().into_iter().map(show)))
    })
}

pub async fn list_operations(call: &Call, identity: &Identity) -> Reply {
    identity.account.read(|data| {
        let connector = data.connector(call.parameter("name"), call.parameter("version"))?;
        let show = |one: Cow<Operation>| show_operation(&one, &connector, data);
        Ok(elements(data.operations(&connector).into_iter().map(show)))
    })
}

pub async fn call(call: &Call, Identity { account, caller }: &Identity) -> Reply {
    let body = &call.body;
    let call = ConnectorCall {
        connector: call.parameter("name"),
        version: call.parameter("version"),
        operation: body.required("operation", Fields::text)?,
        auth_id: body.text("authId")?,
        input: Some(body.required("input", Fields::object)?),
    };
    let wants_schema = body.flag("returnOutputSchema")? == Some(true);
    let (schema, called) = account.read(|data| data.call_over_rest(caller, &call, wants_schema))?;
    schemas::check_against("Connector input", &schema, call.input).await?;
    let response = reply::json(StatusCode::OK, &called);
    Ok(reply::with_hint(response, called.hint.as_deref()))
}

pub async fn list_environments(call: &Call, Identity { account, .. }: &Identity) -> Reply {
    let not_whole = |_| HttpError::malformed("A service's version must be an integer");
    let version = call.parameter("version").parse().map_err(not_whole)?;
    let service = account.read(|data| data.service_named(call.parameter("name"), version))?;
    let show = |environment| show_environment(environment, &service);
    Ok(elements(service.environments.iter().map(show)))
}

fn elements(items: impl Iterator<Item = Value>) -> Response {
    reply::json(
        StatusCode::OK,
        &object([("elements", Value::Array(items.collect()))]),
    )
}

fn title<'a>(title: &'a str, name: &'a str) -> &'a str {
    if title.is_empty() { name } else { title }
}

fn show_connector(connector: &ConnectorVersion, service: &Service) -> Value {
    json!({
        "name": connector.name,
        "version": connector.version,
        "title": title(&connector.title, &connector.name),
        "description": connector.description,
        "service": {"id": service.id, "name": service.name, "version": service.version_number()},
    })
}

fn show_operation(operation: &Operation, connector: &ConnectorVersion, data: &Data) -> Value {
    let mut shown = json!({
        "name": operation.name,
        "title": title(&operation.title, &operation.name),
        "description": operation.description,
    });
    // Not through `json!`, which would sort their keys. Forms are drawn in a schema's order.
    shown["inputSchema"] = data.input_schema(connector, operation);
    shown["outputSchema"] = Value::clone(&data.output_schema(connector, operation));
    shown["hasDynamicOutput"] = operation.has_dynamic_output.into();
    if !operation.auth_scopes.is_empty() {
        shown["authScopes"] = json!(operation.auth_scopes);
    }
    shown
}

fn show_environment(environment: &Environment, service: &Service) -> Value {
    let schema = |declared: &Option<Schema>| match declared {
        Some(schema) => Value::clone(&schema.declared),
        None => shape_of_objects([]),
    };
    object([
        ("id", json!(environment.id)),
        ("title", json!(environment.title)),
        (
            "authenticationType",
            json!(service.authentication_type(environment)),
        ),
        ("userDataSchema", schema(&environment.user_data_schema)),
        ("credentialsSchema", schema(&environment.credentials_schema)),
        ("scopes", json!(environment.scopes)),
    ])
}
