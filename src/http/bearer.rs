//! From an `Authorization` header to an account and a caller.

use axum::http::header::AUTHORIZATION;
use axum::http::{HeaderMap, StatusCode};

use crate::store::Store;
use crate::store::account::Identity;
use crate::tray::Caller;
use crate::tray::credentials::{Kind, Rejection};

pub struct Denial {
    pub status: StatusCode,
    pub hint: String,
    /// Whose token it was, if an account still remembers it.
    pub former: Option<Identity>,
}

pub fn token(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = headers.get(AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    let token = token.trim_ascii();
    (scheme.eq_ignore_ascii_case("bearer") && !token.is_empty()).then_some(token)
}

pub fn identify(headers: &HeaderMap, store: &Store) -> Result<Identity, Denial> {
    let token = token(headers).ok_or_else(|| Denial {
        status: StatusCode::UNAUTHORIZED,
        hint: "Send the header `Authorization: Bearer <token>`.".into(),
        former: None,
    })?;
    let forbid = |hint, former| Denial {
        status: StatusCode::FORBIDDEN,
        hint,
        former,
    };
    let Some(account) = store.directory.find(token) else {
        return Err(forbid(Rejection::unknown(Kind::Token).explain(), None));
    };
    let caller = match token == &*account.master_token {
        true => Ok(Caller::Master),
        false => account.authenticate(token).map(Caller::User),
    };
    match caller {
        Ok(caller) => Ok(Identity { account, caller }),
        Err(rejection) => {
            let hint = rejection.explain();
            let caller = rejection.past.map(|(user, _)| Caller::User(user));
            Err(forbid(
                hint,
                caller.map(|caller| Identity { account, caller }),
            ))
        }
    }
}
