//! What happens around the router for every request: the way to a trigger's route before it, and the
//! hint header, the log line and the list of unmatched requests after it.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use axum::Router;
use axum::extract::Request;
use axum::http::header::AUTHORIZATION;
use axum::http::{HeaderValue, Method, Uri};
use axum::response::Response;
use tower::ServiceExt;

use super::mask::mask;
use super::reply::{self, Hint};
use super::server::Server;
use super::triggers::address;
use super::{bearer, cors};
use crate::store::unmatched::UnmatchedRequest;
use crate::tray::clock::Clock;

pub struct App {
    pub router: Router,
    pub server: Arc<Server>,
}

/// The log line of a request that is in a journal. Any other has its method, path and status.
#[derive(Clone)]
pub struct Summary {
    pub request: String,
    pub result: String,
    pub hint: Option<String>,
}

/// Marks a response that is logged even without a hint or a [`Summary`].
#[derive(Clone, Copy)]
pub struct AlwaysLogged;

/// Marks the response to a control call with a good token. Its caller sees any refusal for itself.
#[derive(Clone, Copy)]
pub struct Controlled;

/// What is kept of a request's head while the router has the request.
struct Arrival {
    started: Instant,
    method: Method,
    uri: Uri,
    authorization: Option<HeaderValue>,
    preflight_origin: Option<String>,
}

impl App {
    pub async fn respond(&self, request: Request) -> Response {
        self.server.was_reached.store(true, Ordering::Relaxed);
        let (mut head, body) = request.into_parts();
        let arrival = Arrival {
            started: Instant::now(),
            method: head.method.clone(),
            uri: head.uri.clone(),
            authorization: head.headers.get(AUTHORIZATION).cloned(),
            preflight_origin: cors::preflight_origin(&head),
        };
        address::reroute(&mut head);
        let Ok(mut response) = self
            .router
            .clone()
            .oneshot(Request::from_parts(head, body))
            .await;
        reply::drop_forbidden_body(&mut response);
        self.report(&arrival, &mut response);
        response
    }

    fn report(&self, arrival: &Arrival, response: &mut Response) {
        let Server { store, log, .. } = &*self.server;
        let mask = |text: &str| {
            let bearer = arrival.authorization.as_ref().and_then(bearer::token_in);
            mask(text, store, bearer)
        };
        let mut hint = response.extensions_mut().remove().map(|Hint(hint)| hint);
        let mut is_refusal = response.status().as_u16() >= 400;
        if let Some(origin) = &arrival.preflight_origin {
            hint = cors::refusal_hint(origin, response);
            is_refusal = true;
        }
        let hint = hint.map(|hint| mask(&hint));
        if let Some(hint) = &hint {
            reply::set_hint_header(response, hint);
        }

        let marks = response.extensions();
        if let Some(Summary {
            request,
            result,
            hint,
        }) = marks.get()
        {
            return log.answer(&mask(request), result, arrival.started, hint.as_deref());
        }
        if hint.is_none() && marks.get::<AlwaysLogged>().is_none() {
            return;
        }
        // Not the query, which may hold a code.
        let path = mask(arrival.uri.path());
        let method = arrival.method.to_string();
        let status = response.status();
        log.answer(
            &format!("{method} {path}"),
            status.as_str(),
            arrival.started,
            hint.as_deref(),
        );
        if let Some(hint) = hint
            && is_refusal
            && marks.get::<Controlled>().is_none()
        {
            log.unmatched(&format!("{method} {path}  {}  {hint}", status.as_str()));
            let time = Clock::default().now();
            let status = status.as_u16();
            let unmatched = UnmatchedRequest {
                time,
                method,
                path,
                status,
                hint,
            };
            store.default.traffic().unmatched.record(unmatched);
        }
    }
}
