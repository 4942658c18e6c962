//! The server's health, and the life of an account.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::response::Response;
use serde::Serialize;
use serde_json::json;
use utoipa::ToSchema;

use super::extract::{Body, Master, Nothing, Query, Reply};
use crate::http::server::{LastMerge, Server};
use crate::http::wire::error::HttpError;
use crate::http::wire::{body, reply};
use crate::http::{bearer, built_in_token, long_work};
use crate::limits;
use crate::store::NewAccount;

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Health {
    /// `ok`, or with a 503 `failing`.
    status: &'static str,
    /// The version of tray-mock.
    version: &'static str,
    /// If the request bears a token: whether that is the master token of an account.
    #[serde(skip_serializing_if = "Option::is_none")]
    is_master_token: Option<bool>,
    /// Why the seed's latest edit was not merged. It may quote the seed, so only a request with
    /// the default account's master token gets it.
    #[serde(skip_serializing_if = "Option::is_none")]
    seed_error: Option<String>,
    /// What the latest merge of the seed did. It takes the same token.
    #[serde(skip_serializing_if = "Option::is_none")]
    last_merge: Option<LastMerge>,
    /// True while a test run has taken over the server, and otherwise left out.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[schema(required = false)]
    is_taken_over: bool,
    /// True where HTTPS is on, and otherwise left out.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[schema(required = false)]
    has_https: bool,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct CreatedAccount {
    master_token: String,
}

/// Tell whether the server is well
#[utoipa::path(get, path = "/_mock/health", tag = "accounts", security(()), responses(
    (status = 200, description = "It is.", body = Health),
    (status = 503, description = "The state file cannot be written.", body = HttpError),
))]
pub async fn check_health(State(server): State<Arc<Server>>, request: Request) -> Reply<Response> {
    if built_in_token::is_misused(&request, &server) {
        let status = StatusCode::FORBIDDEN;
        return Err(HttpError::new(status, built_in_token::HINT));
    }
    let token = bearer::token(request.headers());
    let is_default = token == Some(&server.store.default.master_token);
    let merges = is_default.then(|| server.merges.lock().clone());
    let merges = merges.unwrap_or_default();
    let health = Health {
        status: "ok",
        version: env!("CARGO_PKG_VERSION"),
        is_master_token: token.map(|token| server.store.is_master_token(token)),
        seed_error: merges.error,
        last_merge: merges.last,
        is_taken_over: server.store.is_taken_over(),
        has_https: server.https.is_some(),
    };
    let Some(failure) = server.write_failure.lock().clone() else {
        return Ok(reply::json(StatusCode::OK, &health));
    };
    // One fault must not hide the other.
    let error = HttpError::from(failure);
    let mut body = json!(health);
    body["status"] = "failing".into();
    body["error"] = json!(error)["error"].take();
    let response = reply::json(error.status, &body);
    Ok(reply::with_hint(response, Some(error.message())))
}

/// Create an isolated account
///
/// This takes the default account's master token.
#[utoipa::path(post, path = "/_mock/accounts", tag = "accounts", request_body = Option<NewAccount>, responses(
    (status = 201, description = "The new account.", body = CreatedAccount),
    (status = 409, description = "`token_taken` or `limit_reached`.", body = HttpError),
))]
pub async fn create_account(master: Master, request: Request) -> Reply<Response> {
    master.require_default("create accounts")?;
    let (settings, warnings) = read_settings(request).await?;
    let created = master.server.store.create(settings)?;
    let master_token = created.master_token.to_string();
    let created = (StatusCode::CREATED, Json(CreatedAccount { master_token }));
    Ok(reply::with_warnings(created, &warnings))
}

/// Also returns the warnings about the account's seed.
pub async fn read_settings(request: Request) -> Reply<(NewAccount, Vec<String>)> {
    let bytes = body::read(request.into_body(), limits::SEED).await?;
    let settings: NewAccount = Body::parse(&bytes)?;
    let warnings = settings.seed.as_ref().map(|seed| seed.warnings().to_vec());
    Ok((settings, warnings.unwrap_or_default()))
}

/// Delete every account but the default one
///
/// This takes the default account's master token.
#[utoipa::path(delete, path = "/_mock/accounts", tag = "accounts", responses(
    (status = 204, description = "They are gone, and the tokens that they borrowed are free."),
))]
pub async fn delete_accounts(master: Master, _: Query<Nothing>, _: Body<Nothing>) -> Reply {
    master.require_default("delete all accounts")?;
    // Thousands of accounts are long work, however small each is.
    long_work::run(async { master.server.store.delete_all_but_default() }).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Delete the caller's account
#[utoipa::path(delete, path = "/_mock/account", tag = "accounts", responses(
    (status = 204, description = "It is gone, with all that it held."),
    (status = 403, description = "`default_account`.", body = HttpError),
))]
pub async fn delete_account(master: Master) -> Reply {
    master.server.store.delete(master.whole())?;
    Ok(StatusCode::NO_CONTENT)
}

/// Return the account to its seed
#[utoipa::path(post, path = "/_mock/reset", tag = "accounts", responses(
    (status = 204, description = "Data, clock, ids, faults, journal and rate limit are as new."),
))]
pub async fn reset_account(master: Master, _: Body<Nothing>) -> Reply {
    master.reset()?;
    Ok(StatusCode::NO_CONTENT)
}
