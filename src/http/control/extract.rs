//! Extractors that refuse in the control API's error format.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::StatusCode;
use axum::http::request::Parts;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::ControlError;
use crate::http::bearer::Bearer;
use crate::http::body::{self, BadRequest};
use crate::limits;
use crate::store::account::{Account, Identity};
use crate::tray::Caller;

/// The account whose master token the request bears.
pub struct Master(pub Arc<Account>);

impl<S: Sync> FromRequestParts<S> for Master {
    type Rejection = ControlError;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self, ControlError> {
        let refusal = match head.extensions.get::<Bearer>().cloned() {
            Some(Ok(it)) if it.caller == Caller::Master => return Ok(Self(it.account)),
            Some(Err(denial)) => return Err(ControlError::http(denial.status, denial.hint)),
            _ => "the control API takes a master token, not a user's",
        };
        Err(ControlError::http(StatusCode::FORBIDDEN, refusal))
    }
}

/// The body, unless the caller's account was reset while it arrived.
pub async fn read(request: Request, limit: usize) -> Result<Bytes, ControlError> {
    let (head, body) = request.into_parts();
    let bytes = body::read(body, limit).await?;
    match head.extensions.get::<Bearer>() {
        Some(Ok(caller)) if caller.outlived_reset() => Err(ControlError::http(
            StatusCode::SERVICE_UNAVAILABLE,
            Identity::OUTLIVED,
        )),
        _ => Ok(bytes),
    }
}

/// A JSON object, whatever its content type, so that `curl -d` works. No body counts as `{}`.
pub struct Body<T>(pub T);

impl<T: DeserializeOwned> Body<T> {
    pub fn parse(bytes: &[u8]) -> Result<T, BadRequest> {
        let is_empty = bytes.trim_ascii().is_empty();
        body::parse_object(if is_empty { b"{}" } else { bytes })
    }
}

impl<T: DeserializeOwned, S: Sync> FromRequest<S> for Body<T> {
    type Rejection = ControlError;

    async fn from_request(request: Request, _: &S) -> Result<Self, ControlError> {
        let bytes = read(request, limits::BODY).await?;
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
            type Rejection = ControlError;

            async fn from_request_parts(head: &mut Parts, state: &S) -> Result<Self, ControlError> {
                match axum::extract::$name::from_request_parts(head, state).await {
                    Ok(found) => Ok(Self(found.0)),
                    Err(refusal) => Err(BadRequest::malformed(refusal.body_text()).into()),
                }
            }
        }
    )*};
}

with_our_error!(Path, Query);
