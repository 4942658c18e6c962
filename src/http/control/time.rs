//! The clock, and the codes that expire by it.

use axum::Json;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::extract::{Body, Master, Reply};
use crate::error::Error;
use crate::http::wire::error::HttpError;
use crate::tray::clock::{ClockReading, Time, read_time};

/// A move of the clock. The parts apply together: set, then advance.
#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ClockChange {
    /// Sets the time.
    #[serde(default, deserialize_with = "read_time")]
    #[schema(value_type = Option<String>, format = DateTime)]
    now: Option<Time>,
    /// Moves the time forward. It may have a fraction, and must end by the year 9000.
    #[schema(minimum = 0, maximum = 221_000_000_000_u64)]
    advance_seconds: Option<f64>,
    /// Stops the clock, or lets it run again.
    frozen: Option<bool>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Redemption {
    /// From `generateAuthorizationCode`.
    code: String,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Redeemed {
    user_id: String,
}

/// Read the account's clock
#[utoipa::path(get, path = "/_mock/clock", tag = "time", responses(
    (status = 200, description = "The time.", body = ClockReading),
))]
pub async fn read_clock(master: Master) -> Json<ClockReading> {
    Json(master.read(|data| data.clock.reading()))
}

/// Set, advance, freeze or release the account's clock
///
/// What has expired stays expired when the clock is set back.
#[utoipa::path(post, path = "/_mock/clock", tag = "time", request_body = Option<ClockChange>, responses(
    (status = 200, description = "The new time.", body = ClockReading),
))]
pub async fn move_clock(
    master: Master,
    Body(change): Body<ClockChange>,
) -> Reply<Json<ClockReading>> {
    let seconds = change.advance_seconds.unwrap_or(0.0);
    let clock = master.write(|data| data.change_clock(change.now, seconds, change.frozen))?;
    Ok(Json(clock))
}

/// Spend an authorization code without a browser
#[utoipa::path(post, path = "/_mock/codes/redeem", tag = "time", request_body = Redemption, responses(
    (status = 200, description = "The code was live, and is now spent.", body = Redeemed),
    (status = 404, description = "`code_unknown`.", body = HttpError),
    (status = 410, description = "`code_used` or `code_expired`.", body = HttpError),
))]
pub async fn redeem_code(
    master: Master,
    Body(Redemption { code }): Body<Redemption>,
) -> Reply<Json<Redeemed>> {
    let user_id = master
        .write(|data| data.redeem_code(&code))
        .map_err(Error::from)?
        .to_string();
    Ok(Json(Redeemed { user_id }))
}
