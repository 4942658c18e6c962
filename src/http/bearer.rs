//! The middleware that checks the `Authorization` header. It refuses a bad token itself, so a handler
//! always gets a caller.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::header::AUTHORIZATION;
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::api::pipeline::Api;
use super::api::record::Record;
use super::explain::outcome::{Outcome, Source};
use super::explain::{advice, placeholders};
use super::server::Server;
use super::wire::host;
use super::{built_in_token, long_work};
use crate::http::wire::error::HttpError;
use crate::store::Store;
use crate::store::view::{AccountView, Identity};
use crate::tray::Caller;
use crate::tray::credentials::Kind;
use crate::tray::hosts::Region;

const NO_TOKEN: &str = "Send the header `Authorization: Bearer <token>`.";

const SEEDED_TOKEN: &str = "warning: this token is from the server's seed, so it acted in the \
    default account. To use it in another, create that account with borrowSeededTokens.";

/// What a request's token turned out to be. The texts are hints.
enum Bearer {
    /// There is none, or it is the built-in token under a name that may be a web page's.
    Refused(StatusCode, &'static str),
    Unknown(String),
    /// It has expired or lost its user, and its account still remembers it.
    Dead(Identity, String),
    Live(Identity),
}

/// Guards one of Tray's APIs. The handler gets an [`Identity`] as an extension.
pub async fn require_token<A: Api>(
    State(server): State<Arc<Server>>,
    mut request: Request,
    next: Next,
) -> Response {
    match identify(&server, &request, Store::find) {
        Bearer::Refused(status, hint) => A::refuse(status, hint),
        Bearer::Unknown(hint) => A::refuse(A::BAD_TOKEN, &hint),
        Bearer::Dead(identity, hint) => {
            // It is read only so that the journal shows it. The box keeps every other request's future small.
            let mut record = Record::start(&server, &identity);
            Box::pin(A::read(&mut record, request)).await;
            record.finish(A::refuse(A::BAD_TOKEN, &hint))
        }
        Bearer::Live(identity) => {
            let region = host::name(request.uri(), request.headers()).and_then(Region::of);
            if let Err(rejection) = identity.account.enter_region(region, Kind::Token) {
                return A::refuse(A::BAD_TOKEN, &rejection.explain());
            }
            let token = token(request.headers()).unwrap_or_default();
            let is_ambiguous = server.store.is_ambiguous(token, &identity);
            request.extensions_mut().insert(identity);
            let mut response = next.run(request).await;
            if is_ambiguous {
                let outcome = Outcome::of(&mut response);
                outcome.hint.get_or_insert(SEEDED_TOKEN.into());
            }
            response
        }
    }
}

/// Guards the control API. The handler gets an `Arc<AccountView>` as an extension.
pub async fn require_master(
    State(server): State<Arc<Server>>,
    mut request: Request,
    next: Next,
) -> Result<Response, HttpError> {
    let forbidden = |hint: &str| Err(HttpError::new(StatusCode::FORBIDDEN, hint));
    let account = match identify(&server, &request, Store::find_to_control) {
        Bearer::Refused(status, hint) => return Err(HttpError::new(status, hint)),
        Bearer::Unknown(hint) | Bearer::Dead(_, hint) => return forbidden(&hint),
        Bearer::Live(identity) if identity.caller == Caller::Master => identity.account,
        Bearer::Live(_) => return forbidden("the control API takes a master token, not a user's"),
    };
    request.extensions_mut().insert(account.clone());
    let mut response = if account.is_large() {
        long_work::run(next.run(request)).await
    } else {
        next.run(request).await
    };
    if account.met_reset() {
        let status = StatusCode::SERVICE_UNAVAILABLE;
        response = HttpError::new(status, AccountView::RESET_HINT).into_response();
    }
    Outcome::of(&mut response).source = Source::Control;
    Ok(response)
}

pub fn token(headers: &HeaderMap) -> Option<&str> {
    token_in(headers.get(AUTHORIZATION)?)
}

pub fn token_in(authorization: &HeaderValue) -> Option<&str> {
    let (scheme, token) = authorization.to_str().ok()?.split_once(' ')?;
    let token = token.trim_ascii();
    (scheme.eq_ignore_ascii_case("bearer") && !token.is_empty()).then_some(token)
}

fn identify(
    server: &Server,
    request: &Request,
    find: fn(&Store, &str) -> Option<Arc<AccountView>>,
) -> Bearer {
    let store = &server.store;
    let Some(token) = token(request.headers()) else {
        return Bearer::Refused(StatusCode::UNAUTHORIZED, NO_TOKEN);
    };
    if built_in_token::is_misused(request, server) {
        return Bearer::Refused(StatusCode::FORBIDDEN, built_in_token::HINT);
    }
    let Some(account) = find(store, token) else {
        if placeholders::is_token(token) {
            return Bearer::Unknown(placeholders::TOKEN_HINT.into());
        }
        return Bearer::Unknown(store.rejection(token, Kind::Token).explain());
    };
    match account.authenticate(token) {
        Ok(caller) => Bearer::Live(Identity { account, caller }),
        Err(rejection) => {
            let user = rejection.past.as_ref().map(|(user, _)| user.clone());
            let hint = advice::on_dead_token(token, rejection, &account);
            match user.map(Caller::User) {
                Some(caller) => Bearer::Dead(Identity { account, caller }, hint),
                None => Bearer::Unknown(hint),
            }
        }
    }
}
