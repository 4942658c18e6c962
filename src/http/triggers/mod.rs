//! Trigger URLs. They take no token: the key in the address finds the account.

pub mod address;
mod reading;

use std::sync::Arc;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::header::{ALLOW, CONTENT_SECURITY_POLICY, X_CONTENT_TYPE_OPTIONS};
use axum::http::{Method, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::routing::any;
use tower_http::cors::CorsLayer;

use super::body::BadRequest;
use super::control::ControlError;
use super::mask::{mask_known, mask_known_in_json};
use super::outcome::{Outcome, Source};
use super::server::Server;
use super::{body, reply};
use crate::limits;
use crate::store::deliveries::Delivery;
use crate::store::view::AccountView;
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
    let (key, path) = address::split(&head.uri);
    let not_listening = |hint: &str| reply::tray_status(StatusCode::NOT_FOUND, hint);
    let Some(account) = server.store.find(&listing(key)) else {
        let cause = server.store.rejection(&listing(key), Kind::Token).cause;
        let cause =
            cause.unwrap_or("it was never issued, or a reset or the end of a test dropped it");
        return not_listening(&format!("This trigger URL is unknown: {cause}."));
    };
    let mut body = match body::read(body, limits::BODY).await {
        Ok(bytes) => reading::body(&head.headers, &bytes),
        Err(refusal) => reading::Body {
            refusal: Some(refusal),
            ..Default::default()
        },
    };
    if ![Method::POST, Method::GET, Method::HEAD].contains(&head.method) {
        let status = StatusCode::METHOD_NOT_ALLOWED;
        body.refusal = Some(BadRequest::new(status, "a trigger URL takes POST and GET"));
    }

    let mut path = path.to_owned();
    let mut query = reading::query(&head.uri);
    let mut headers = reading::headers(&head.headers);
    for text in headers.values_mut().chain([&mut path]) {
        mask_known(text, &server.store);
    }
    for json in [&mut query, &mut body.value] {
        mask_known_in_json(json, &server.store);
    }

    let mut response = account.read(|data| {
        let Some((instance, workflow)) = data.triggered(key) else {
            return not_listening("This trigger URL's workflow, instance or user was removed.");
        };
        let mut response = match body.refusal {
            Some(refusal) => {
                ([(ALLOW, "GET,HEAD,POST")], ControlError::from(refusal)).into_response()
            }
            None if instance.enabled => answer(workflow.reply.as_ref()),
            None => {
                not_listening("The instance is disabled. Tray listens only while it is enabled.")
            }
        };
        let delivery = Delivery {
            time: data.clock.now(),
            solution_instance_id: instance.id.to_string(),
            source_workflow_id: workflow.id.to_string(),
            method: head.method.to_string(),
            path,
            query,
            headers,
            body: body.value,
            body_base64: body.base64,
            status: response.status().as_u16(),
            hint: Outcome::of(&mut response).hint.clone(),
        };
        account.traffic(|traffic| traffic.deliveries.record(delivery));
        response
    });
    if account.met_reset() {
        return reply::tray_status(StatusCode::SERVICE_UNAVAILABLE, AccountView::RESET_HINT);
    }
    Outcome::of(&mut response).source = Source::Trigger;
    response
}

fn answer(declared: Option<&TriggerReply>) -> Response {
    let mut response = reply::json(StatusCode::OK, &serde_json::json!({}));
    if let Some(declared) = declared {
        *response.status_mut() = declared.status.try_into().unwrap_or_default();
        response = reply::customise(response, &declared.headers, declared.body.as_ref());
    }
    // The mock's origin has the master token in its pages, so a seed's HTML must not run there.
    let inert = [
        (CONTENT_SECURITY_POLICY, "sandbox; default-src 'none'"),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
    ];
    (inert, response).into_response()
}
