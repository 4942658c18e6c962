//! The requests that reached no account. They may be anybody's, so only the default account sees them.

use std::sync::Arc;

use axum::extract::State;
use axum::http::StatusCode;
use axum::{Extension, Json};
use serde::Deserialize;
use utoipa::IntoParams;

use super::extract::{Master, Nothing, Query, require_default};
use crate::http::server::Server;
use crate::http::wire::error::HttpError;
use crate::store::unmatched::UnmatchedRequests;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct LastQuery {
    /// Only this many of the newest.
    last: Option<usize>,
}

/// List the refused requests that reached no account's journal
///
/// This takes the default account's master token.
#[utoipa::path(get, path = "/_mock/unmatched", tag = "traffic", params(LastQuery), responses(
    (status = 200, description = "Oldest first.", body = UnmatchedRequests),
))]
pub async fn list_unmatched(
    State(server): State<Arc<Server>>,
    Extension(account): Master,
    Query(query): Query<LastQuery>,
) -> Result<Json<UnmatchedRequests>, HttpError> {
    require_default(&server, &account, "list unmatched requests")?;
    Ok(Json(
        account.traffic(|traffic| traffic.unmatched.list(query.last)),
    ))
}

/// Forget the unmatched requests
///
/// This takes the default account's master token.
#[utoipa::path(delete, path = "/_mock/unmatched", tag = "traffic", responses((status = 204, description = "Done.")))]
pub async fn clear_unmatched(
    State(server): State<Arc<Server>>,
    Extension(account): Master,
    _: Query<Nothing>,
) -> Result<StatusCode, HttpError> {
    require_default(&server, &account, "clear unmatched requests")?;
    account.traffic(|traffic| traffic.unmatched.clear());
    Ok(StatusCode::NO_CONTENT)
}
