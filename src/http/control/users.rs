//! Users with all that they own, in the seed format.

use axum::Json;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::extract::{Body, Master, Nothing, Path, Query, Reply};
use crate::http::wire::error::HttpError;
use crate::http::wire::{body, reply};
use crate::limits;
use crate::seed::format::SeedUser;
use crate::seed::{self, export};
use crate::tray::Data;
use crate::tray::credentials::Kind;
use crate::tray::ids::Secret;
use crate::tray::paging::{Paging, cursor};
use crate::tray::users::UserFields;

/// Keeps a page of users small when one user has thousands of tokens.
const MOST_PER_USER: usize = 20;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct UserQuery {
    /// Part of a name, external id or id, in any letter case.
    search: Option<String>,
    /// In place of a search: exactly a user's id, or one of their live tokens.
    key: Option<String>,
    /// The size of the page. It defaults to 20.
    #[param(maximum = 65535)]
    first: Option<u16>,
    /// The `next` of the page before.
    after: Option<String>,
    /// Gives all that each user owns, however much that is.
    #[serde(default)]
    whole: bool,
}

#[derive(Serialize, ToSchema)]
pub struct UserPage {
    /// Each with at most 20 of each kind of thing that they own, unless `whole` is set.
    #[schema(no_recursion)]
    users: Vec<SeedUser>,
    /// The cursor of the next page, if there is one.
    next: Option<String>,
    /// All of the account's users, whatever the search.
    total: usize,
}

#[derive(Serialize, ToSchema)]
pub struct MintedToken {
    token: Secret,
}

#[derive(Serialize, ToSchema)]
pub struct MintedCode {
    code: Secret,
}

/// Search and page through users, with all that is theirs
#[utoipa::path(get, path = "/_mock/users", tag = "data", params(UserQuery), responses(
    (status = 200, description = "A page, in creation order.", body = UserPage),
))]
pub async fn list_users(
    master: Master,
    head: Parts,
    Query(query): Query<UserQuery>,
) -> Reply<Json<UserPage>> {
    let most = if query.whole {
        usize::MAX
    } else {
        MOST_PER_USER
    };
    let urls = master.trigger_urls(&head);
    let paging = Paging {
        first: Some(query.first.unwrap_or(20).into()),
        after: query.after.as_deref(),
        ..Paging::default()
    };
    let search = |data: &Data| {
        let page = match &query.key {
            Some(key) => {
                let holder = data.credentials.holder_of_token(key, data.clock.now());
                data.find_users(
                    Some(holder.map_or(key.as_str(), |id| id)),
                    &UserFields::default(),
                    &paging,
                )
            }
            None => data.search_users(&query.search.unwrap_or_default(), &paging),
        }?;
        let last = page.rows.last().filter(|_| page.has_next);
        let users = page.rows.iter();
        Ok(Json(UserPage {
            users: users
                .map(|user| export::user(data, user, most, &urls))
                .collect::<Vec<_>>(),
            next: last.map(|user| cursor(&user.id)),
            total: data.users.len(),
        }))
    };
    master.read(search)
}

/// Add a user with all that they own, or nothing
///
/// The body is JSON or YAML. A user who lists no access token gets one. No fault, journal or rate
/// limit is involved.
#[utoipa::path(post, path = "/_mock/users", tag = "data",
    request_body = ref("#/components/schemas/SeedUser"),
    responses(
        (status = 201, description = "The user.", body = ref("#/components/schemas/SeedUser")),
        (status = 409, description = "`token_taken`.", body = HttpError),
    ),
)]
pub async fn add_user(master: Master, head: Parts, request: Request) -> Reply<Response> {
    let urls = master.trigger_urls(&head);
    let bytes = body::read(request.into_body(), limits::BODY).await?;
    master.write(|data| {
        let (user, warnings) = seed::add_user(data, &bytes)?;
        let user = reply::json(
            StatusCode::CREATED,
            &export::user(data, &user, usize::MAX, &urls),
        );
        Ok(reply::with_warnings(user, &warnings))
    })
}

/// Remove a user with all that they own
///
/// No fault, journal or rate limit is involved.
#[utoipa::path(delete, path = "/_mock/users/{id}", tag = "data",
    params(("id" = String, Path, description = "The user's id.")),
    responses(
        (status = 204, description = "They are gone."),
        (status = 404, description = "`not_found`.", body = HttpError),
    ),
)]
pub async fn remove_user(master: Master, Path(id): Path<String>) -> Reply {
    master.write(|data| data.remove_user(&id))?;
    Ok(StatusCode::NO_CONTENT)
}

/// Mint an access token for a user
///
/// No fault, journal or rate limit is involved.
#[utoipa::path(post, path = "/_mock/users/{id}/tokens", tag = "data",
    params(("id" = String, Path, description = "The user's id.")),
    responses(
        (status = 201, description = "It lasts 2 days.", body = MintedToken),
        (status = 404, description = "`not_found`.", body = HttpError),
    ),
)]
pub async fn mint_token(
    master: Master,
    Path(id): Path<String>,
    _: Body<Nothing>,
) -> Reply<(StatusCode, Json<MintedToken>)> {
    let token = master.write(|data| data.issue(Kind::Token, &id))?;
    Ok((StatusCode::CREATED, Json(MintedToken { token })))
}

/// Mint an authorization code for a user
///
/// No fault, journal or rate limit is involved.
#[utoipa::path(post, path = "/_mock/users/{id}/codes", tag = "data",
    params(("id" = String, Path, description = "The user's id.")),
    responses(
        (status = 201, description = "It works once, within 5 minutes.", body = MintedCode),
        (status = 404, description = "`not_found`.", body = HttpError),
    ),
)]
pub async fn mint_code(
    master: Master,
    Path(id): Path<String>,
    _: Body<Nothing>,
) -> Reply<(StatusCode, Json<MintedCode>)> {
    let code = master.write(|data| data.issue(Kind::Code, &id))?;
    Ok((StatusCode::CREATED, Json(MintedCode { code })))
}
