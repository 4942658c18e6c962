//! The message that Tray sends of its own accord.

use axum::Json;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::extract::{Body, Master, Path, Reply};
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
    master: Master,
    Path(id): Path<String>,
    Body(Receiver { url }): Body<Receiver>,
) -> Reply<Json<Received>> {
    let notice = master.read(|data| data.expiry_notice(&id))?;
    let status = master.server.webhook.send(url.as_deref(), &notice).await?;
    Ok(Json(Received { status }))
}
