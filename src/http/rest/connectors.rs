//! `/core/v1/connectors`, and the environments of their services.

use axum::Extension;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::Response;
use serde_json_bytes::json;

use super::error::RestError;
use super::fields::Fields;
use crate::http::body::BadRequest;
use crate::http::reply;
use crate::store::account::Identity;
use crate::tray::catalogue::{Environment, Service};
use crate::tray::connector_versions::{ConnectorVersion, Signature};
use crate::tray::connectors::ConnectorCall;
use crate::tray::json::Value;
use crate::tray::schemas::{Schema, shape_of_objects};

pub async fn list(Extension(it): Extension<Identity>) -> Response {
    it.account.read(|data| {
        let show = |it: ConnectorVersion| show_connector(&it, &data.listed_service(&it));
        elements(data.list_connectors().into_iter().map(show))
    })
}

pub async fn list_operations(
    Extension(it): Extension<Identity>,
    Path((name, version)): Path<(String, String)>,
) -> Result<Response, RestError> {
    it.account.read(|data| {
        let operations = data.operations(&data.connector(&name, &version)?);
        Ok(elements(operations.into_iter().map(show_operation)))
    })
}

pub async fn call(
    Extension(it): Extension<Identity>,
    Extension(fields): Extension<Fields>,
    Path((name, version)): Path<(String, String)>,
) -> Result<Response, RestError> {
    let call = ConnectorCall {
        connector: &name,
        version: &version,
        operation: fields.required("operation", Fields::text)?,
        auth_id: fields.text("authId")?,
        input: Some(fields.required("input", Fields::object)?),
    };
    let wants_schema = fields.flag("returnOutputSchema")? == Some(true);
    let called = (it.account).read(|data| data.check_and_call(&it.caller, &call, wants_schema))?;
    Ok(reply::with_hint(
        reply::json(StatusCode::OK, &called),
        called.hint.as_deref(),
    ))
}

pub async fn list_environments(
    Extension(it): Extension<Identity>,
    Path((name, version)): Path<(String, String)>,
) -> Result<Response, RestError> {
    let not_whole = |_| BadRequest::malformed("A service's version must be an integer");
    let version = version.parse().map_err(not_whole)?;
    let service = it.account.read(|data| data.service_named(&name, version))?;
    Ok(elements(
        service
            .environments
            .iter()
            .map(|it| show_environment(it, &service)),
    ))
}

fn elements(items: impl Iterator<Item = Value>) -> Response {
    reply::json(
        StatusCode::OK,
        &json!({"elements": Value::Array(items.collect())}),
    )
}

fn title<'a>(title: &'a str, name: &'a str) -> &'a str {
    if title.is_empty() { name } else { title }
}

fn show_connector(it: &ConnectorVersion, service: &Service) -> Value {
    json!({
        "name": it.name,
        "version": it.version,
        "title": title(&it.title, &it.name),
        "description": it.description,
        "service": {"id": service.id, "name": service.name, "version": service.version_number()},
    })
}

fn show_operation(
    Signature {
        operation: it,
        input,
        output,
    }: Signature,
) -> Value {
    let mut shown = json!({
        "name": it.name,
        "title": title(&it.title, &it.name),
        "description": it.description,
        "inputSchema": input,
        "outputSchema": output,
        "hasDynamicOutput": it.has_dynamic_output,
    });
    if !it.auth_scopes.is_empty() {
        shown["authScopes"] = json!(it.auth_scopes);
    }
    shown
}

fn show_environment(it: &Environment, service: &Service) -> Value {
    let schema = |declared: &Option<Schema>| match declared {
        Some(schema) => schema.declared().clone(),
        None => shape_of_objects([]),
    };
    json!({
        "id": it.id,
        "title": it.title,
        "authenticationType": service.authentication_type(it),
        "userDataSchema": schema(&it.user_data_schema),
        "credentialsSchema": schema(&it.credentials_schema),
        "scopes": it.scopes,
    })
}
