//! A test's savepoint and its report. The routes are internal: only the Node and Python packages use them.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::response::Response;
use axum::{Extension, Json};
use serde::{Deserialize, Serialize};

use super::accounts;
use super::extract::{Master, Query};
use crate::http::explain::report;
use crate::http::long_work;
use crate::http::server::Server;
use crate::http::wire::error::HttpError;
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

#[derive(Serialize)]
pub struct Notices {
    notices: Vec<String>,
    /// All of them as one message, if there are any.
    message: Option<String>,
}

/// Takes what `POST /_mock/accounts` takes, as the test's own settings.
pub async fn open_savepoint(
    State(server): State<Arc<Server>>,
    Extension(account): Master,
    request: Request,
) -> Result<Response, HttpError> {
    let (settings, warnings) = accounts::read_settings(request).await?;
    server.store.open_savepoint(account.whole(), settings)?;
    Ok(reply::with_warnings(StatusCode::NO_CONTENT, &warnings))
}

pub async fn close_savepoint(
    State(server): State<Arc<Server>>,
    Extension(account): Master,
) -> StatusCode {
    server.store.close_savepoint(account.whole());
    StatusCode::NO_CONTENT
}

pub async fn read_notices(
    State(server): State<Arc<Server>>,
    Extension(account): Master,
    Query(query): Query<NoticeQuery>,
) -> Json<Notices> {
    let notices = report::notices(&server.store, account.whole());
    let message = report::message(&query.test, &notices);
    Json(Notices { notices, message })
}

pub async fn read_report(
    State(server): State<Arc<Server>>,
    Extension(account): Master,
    Query(query): Query<ReportQuery>,
) -> Json<String> {
    let report =
        async { report::report(&server.store, account.whole(), query.elsewhere.as_deref()) };
    Json(long_work::run(report).await)
}
