//! REST's error: `{message, code?}`.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use serde::Serialize;

use crate::http::explain::outcome::Outcome;
use crate::http::wire::error::HttpError;
use crate::http::wire::reply;
use crate::store::faults::TrayFailure;
use crate::tray::connectors::FORBIDDEN;
use crate::tray::refusal::{ErrorCode, Refusal};

#[derive(Serialize)]
pub struct RestError {
    #[serde(skip)]
    status: StatusCode,
    message: String,
    /// Only a fault has one, since Tray's own are unpublished.
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<&'static str>,
    #[serde(skip)]
    hint: String,
    #[serde(skip)]
    missing_id: Option<String>,
}

impl RestError {
    fn new(status: StatusCode, message: String, hint: Option<String>) -> Self {
        Self {
            status,
            code: None,
            missing_id: None,
            hint: hint.unwrap_or_else(|| message.clone()),
            message,
        }
    }

    /// With the message that goes with the status.
    pub fn plain(status: StatusCode, hint: impl Into<String>) -> Self {
        let message = match status {
            StatusCode::UNAUTHORIZED => "The request is unauthorized",
            StatusCode::FORBIDDEN => FORBIDDEN,
            _ => reply::gateway_message(status),
        };
        Self::new(status, message.into(), Some(hint.into()))
    }
}

/// The pipeline adds the hint, which says why the request failed.
impl From<TrayFailure> for RestError {
    fn from(failure: TrayFailure) -> Self {
        match failure {
            TrayFailure::RateLimit => Self::plain(StatusCode::TOO_MANY_REQUESTS, ""),
            TrayFailure::Internal => Self::plain(StatusCode::INTERNAL_SERVER_ERROR, ""),
            TrayFailure::Code(code) => Self {
                code: Some(code.as_str()),
                ..Refusal::new(code, code.message()).into()
            },
        }
    }
}

impl From<Refusal> for RestError {
    fn from(refusal: Refusal) -> Self {
        let status = match refusal.code {
            None => StatusCode::BAD_REQUEST,
            Some(ErrorCode::AccessNotAllowed) => StatusCode::FORBIDDEN,
            Some(ErrorCode::UserAlreadyExists | ErrorCode::ResourceAlreadyExists) => {
                StatusCode::CONFLICT
            }
            Some(_) => StatusCode::NOT_FOUND,
        };
        Self {
            missing_id: refusal.missing_id,
            ..Self::new(status, refusal.message, refusal.hint)
        }
    }
}

impl From<HttpError> for RestError {
    fn from(bad: HttpError) -> Self {
        Self::new(bad.status, bad.message().into(), None)
    }
}

impl IntoResponse for RestError {
    fn into_response(self) -> Response {
        let mut response = reply::json(self.status, &self);
        let outcome = Outcome::of(&mut response);
        outcome.hint = Some(self.hint);
        outcome.missing_id = self.missing_id;
        outcome.error_codes.extend(self.code);
        response
    }
}
