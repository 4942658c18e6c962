//! The requests that reached no account. They may be anybody's, so only the default account sees them.

use axum::Json;
use axum::http::StatusCode;
use serde::Deserialize;
use utoipa::IntoParams;

use super::extract::{Master, Nothing, Query, Reply};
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
    master: Master,
    Query(query): Query<LastQuery>,
) -> Reply<Json<UnmatchedRequests>> {
    master.require_default("list unmatched requests")?;
    Ok(Json(
        master.traffic(|traffic| traffic.unmatched.list(query.last)),
    ))
}

/// Forget the unmatched requests
///
/// This takes the default account's master token.
#[utoipa::path(delete, path = "/_mock/unmatched", tag = "traffic", responses((status = 204, description = "Done.")))]
pub async fn clear_unmatched(master: Master, _: Query<Nothing>) -> Reply {
    master.require_default("clear unmatched requests")?;
    master.traffic(|traffic| traffic.unmatched.clear());
    Ok(StatusCode::NO_CONTENT)
}
