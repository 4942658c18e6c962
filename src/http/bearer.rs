//! The middleware that turns an `Authorization` header into an account and a caller.

use std::pin::pin;
use std::sync::Arc;

use axum::body::HttpBody;
use axum::extract::{Request, State};
use axum::http::header::AUTHORIZATION;
use axum::http::{HeaderMap, StatusCode};
use axum::middleware::Next;
use axum::response::Response;

use super::server::Server;
use crate::limits;
use crate::store::account::{Account, Identity};
use crate::tray::Caller;
use crate::tray::credentials::{Kind, Rejection};

/// What handlers receive. They word a denial themselves, since each API has its own error format.
pub type Bearer = Result<Identity, Denial>;

#[derive(Clone)]
pub struct Denial {
    pub status: StatusCode,
    pub hint: String,
    /// Whose token it was, if an account still remembers it.
    pub former: Option<Identity>,
}

pub async fn identify(
    State(server): State<Arc<Server>>,
    mut request: Request,
    next: Next,
) -> Response {
    let token = token(request.headers()).map(String::from);
    let account = (token.as_ref()).and_then(|it| server.store.directory.find(it));
    let length = request.body().size_hint().upper();
    let is_heavy = account.as_ref().is_some_and(|account| {
        account.is_large() || length.is_none_or(|length| length > limits::BODY as u64)
    });
    let mut respond = pin!(async {
        let bearer = check(token.as_deref(), account);
        request.extensions_mut().insert(bearer);
        next.run(request).await
    });
    if !is_heavy {
        return respond.await;
    }
    // This may take seconds, or wait for a request that does. Other accounts get another thread.
    std::future::poll_fn(|cx| tokio::task::block_in_place(|| respond.as_mut().poll(cx))).await
}

pub fn token(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = headers.get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    let token = token.trim_ascii();
    (scheme.eq_ignore_ascii_case("bearer") && !token.is_empty()).then_some(token)
}

fn check(token: Option<&str>, account: Option<Arc<Account>>) -> Bearer {
    let forbid = |rejection: &Rejection| Denial {
        status: StatusCode::FORBIDDEN,
        hint: rejection.explain(),
        former: None,
    };
    let token = token.ok_or_else(|| Denial {
        status: StatusCode::UNAUTHORIZED,
        hint: "Send the header `Authorization: Bearer <token>`.".into(),
        former: None,
    })?;
    let account = account.ok_or_else(|| forbid(&Rejection::unknown(Kind::Token)))?;
    match account.authenticate(token) {
        Ok(caller) => Ok(Identity::new(account, caller)),
        Err(rejection) => {
            let mut denial = forbid(&rejection);
            let caller = rejection.past.map(|(user, _)| Caller::User(user));
            denial.former = caller.map(|caller| Identity::new(account, caller));
            Err(denial)
        }
    }
}
