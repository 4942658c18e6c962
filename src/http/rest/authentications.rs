//! `/core/v1/authentications`.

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
use crate::tray::authentications::{Authentication, Submitted};

pub async fn create(
    Extension(it): Extension<Identity>,
    Extension(fields): Extension<Fields>,
) -> Result<Response, RestError> {
    let submitted = submitted(&fields)?;
    let environment = fields.required("serviceEnvironmentId", Fields::text)?;
    let created = (it.account)
        .write(|data| data.submit_authentication(&it.caller, environment, submitted))?;
    Ok(reply::json(StatusCode::OK, &json!({ "id": created.id })))
}

pub async fn read(
    Extension(it): Extension<Identity>,
    Path(id): Path<String>,
) -> Result<Response, RestError> {
    (it.account).read(|data| Ok(show(data.managed_authentication(&it.caller, &id)?)))
}

pub async fn replace(
    Extension(it): Extension<Identity>,
    Extension(fields): Extension<Fields>,
    Path(id): Path<String>,
) -> Result<Response, RestError> {
    let submitted = submitted(&fields)?;
    fields.required("credentials", Fields::object)?;
    let changed =
        (it.account).write(|data| data.replace_authentication(&it.caller, &id, submitted))?;
    Ok(show(&changed))
}

pub async fn delete(
    Extension(it): Extension<Identity>,
    Path(id): Path<String>,
) -> Result<StatusCode, RestError> {
    it.account.write(|data| {
        let owner = data.managed_authentication(&it.caller, &id)?.owner.clone();
        data.remove_authentication(&owner, &id)
    })?;
    Ok(StatusCode::NO_CONTENT)
}

fn submitted(fields: &Fields) -> Result<Submitted<'_>, BadRequest> {
    Ok(Submitted {
        name: fields.required("name", Fields::text)?,
        user_data: fields.object("userData")?,
        credentials: fields.object("credentials")?,
        scopes: fields.texts("scopes")?,
    })
}

fn show(it: &Authentication) -> Response {
    let mut shown =
        json!({"id": it.id, "name": it.name, "serviceEnvironmentId": it.environment.id});
    if !it.scopes.is_empty() {
        shown["scopes"] = json!(it.scopes);
    }
    reply::json(StatusCode::OK, &shown)
}
