//! An account that lasts as long as a connection, so that a killed test cannot leave one behind. The
//! route is internal: only the Node and Python packages use it.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::extract::Request;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use serde::Deserialize;
use tokio::task::block_in_place;
use tokio::time::{Instant, sleep};

use super::accounts;
use super::extract::{Master, Query, Reply};
use crate::error::{Error, ErrorKind};
use crate::http::server::Server;
use crate::http::wire::reply;
use crate::store::NewAccount;
use crate::store::account::Account;

/// The server learns that a client is gone only when a write to it fails.
const HEARTBEAT: Duration = Duration::from_millis(100);
/// How long a new lease waits to learn whether the holder of its tokens is gone.
const PATIENCE: Duration = Duration::from_secs(1);
/// A run keeps the server until its app has sent nothing for this long.
const QUIET: Duration = Duration::from_millis(500);
/// A runner that has a process for each file comes back within this time.
const PAUSE_BETWEEN_FILES: Duration = Duration::from_millis(1500);
/// An app that is never quiet cannot keep the server.
const LONGEST_END: Duration = Duration::from_secs(4);
const POLL: Duration = Duration::from_millis(10);

/// Counts who is at which step, by the holders of each `Arc`.
#[derive(Default)]
pub struct Leases {
    waiting: Arc<()>,
    ending: Arc<()>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Purpose {
    /// For a whole test run, which takes over the server.
    #[serde(default)]
    run: bool,
}

/// Ends its account when it is dropped with the reply's body.
struct Lease {
    server: Arc<Server>,
    account: Arc<Account>,
    is_run: bool,
}

impl Drop for Lease {
    fn drop(&mut self) {
        let server = self.server.clone();
        let account = self.account.clone();
        if self.is_run {
            let end = async move { end_run(&server, &account, PAUSE_BETWEEN_FILES).await };
            self.server.runtime.spawn(end);
        } else {
            self.server
                .runtime
                .spawn_blocking(move || server.store.delete(&account));
        }
    }
}

/// Takes what `POST /_mock/accounts` takes. The reply's first line is that route's answer, and empty
/// lines follow for as long as the account lasts.
pub async fn lease_account(
    master: Master,
    Query(Purpose { run: is_run }): Query<Purpose>,
    request: Request,
) -> Reply<Response> {
    master.require_default("create accounts")?;
    let (mut settings, warnings) = accounts::read_settings(request).await?;
    if is_run {
        settings = settings.borrow_master_token(true);
    }
    let account = create_once_free(&master.server, settings).await?;
    if is_run {
        master.server.store.hand_over_to(&account);
        let event = "A test run has taken over the server. The default account is out of reach.";
        master.server.log.event(event);
    }
    let first_line = format!(
        "{}\n",
        serde_json::json!({"masterToken": account.master_token})
    );
    let stopping = master.server.stopping.clone().cancelled_owned();
    let lease = Lease {
        server: master.server,
        account,
        is_run,
    };
    let heartbeats = stream::unfold(lease, async |lease| {
        sleep(HEARTBEAT).await;
        (!lease.account.is_closed()).then_some((Bytes::from("\n"), lease))
    });
    let lines = stream::iter([Bytes::from(first_line)]).chain(heartbeats.take_until(stopping));
    let body = Body::from_stream(lines.map(Ok::<_, Infallible>));
    // The second header keeps nginx from holding the first line back.
    let headers = ([(CONTENT_TYPE, reply::JSON)], [("x-accel-buffering", "no")]);
    let response = (StatusCode::CREATED, headers, body).into_response();
    Ok(reply::with_warnings(response, &warnings))
}

/// For a run that knows that it is over. The reply comes once the server is free.
pub async fn end_lease(master: Master) -> Reply {
    end_run(&master.server, master.whole(), Duration::ZERO).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn create_once_free(server: &Server, settings: NewAccount) -> Result<Arc<Account>, Error> {
    let _waiting = server.leases.waiting.clone();
    let started = Instant::now();
    loop {
        let is_one_ending = Arc::strong_count(&server.leases.ending) > 1;
        let patience = if is_one_ending {
            PATIENCE + LONGEST_END
        } else {
            PATIENCE
        };
        match server.store.create(settings.clone()) {
            Err(error) if error.kind() == ErrorKind::TokenTaken && started.elapsed() < patience => {
            }
            created => return created,
        }
        sleep(POLL).await;
    }
}

/// A late call of the app's must not land in the default account. So the run keeps the server until the
/// app is quiet, and for `pause` too unless another run wants it.
async fn end_run(server: &Server, run: &Arc<Account>, pause: Duration) -> Result<(), Error> {
    if run.is_closed() {
        return Ok(());
    }
    let _ending = server.leases.ending.clone();
    let started = Instant::now();
    let mut requests = run.traffic().journal.recorded();
    let mut last_request = started;
    while !run.is_closed() && started.elapsed() < LONGEST_END {
        let is_wanted = Arc::strong_count(&server.leases.waiting) > 1;
        if last_request.elapsed() >= QUIET && (is_wanted || started.elapsed() >= pause) {
            break;
        }
        sleep(POLL).await;
        let latest = run.traffic().journal.recorded();
        if latest != requests {
            requests = latest;
            last_request = Instant::now();
        }
    }
    block_in_place(|| server.store.delete(run))?;
    server.log.event("The test run has given the server back.");
    Ok(())
}
