//! The pages' scripts and styles, compiled in so that the binary works from any directory.

use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::response::IntoResponse;

use crate::http::control::Path;
use crate::http::wire::error::HttpError;

macro_rules! embedded {
    ($($name:literal,)*) => {
        &[$(($name, include_str!(concat!("assets/", $name))),)*]
    };
}

const ASSETS: &[(&str, &str)] = embedded![
    "api.js",
    "base.css",
    "console.css",
    "current-user.js",
    "dashboard-catalogue.js",
    "dashboard-faults.js",
    "dashboard-merge.js",
    "dashboard-traffic.js",
    "dashboard-users.js",
    "dashboard.js",
    "dialog.js",
    "dom.js",
    "editors.js",
    "kept.js",
    "operation.js",
    "placeholders.js",
    "playground.js",
    "popup.css",
    "popup.js",
    "refused.js",
    "steps.js",
    "wizard.js",
];

pub async fn send_asset(Path(name): Path<String>) -> Result<impl IntoResponse, HttpError> {
    let found = ASSETS.iter().find(|(known, _)| *known == name);
    let missing = || HttpError::new(StatusCode::NOT_FOUND, format!("no asset is named {name:?}"));
    let (_, text) = found.ok_or_else(missing)?;
    let kind = if name.ends_with(".css") {
        "text/css; charset=utf-8"
    } else {
        "text/javascript; charset=utf-8"
    };
    Ok(([(CONTENT_TYPE, kind), (CACHE_CONTROL, "no-cache")], *text))
}
