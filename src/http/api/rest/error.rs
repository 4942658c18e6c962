//! REST's error: `{message, code?}`.

use axum::http::StatusCode;
use axum::response::Response;
use serde_json_bytes::json;

use crate::http::explain::outcome::Outcome;
use crate::http::wire::error::HttpError;
use crate::http::wire::reply;
use crate::store::faults::TrayFailure;
use crate::tray::connectors::FORBIDDEN;

pub fn refused(error: HttpError) -> Response {
    let mut response = reply::json(error.status, &json!({ "message": error.message() }));
    let outcome = Outcome::of(&mut response);
    outcome.hint = Some(error.message().into());
    if let Some(refusal) = error.refusal {
        outcome.hint = refusal.hint.or(outcome.hint.take());
        outcome.missing_id = refusal.missing_id;
    }
    response
}

/// With the message that goes with the status.
pub fn plain(status: StatusCode, hint: &str) -> Response {
    let message = match status {
        StatusCode::UNAUTHORIZED => "The request is unauthorized",
        StatusCode::FORBIDDEN => FORBIDDEN,
        _ => reply::gateway_message(status),
    };
    reply::with_hint(
        reply::json(status, &json!({ "message": message })),
        Some(hint),
    )
}

/// Only a fault has a `code`, since Tray's own are unpublished. The pipeline adds the hint.
pub fn failed(failure: TrayFailure) -> Response {
    let status = reply::status_of(failure);
    let TrayFailure::Code(code) = failure else {
        return plain(status, "");
    };
    let body = json!({"message": code.message(), "code": code.as_str()});
    let mut response = reply::json(status, &body);
    Outcome::of(&mut response).error_codes.push(code.as_str());
    response
}
