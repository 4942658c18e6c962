//! An account that lasts as long as a connection, so that a killed test cannot leave one behind. The
//! route is internal: only the Node and Python packages use it.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::Extension;
use axum::body::{Body, Bytes};
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};

use super::extract::Master;
use super::{ControlError, accounts};
use crate::http::reply;
use crate::http::server::Server;
use crate::store::account::Account;

/// The server learns that a client is gone only when a write to it fails.
const HEARTBEAT: Duration = Duration::from_millis(500);

/// Deletes its account when it is dropped with the reply's body.
struct Lease {
    server: Arc<Server>,
    account: Arc<Account>,
}

impl Drop for Lease {
    fn drop(&mut self) {
        let server = self.server.clone();
        let account = self.account.clone();
        let delete = move || server.store.delete(&account);
        self.server.runtime.spawn_blocking(delete);
    }
}

/// Takes what `POST /_mock/accounts` takes. The reply's first line is that route's answer, and empty
/// lines follow for as long as the account lasts.
pub async fn lease_account(
    State(server): State<Arc<Server>>,
    Extension(caller): Master,
    request: Request,
) -> Result<Response, ControlError> {
    let (account, warnings) = accounts::create(&server, &caller, request).await?;
    let first_line = format!(
        "{}\n",
        serde_json::json!({"masterToken": account.master_token})
    );
    let stopping = server.stopping.clone().cancelled_owned();
    let heartbeats = stream::unfold(Lease { server, account }, async |lease| {
        tokio::time::sleep(HEARTBEAT).await;
        (!lease.account.is_closed()).then_some((Bytes::from("\n"), lease))
    });
    let lines = stream::iter([Bytes::from(first_line)]).chain(heartbeats.take_until(stopping));
    let body = Body::from_stream(lines.map(Ok::<_, Infallible>));
    // The second header keeps nginx from holding the first line back.
    let headers = ([(CONTENT_TYPE, reply::JSON)], [("x-accel-buffering", "no")]);
    let response = (StatusCode::CREATED, headers, body).into_response();
    Ok(reply::with_warnings(response, &warnings))
}
