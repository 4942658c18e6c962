//! The way of a request to one of Tray's APIs, after its token: read, rate limit, fault, run, record.

use std::sync::Arc;
use std::time::Duration;

use axum::Extension;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::response::Response;
use tokio::runtime::Handle;

use super::record::Record;
use crate::background::on_own_thread;
use crate::http::explain::advice;
use crate::http::server::Server;
use crate::http::wire::reply::{self, with_hint};
use crate::limits;
use crate::store::faults::{Fault, TrayFailure, When};
use crate::store::view::{AccountView, Identity};
use crate::tray::Data;

const RATE_LIMIT_HINT: &str =
    "Tray allows 30 requests a second, in bursts of 50, by the account's clock.";

/// What differs between GraphQL and REST. A value of the type is for answering one request.
pub trait Api: Clone + Send + Sync + 'static {
    /// A request that is valid and allowed, in the form in which it runs.
    type Work: Clone + Send + Sync;

    /// The status for a token that is unknown or dead.
    const BAD_TOKEN: StatusCode;
    /// What its documented hosts have before `tray.io` or a region's name.
    const HOST_PREFIX: &str;

    /// Also notes what was sent, without its secrets, in the record's entry.
    fn read(
        record: &mut Record,
        request: Request,
    ) -> impl Future<Output = (Self, Stage<Self::Work>)> + Send;

    /// What was sent for each of the entry's fields, for a fault's `where`.
    fn inputs(work: &Self::Work) -> Vec<serde_json::Value>;

    fn is_rate_limited(&self) -> bool;

    /// How many rows the work could go through.
    fn most_rows(_: &Self::Work, data: &Data) -> usize {
        data.row_count()
    }

    fn run(&self, work: Self::Work, identity: &Identity) -> impl Future<Output = Response> + Send;

    /// A status, with the body that the API sends with it.
    fn refuse(status: StatusCode, hint: &str) -> Response;

    /// One of Tray's errors, for the root field `field` or else the first.
    fn fail(
        &self,
        failure: TrayFailure,
        work: Option<&Self::Work>,
        field: Option<&str>,
        identity: &Identity,
    ) -> Response;
}

/// How far a request has come.
pub enum Stage<Work> {
    Ready(Work),
    Answered(Response),
}

pub async fn answer<A: Api>(
    State(server): State<Arc<Server>>,
    Extension(identity): Extension<Identity>,
    request: Request,
) -> Response {
    let mut record = Record::start(&server, &identity);
    record.warning = advice::on_host::<A>(&request);
    let (sent, mut stage) = A::read(&mut record, request).await;

    if let Stage::Ready(work) = &stage
        && sent.is_rate_limited()
        && !identity.account.passes_rate_limit()
    {
        let refusal = sent.fail(TrayFailure::RateLimit, Some(work), None, &identity);
        stage = Stage::Answered(with_hint(refusal, Some(RATE_LIMIT_HINT)));
    }

    let caller = &identity.caller;
    let fault = identity.account.traffic(|traffic| match &stage {
        Stage::Ready(work) => traffic
            .faults
            .take(caller, &record.entry.fields, || A::inputs(work)),
        // A request that is refused anyway meets only the faults that name no field.
        Stage::Answered(_) => traffic.faults.take(caller, &[], Vec::new),
    });
    let mut response = match fault {
        // Boxed, so that this rare case does not make every request's future large.
        Some(fault) => Box::pin(run_with_fault(&sent, stage, fault, &mut record)).await,
        None => run(&sent, stage, &identity).await,
    };
    if identity.account.is_outdated() {
        response = A::refuse(StatusCode::SERVICE_UNAVAILABLE, AccountView::RESET_HINT);
    }
    record.finish(response)
}

async fn run<A: Api>(sent: &A, stage: Stage<A::Work>, identity: &Identity) -> Response {
    let work = match stage {
        Stage::Ready(work) => work,
        Stage::Answered(response) => return response,
    };
    if identity.account.read(|data| A::most_rows(&work, data)) <= limits::MANY_ROWS {
        return sent.run(work, identity).await;
    }
    let sent = sent.clone();
    let identity = identity.clone();
    let runtime = Handle::current();
    let ended = on_own_thread(move || runtime.block_on(sent.run(work, &identity))).await;
    let hint = |cause| format!("The mock cannot start a thread: {cause}.");
    ended.unwrap_or_else(|cause| A::refuse(StatusCode::SERVICE_UNAVAILABLE, &hint(cause)))
}

async fn run_with_fault<A: Api>(
    sent: &A,
    mut stage: Stage<A::Work>,
    fault: Fault,
    record: &mut Record<'_>,
) -> Response {
    let identity = record.identity;
    record.entry.fault = Some(Box::new(fault.clone()));
    let work = match &stage {
        Stage::Ready(work) => Some(work.clone()),
        Stage::Answered(_) => None,
    };
    if fault.when == When::After {
        stage = Stage::Answered(run(sent, stage, identity).await);
    }
    if let Some(delay) = fault.delay_ms {
        record.save_as_waiting();
        tokio::time::sleep(Duration::from_millis(delay)).await;
    }
    let fail = |failure| sent.fail(failure, work.as_ref(), fault.field.as_deref(), identity);
    match reply::of_fault(&fault, A::refuse, fail) {
        Some(failure) => failure,
        None => run(sent, stage, identity).await,
    }
}
