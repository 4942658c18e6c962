//! An account's data, in the seed format.

use axum::Extension;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::response::Response;

use super::ControlError;
use super::extract::{Master, Path};
use crate::error::Error;
use crate::http::{body, reply};
use crate::limits;
use crate::seed::catalogue::Solution;
use crate::seed::{self, Seed};

/// Export the whole account, live tokens and codes included
#[utoipa::path(get, path = "/_mock/state", tag = "data", responses(
    (status = 200, description = "The account as a seed.", body = ref("#/components/schemas/Seed")),
))]
pub async fn export_state(Extension(account): Master) -> Response {
    reply::json(StatusCode::OK, &account.read(Seed::of))
}

/// Replace all of the account's data, or none of it
///
/// The body is JSON or YAML.
#[utoipa::path(put, path = "/_mock/state", tag = "data",
    request_body = ref("#/components/schemas/Seed"),
    responses(
        (status = 204, description = "The account now holds this."),
        (status = 409, description = "`token_taken`.", body = ControlError),
    ),
)]
pub async fn import_state(
    Extension(account): Master,
    request: Request,
) -> Result<Response, ControlError> {
    let bytes = body::read(request.into_body(), limits::SEED).await?;
    // An empty seed is valid, but an empty body is more likely a slip that would wipe the account.
    if matches!(bytes.trim_ascii(), b"" | b"null") {
        return Err(Error::invalid("the body is empty; send {} to empty the account").into());
    }
    let state = Seed::parse(bytes)?;
    account.restore(&state)?;
    Ok(reply::with_warnings(
        StatusCode::NO_CONTENT,
        state.warnings(),
    ))
}

/// Publish a solution, or a new version of one
#[utoipa::path(put, path = "/_mock/solutions/{id}", tag = "data", request_body = Solution,
    params(("id" = String, Path, description = "The solution's id.")),
    responses(
        (status = 200, description = "A new version.", body = Solution),
        (status = 201, description = "A new solution.", body = Solution),
    ),
)]
pub async fn publish_solution(
    Extension(account): Master,
    Path(id): Path<String>,
    request: Request,
) -> Result<Response, ControlError> {
    let bytes = body::read(request.into_body(), limits::BODY).await?;
    let published = account.write(|data| seed::publish(data, &id, &bytes))?;
    let status = if published.is_new {
        StatusCode::CREATED
    } else {
        StatusCode::OK
    };
    let solution = reply::json(status, &published.solution);
    Ok(reply::with_warnings(solution, &published.warnings))
}
