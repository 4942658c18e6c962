//! Trigger URLs. They take no token: the key in the address finds the account.

pub mod address;
mod reading;

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::{ALLOW, CONTENT_SECURITY_POLICY, X_CONTENT_TYPE_OPTIONS};
use axum::response::{IntoResponse, Response};
use axum::routing::any;
use tower_http::cors::CorsLayer;

use crate::http::explain::outcome::{Outcome, Source};
use crate::http::server::Server;
use crate::http::wire::error::HttpError;
use crate::http::wire::reply;
use crate::store::deliveries::Delivery;
use crate::store::faults::{TRIGGER, When};
use crate::store::view::AccountView;
use crate::tray::Data;
use crate::tray::credentials::Kind;
use crate::tray::triggers::{TriggerReply, listing};

pub fn routes() -> Router<Arc<Server>> {
    let receive = any(receive);
    Router::new()
        .route("/_mock/triggers/{key}", receive.clone())
        .route("/_mock/triggers/{key}/", receive.clone())
        .route("/_mock/triggers/{key}/{*path}", receive)
        .route_layer(CorsLayer::very_permissive().expose_headers([reply::HINT]))
}

async fn receive(State(server): State<Arc<Server>>, request: Request) -> Response {
    let (head, body) = request.into_parts();
    let (key, _) = address::split(&head.uri);
    let Some(account) = server.store.find(&listing(key)) else {
        let cause = server.store.rejection(&listing(key), Kind::Token).cause;
        let guess = "it was never issued, or a reset or the end of a test dropped it";
        return not_listening(&format!(
            "This trigger URL is unknown: {}.",
            cause.as_deref().unwrap_or(guess)
        ));
    };
    let (mut sent, refusal) = reading::read(&head, body, &server.store).await;

    // A request that is refused anyway meets no fault.
    let listener = account.read(|data| {
        let (instance, _) = data.triggered(key)?;
        (instance.enabled && refusal.is_none()).then(|| instance.owner.clone())
    });
    let take_fault =
        |owner| account.traffic(|traffic| traffic.faults.take(&owner, &[TRIGGER.into()], Vec::new));
    let fault = listener.and_then(take_fault);
    sent.fault = fault.clone().map(Box::new);
    let delay = async |when| {
        if let Some(fault) = &fault
            && fault.when == when
            && let Some(millis) = fault.delay_ms
        {
            tokio::time::sleep(Duration::from_millis(millis)).await;
        }
    };
    delay(When::Before).await;
    let mut response = account.read(|data| deliver(sent, refusal, key, data, &account));
    delay(When::After).await;
    if account.is_outdated() {
        return reply::tray_status(StatusCode::SERVICE_UNAVAILABLE, AccountView::RESET_HINT);
    }
    Outcome::of(&mut response).source = match fault {
        Some(_) => Source::TriggerFault,
        None => Source::Trigger,
    };
    response
}

/// Answers a request, and lists it among the deliveries.
fn deliver(
    mut sent: Delivery,
    refusal: Option<HttpError>,
    key: &str,
    data: &Data,
    account: &AccountView,
) -> Response {
    let Some((instance, workflow)) = data.triggered(key) else {
        return not_listening("This trigger URL's workflow, instance or user was removed.");
    };
    let mut response = match refusal {
        Some(refusal) => ([(ALLOW, "GET,HEAD,POST")], refusal).into_response(),
        None if instance.enabled => answer(workflow.reply.as_ref()),
        None => not_listening("The instance is disabled. Tray listens only while it is enabled."),
    };
    sent.hint = Outcome::of(&mut response).hint.clone();
    let fail = |failure| reply::tray_status(reply::status_of(failure), "");
    if let Some(fault) = &sent.fault
        && let Some(failure) = reply::of_fault(fault, reply::tray_status, fail)
    {
        response = inert(failure);
        if fault.when == When::Before {
            sent.hint = Some(fault.when.hint().into());
        }
    }
    if !Outcome::of(&mut response).disconnects {
        sent.status = response.status().as_u16();
    }
    sent.time = data.clock.now();
    sent.solution_instance_id = instance.id.to_string();
    sent.source_workflow_id = workflow.id.to_string();
    account.traffic(|traffic| traffic.deliveries.record(sent));
    response
}

fn not_listening(hint: &str) -> Response {
    reply::tray_status(StatusCode::NOT_FOUND, hint)
}

fn answer(declared: Option<&TriggerReply>) -> Response {
    let mut response = reply::json(StatusCode::OK, &serde_json::json!({}));
    if let Some(declared) = declared {
        *response.status_mut() = declared.status.try_into().unwrap_or_default();
        response = reply::customise(response, &declared.headers, declared.body.as_ref());
    }
    inert(response)
}

/// The mock's origin has the master token in its pages, so a seed's or a fault's HTML must not run there.
fn inert(response: Response) -> Response {
    let headers = [
        (CONTENT_SECURITY_POLICY, "sandbox; default-src 'none'"),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    (headers, response).into_response()
}
