//! Extractors that refuse in the control API's error format.

use std::ops::Deref;
use std::sync::Arc;

use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::StatusCode;
use axum::http::request::Parts;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::http::api::triggers::address;
use crate::http::server::Server;
use crate::http::wire::body;
use crate::http::wire::error::HttpError;
use crate::limits;
use crate::store::view::AccountView;
use crate::tray::triggers::UrlForm;

pub type Reply<T = StatusCode> = Result<T, HttpError>;

/// The account whose master token the request bears, as `require_master` found it.
pub struct Master {
    account: Arc<AccountView>,
    pub server: Arc<Server>,
}

impl Master {
    /// For the routes that are about the whole server.
    pub fn require_default(&self, action: &str) -> Reply<()> {
        if self.server.store.is_default(self.account.whole()) {
            return Ok(());
        }
        let message = format!("only the default account's master token can {action}");
        Err(HttpError::new(StatusCode::FORBIDDEN, message))
    }

    pub fn trigger_urls(&self, head: &Parts) -> UrlForm {
        address::form(&self.server, self.account.settings(), Some(head))
    }
}

impl Deref for Master {
    type Target = AccountView;

    fn deref(&self) -> &AccountView {
        &self.account
    }
}

impl FromRequestParts<Arc<Server>> for Master {
    type Rejection = StatusCode;

    async fn from_request_parts(
        head: &mut Parts,
        server: &Arc<Server>,
    ) -> Result<Self, StatusCode> {
        let account = head.extensions.remove().ok_or(StatusCode::UNAUTHORIZED)?;
        let server = server.clone();
        Ok(Self { account, server })
    }
}

/// A JSON object, whatever its content type, so that `curl -d` works. No body counts as `{}`.
pub struct Body<T>(pub T);

impl<T: DeserializeOwned> Body<T> {
    pub fn parse(bytes: &[u8]) -> Result<T, HttpError> {
        let is_empty = bytes.trim_ascii().is_empty();
        body::parse_object(if is_empty { b"{}" } else { bytes })
    }
}

impl<T: DeserializeOwned, S: Sync> FromRequest<S> for Body<T> {
    type Rejection = HttpError;

    async fn from_request(request: Request, _: &S) -> Result<Self, HttpError> {
        let bytes = body::read(request.into_body(), limits::BODY).await?;
        Ok(Self(Self::parse(&bytes)?))
    }
}

/// The body or query of a route that takes no keys. Ignoring one could clear more than was meant.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Nothing {}

macro_rules! with_our_error {
    ($($name:ident),*) => {$(
        pub struct $name<T>(pub T);

        impl<T: DeserializeOwned + Send, S: Send + Sync> FromRequestParts<S> for $name<T> {
            type Rejection = HttpError;

            async fn from_request_parts(head: &mut Parts, state: &S) -> Result<Self, HttpError> {
                match axum::extract::$name::from_request_parts(head, state).await {
                    Ok(found) => Ok(Self(found.0)),
                    Err(refusal) => Err(HttpError::malformed(refusal.body_text())),
                }
            }
        }
    )*};
}

with_our_error!(Path, Query);
