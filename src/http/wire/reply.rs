//! Building responses: JSON, the bodies of Tray's gateway, and the hint header.

use std::collections::BTreeMap;

use axum::body::Body;
use axum::http::header::{CONTENT_LENGTH, CONTENT_TYPE};
use axum::http::{HeaderName, HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};
use serde::Serialize;

use crate::http::explain::outcome::Outcome;
use crate::log::one_line;
use crate::store::faults::{Failure, Fault, TrayFailure};
use crate::tray::json::Value;
use crate::tray::refusal::ErrorCode;

pub const HINT: HeaderName = HeaderName::from_static("tray-mock-hint");
pub const JSON: HeaderValue = HeaderValue::from_static("application/json; charset=utf-8");

pub fn json(status: StatusCode, body: &impl Serialize) -> Response {
    let mut bytes = Vec::with_capacity(256);
    serde_json::to_writer(&mut bytes, body).expect("every reply is plain data with text keys");
    let mut response = Response::new(Body::from(bytes));
    *response.status_mut() = status;
    response.headers_mut().insert(CONTENT_TYPE, JSON);
    response
}

/// Gives a response the headers and the body that a seed or a fault declares. Text is sent as it is,
/// and any other value as JSON.
pub fn customise(
    mut response: Response,
    headers: &BTreeMap<String, String>,
    body: Option<&Value>,
) -> Response {
    const TEXT: HeaderValue = HeaderValue::from_static("text/plain; charset=utf-8");
    if let Some(body) = body {
        let (media_type, text) = match body.as_str() {
            Some(text) => (TEXT, text.to_owned()),
            None => (JSON, body.to_string()),
        };
        response.headers_mut().insert(CONTENT_TYPE, media_type);
        *response.body_mut() = text.into();
    }
    for (name, value) in headers {
        if let (Ok(name), Ok(value)) = (HeaderName::try_from(name), value.try_into()) {
            response.headers_mut().insert(name, value);
        }
    }
    response
}

/// These statuses have no body, and a client may take one, or its length, for the next reply's start.
pub fn drop_forbidden_body(response: &mut Response) {
    if matches!(response.status().as_u16(), 204 | 205 | 304) {
        response.headers_mut().remove(CONTENT_LENGTH);
        *response.body_mut() = Body::empty();
    }
}

/// What a fault answers, unless it only delays. `refuse` and `fail` give the API's own words.
pub fn of_fault(
    fault: &Fault,
    refuse: fn(StatusCode, &str) -> Response,
    fail: impl FnOnce(TrayFailure) -> Response,
) -> Option<Response> {
    let hint = fault.when.hint();
    Some(match fault.failure()? {
        Failure::Tray(failure) => with_hint(fail(failure), Some(hint)),
        Failure::Status(status) => {
            let response = refuse(status.try_into().unwrap_or_default(), hint);
            customise(response, &fault.headers, fault.body.as_ref())
        }
        Failure::Disconnect => {
            let mut unsent = Response::default();
            Outcome::of(&mut unsent).disconnects = true;
            unsent
        }
    })
}

/// For the routes that tell a failure by their status, as GraphQL does not.
pub fn status_of(failure: TrayFailure) -> StatusCode {
    use ErrorCode::{AccessNotAllowed, ResourceAlreadyExists, UserAlreadyExists};
    match failure {
        TrayFailure::RateLimit => StatusCode::TOO_MANY_REQUESTS,
        TrayFailure::Internal => StatusCode::INTERNAL_SERVER_ERROR,
        TrayFailure::Code(AccessNotAllowed) => StatusCode::FORBIDDEN,
        TrayFailure::Code(UserAlreadyExists | ResourceAlreadyExists) => StatusCode::CONFLICT,
        TrayFailure::Code(_) => StatusCode::NOT_FOUND,
    }
}

pub fn with_hint(mut response: Response, hint: Option<&str>) -> Response {
    if let Some(hint) = hint {
        Outcome::of(&mut response).hint = Some(hint.into());
    }
    response
}

pub fn set_hint_header(response: &mut Response, hint: &str) {
    if let Ok(hint) = one_line(hint, true).try_into() {
        response.headers_mut().insert(HINT, hint);
    }
}

/// A success that tells what was perhaps not read as it was meant.
pub fn with_warnings(success: impl IntoResponse, warnings: &[String]) -> Response {
    let hint = (!warnings.is_empty()).then(|| format!("warning: {}", warnings.join(". ")));
    with_hint(success.into_response(), hint.as_deref())
}

/// A status with the body that Tray sends with it. Help goes in the hint, never in that body.
pub fn tray_status(status: StatusCode, hint: &str) -> Response {
    let body = serde_json::json!({ "message": gateway_message(status) });
    with_hint(json(status, &body), Some(hint))
}

pub fn gateway_message(status: StatusCode) -> &'static str {
    match status.as_u16() {
        403 => "User is not authorized to access this resource with an explicit deny",
        500 => "Internal server error",
        _ => status.canonical_reason().unwrap_or("Error"),
    }
}
