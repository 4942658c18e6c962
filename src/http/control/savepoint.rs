//! A test's savepoint and its report. The routes are internal: only the Node and Python packages use them.

use axum::Json;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::response::Response;
use serde::Deserialize;
use serde_json::{Value, json};

use super::accounts;
use super::extract::{Master, Query, Reply};
use crate::http::explain::report;
use crate::http::long_work;
use crate::http::wire::reply;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ReportQuery {
    /// The server in the test's TRAY_MOCK_URL, if that is another.
    elsewhere: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NoticeQuery {
    /// The test's name.
    #[serde(default)]
    test: String,
}

/// Takes what `POST /_mock/accounts` takes, as the test's own settings.
pub async fn open_savepoint(master: Master, request: Request) -> Reply<Response> {
    let (settings, warnings) = accounts::read_settings(request).await?;
    let store = &master.server.store;
    store.open_savepoint(master.whole(), settings)?;
    Ok(reply::with_warnings(StatusCode::NO_CONTENT, &warnings))
}

pub async fn close_savepoint(master: Master) -> StatusCode {
    master.server.store.close_savepoint(master.whole());
    StatusCode::NO_CONTENT
}

/// `message` is all of them as one text, if there are any.
pub async fn read_notices(master: Master, Query(query): Query<NoticeQuery>) -> Json<Value> {
    let notices = report::notices(&master.server.store, master.whole());
    let message = report::message(&query.test, &notices);
    Json(json!({"notices": notices, "message": message}))
}

pub async fn read_report(master: Master, Query(query): Query<ReportQuery>) -> Json<String> {
    let store = &master.server.store;
    let report = async { report::report(store, master.whole(), query.elsewhere.as_deref()) };
    Json(long_work::run(report).await)
}
