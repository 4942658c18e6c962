//! `/core/v1/authentications`.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde_json_bytes::json;

use super::fields::Fields;
use super::{Call, Reply};
use crate::http::wire::error::HttpError;
use crate::http::wire::reply;
use crate::store::view::Identity;
use crate::tray::Data;
use crate::tray::authentications::{Authentication, Submitted};
use crate::tray::json::Value;

pub async fn create(call: &Call, Identity { account, caller }: &Identity) -> Reply {
    // Secrets that are left out are checked as `{}`.
    let nothing = Value::Object(Default::default());
    let mut submitted = submitted(&call.body)?;
    submitted.user_data.get_or_insert(&nothing);
    submitted.credentials.get_or_insert(&nothing);
    let environment = call.body.required("serviceEnvironmentId", Fields::text)?;
    let draft = |data: &Data| data.draft_in_environment(caller, submitted.name, environment);
    submitted.check(&account.read(draft)?.environment).await?;
    let created = account.write(|data| {
        let scopes = submitted.scopes.unwrap_or_default();
        draft(data).map(|draft| data.add_authentication(Authentication { scopes, ..draft }))
    })?;
    Ok(reply::json(StatusCode::OK, &json!({ "id": created.id })))
}

pub async fn read(call: &Call, Identity { account, caller }: &Identity) -> Reply {
    let id = call.parameter("id");
    account.read(|data| Ok(show(data.managed_authentication(caller, id)?)))
}

pub async fn replace(call: &Call, Identity { account, caller }: &Identity) -> Reply {
    let id = call.parameter("id");
    let submitted = submitted(&call.body)?;
    call.body.required("credentials", Fields::object)?;
    let current = account.read(|data| data.managed_authentication(caller, id).cloned())?;
    submitted.check(&current.environment).await?;
    let changed = account.write(|data| data.replace_authentication(caller, id, submitted))?;
    Ok(show(&changed))
}

pub async fn delete(call: &Call, Identity { account, caller }: &Identity) -> Reply {
    let id = call.parameter("id");
    account.write(|data| {
        let owner = data.managed_authentication(caller, id)?.owner.clone();
        data.remove_authentication(&owner, id)
    })?;
    Ok(StatusCode::NO_CONTENT.into_response())
}

fn submitted(fields: &Fields) -> Result<Submitted<'_>, HttpError> {
    Ok(Submitted {
        name: fields.required("name", Fields::text)?,
        user_data: fields.object("userData")?,
        credentials: fields.object("credentials")?,
        scopes: fields.texts("scopes")?,
    })
}

fn show(authentication: &Authentication) -> Response {
    let mut shown = json!({"id": authentication.id, "name": authentication.name, "serviceEnvironmentId": authentication.environment.id});
    if !authentication.scopes.is_empty() {
        shown["scopes"] = json!(authentication.scopes);
    }
    reply::json(StatusCode::OK, &shown)
}
