//! An account's data, in the seed format.

use axum::Json;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::ControlError;
use super::extract::{self, Master, Path, Query};
use crate::error::Error;
use crate::http::reply;
use crate::limits;
use crate::seed::catalogue::Solution;
use crate::seed::format::{Document, SeedUser};
use crate::seed::{self, Seed, export};
use crate::tray::paging::{Paging, cursor};

/// Keeps a page of users small when one user has thousands of tokens.
const MOST_PER_USER: usize = 20;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct UserQuery {
    /// Part of a name, external id or id, in any letter case.
    search: Option<String>,
    /// The size of the page. It defaults to 20.
    #[param(maximum = 65535)]
    first: Option<u16>,
    /// The `next` of the page before.
    after: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct UserPage {
    /// Each with at most 20 of each kind of thing that they own.
    users: Vec<SeedUser>,
    /// The cursor of the next page, if there is one.
    next: Option<String>,
    /// All of the account's users, whatever the search.
    total: usize,
}

/// Export the whole account, live tokens and codes included
#[utoipa::path(get, path = "/_mock/state", tag = "data", responses(
    (status = 200, description = "The account as a seed.", body = Document),
))]
pub async fn export_state(Master(it): Master) -> Response {
    reply::json(StatusCode::OK, &it.read(Seed::of))
}

/// Replace all of the account's data, or none of it
///
/// The body is JSON or YAML.
#[utoipa::path(put, path = "/_mock/state", tag = "data", request_body = Document, responses(
    (status = 204, description = "The account now holds this."),
    (status = 409, description = "`token_taken`.", body = ControlError),
))]
pub async fn import_state(Master(it): Master, request: Request) -> Result<Response, ControlError> {
    let bytes = extract::read(request, limits::SEED).await?;
    // An empty seed is valid, but an empty body is more likely a slip that would wipe the account.
    if bytes.trim_ascii().is_empty() {
        return Err(Error::invalid("the body is empty; send {} to empty the account").into());
    }
    let state = Seed::parse(bytes)?;
    it.restore(&state)?;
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
    Master(it): Master,
    Path(id): Path<String>,
    request: Request,
) -> Result<Response, ControlError> {
    let bytes = extract::read(request, limits::BODY).await?;
    let published = it.write(|data| seed::publish(data, &id, &bytes))?;
    let status = if published.is_new {
        StatusCode::CREATED
    } else {
        StatusCode::OK
    };
    let solution = reply::json(status, &published.solution);
    Ok(reply::with_warnings(solution, &published.warnings))
}

/// Search and page through users, with all that is theirs
#[utoipa::path(get, path = "/_mock/users", tag = "data", params(UserQuery), responses(
    (status = 200, description = "A page, in creation order.", body = UserPage),
))]
pub async fn list_users(
    Master(it): Master,
    Query(query): Query<UserQuery>,
) -> Result<Json<UserPage>, ControlError> {
    let first = query.first.unwrap_or(20).into();
    let paging = Paging::new(Some(first), None, None, query.after);
    it.read(|data| {
        let page = data.search_users(&query.search.unwrap_or_default(), &paging);
        let page = page.map_err(|refusal| Error::invalid(refusal.message))?;
        let last = page.rows.last().filter(|_| page.has_next);
        let users = page.rows.iter();
        Ok(Json(UserPage {
            users: Vec::from_iter(users.map(|user| export::user(data, user, MOST_PER_USER))),
            next: last.map(|user| cursor(&user.id)),
            total: data.users.len(),
        }))
    })
}
