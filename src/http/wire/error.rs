//! The error of the mock's own routes, and of a request that is at fault as HTTP. GraphQL and REST put the
//! latter in their own words.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use super::reply;
use crate::error::{Error, ErrorKind};
use crate::store::faults::TrayFailure;
use crate::tray::refusal::Refusal;

/// A refused request.
#[derive(Debug, Serialize, ToSchema)]
#[schema(as = Error)]
pub struct HttpError {
    #[serde(skip)]
    pub status: StatusCode,
    /// If it comes from one of Tray's rules.
    #[serde(skip)]
    pub refusal: Option<Box<Refusal>>,
    #[schema(inline)]
    error: Detail,
}

#[derive(Debug, Serialize, ToSchema)]
struct Detail {
    /// A stable name for the cause, such as `code_expired`.
    code: &'static str,
    message: String,
}

impl HttpError {
    fn with_code(status: StatusCode, code: &'static str, message: String) -> Self {
        let error = Detail { code, message };
        Self {
            status,
            refusal: None,
            error,
        }
    }

    pub fn malformed(message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn message(&self) -> &str {
        &self.error.message
    }

    /// For a cause that the status alone names.
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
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
        Self::with_code(status, code, message.into())
    }
}

impl From<Error> for HttpError {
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
        Self::with_code(status, code, error.to_string())
    }
}

impl From<Refusal> for HttpError {
    fn from(refusal: Refusal) -> Self {
        let failure = refusal.code.map(TrayFailure::Code);
        let status = failure.map_or(StatusCode::BAD_REQUEST, reply::status_of);
        let mut error = Self::new(status, &refusal.message);
        error.refusal = Some(refusal.into());
        error
    }
}

impl IntoResponse for HttpError {
    fn into_response(self) -> Response {
        reply::with_hint(reply::json(self.status, &self), Some(&self.error.message))
    }
}
