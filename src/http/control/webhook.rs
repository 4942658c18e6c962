//! The message that Tray sends of its own accord.

use std::sync::Arc;

use axum::extract::State;
use axum::{Extension, Json};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::extract::{Body, Master, Path};
use crate::http::server::Server;
use crate::http::wire::error::HttpError;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Receiver {
    /// On loopback, or on the host of `--expiring-auth-url`, which is its default.
    url: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct Received {
    /// What the receiver answered. Tray expects 200.
    status: u16,
}

/// Send the message that an authentication is about to expire
#[utoipa::path(post, path = "/_mock/authentications/{id}/expiring", tag = "traffic",
    request_body = Option<Receiver>,
    params(("id" = String, Path, description = "An end user's authentication.")),
    responses(
        (status = 200, description = "The receiver answered.", body = Received),
        (status = 404, description = "`not_found`.", body = HttpError),
        (status = 502, description = "`not_delivered`.", body = HttpError),
    ),
)]
pub async fn send_expiring_auth(
    State(server): State<Arc<Server>>,
    Extension(account): Master,
    Path(id): Path<String>,
    Body(Receiver { url }): Body<Receiver>,
) -> Result<Json<Received>, HttpError> {
    let notice = account.read(|data| data.expiry_notice(&id))?;
    let status = server.webhook.send(url.as_deref(), &notice).await?;
    Ok(Json(Received { status }))
}
