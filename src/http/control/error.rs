//! The error of every route that is the mock's own.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use crate::error::{Error, ErrorKind};
use crate::http::wire::body::BadRequest;
use crate::http::wire::reply;

/// A refused request.
#[derive(Serialize, ToSchema)]
#[schema(as = Error)]
pub struct ControlError {
    #[serde(skip)]
    status: StatusCode,
    #[schema(inline)]
    error: Detail,
}

#[derive(Serialize, ToSchema)]
struct Detail {
    /// A stable name for the cause, such as `code_expired`.
    code: &'static str,
    message: String,
}

impl ControlError {
    fn new(status: StatusCode, code: &'static str, message: String) -> Self {
        let error = Detail { code, message };
        Self { status, error }
    }

    /// For a cause that the status alone names.
    pub fn http(status: StatusCode, message: impl Into<String>) -> Self {
        let code = match status.as_u16() {
            401 => "unauthorized",
            403 => "forbidden",
            404 => "not_found",
            405 => "method_not_allowed",
            408 => "timeout",
            413 => "too_large",
            503 => "account_reset",
            _ => "invalid_request",
        };
        Self::new(status, code, message.into())
    }
}

impl From<Error> for ControlError {
    fn from(error: Error) -> Self {
        let (status, code) = match error.kind() {
            ErrorKind::InvalidRequest => (StatusCode::BAD_REQUEST, "invalid_request"),
            ErrorKind::InvalidSeed => (StatusCode::BAD_REQUEST, "invalid_seed"),
            ErrorKind::DefaultAccount => (StatusCode::FORBIDDEN, "default_account"),
            ErrorKind::CodeUnknown => (StatusCode::NOT_FOUND, "code_unknown"),
            ErrorKind::CodeForeign => (StatusCode::FORBIDDEN, "code_foreign"),
            ErrorKind::TokenTaken => (StatusCode::CONFLICT, "token_taken"),
            ErrorKind::LimitReached => (StatusCode::CONFLICT, "limit_reached"),
            ErrorKind::CodeUsed => (StatusCode::GONE, "code_used"),
            ErrorKind::CodeExpired => (StatusCode::GONE, "code_expired"),
            ErrorKind::AccountDeleted => (StatusCode::GONE, "account_deleted"),
            ErrorKind::NotFound => (StatusCode::NOT_FOUND, "not_found"),
            ErrorKind::NotDelivered => (StatusCode::BAD_GATEWAY, "not_delivered"),
            ErrorKind::Io => (StatusCode::SERVICE_UNAVAILABLE, "io"),
        };
        Self::new(status, code, error.to_string())
    }
}

impl From<BadRequest> for ControlError {
    fn from(bad: BadRequest) -> Self {
        Self::http(bad.status, bad.message)
    }
}

impl IntoResponse for ControlError {
    fn into_response(self) -> Response {
        reply::with_hint(reply::json(self.status, &self), Some(&self.error.message))
    }
}
