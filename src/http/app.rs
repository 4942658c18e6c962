//! What happens around the router for every request: the way to a trigger's route before it, and the
//! hint header, the log line and the list of unmatched requests after it.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use axum::Router;
use axum::extract::Request;
use axum::http::header::AUTHORIZATION;
use axum::http::{HeaderValue, Method, StatusCode, Uri};
use axum::response::Response;
use tower::ServiceExt;

use super::api::triggers::address;
use super::explain::mask::mask;
use super::explain::outcome::{Outcome, Source};
use super::server::Server;
use super::wire::{cors, reply};
use super::{bearer, long_work};
use crate::store::unmatched::UnmatchedRequest;
use crate::tray::clock::machine_time;

pub struct App {
    pub router: Router,
    pub server: Arc<Server>,
}

/// What is kept of a request's head while the router has the request.
struct Arrival {
    started: Instant,
    method: Method,
    uri: Uri,
    authorization: Option<HeaderValue>,
    preflight_origin: Option<String>,
    /// A control call of the dashboard or the playground, which shows its refusal itself.
    is_from_own_page: bool,
}

impl App {
    /// `None` means that the connection must close without a reply.
    pub async fn respond(&self, request: Request) -> Option<Response> {
        if long_work::has_large_body(&request) {
            return long_work::run(self.route(request)).await;
        }
        self.route(request).await
    }

    async fn route(&self, request: Request) -> Option<Response> {
        let (mut head, body) = request.into_parts();
        let arrival = Arrival {
            started: Instant::now(),
            method: head.method.clone(),
            uri: head.uri.clone(),
            authorization: head.headers.get(AUTHORIZATION).cloned(),
            is_from_own_page: head.uri.path().starts_with("/_mock/")
                && head.headers.contains_key("tray-mock-page"),
            preflight_origin: cors::preflight_origin(&head),
        };
        address::reroute(&mut head);
        let request = Request::from_parts(head, body);
        let Ok(mut response) = self.router.clone().oneshot(request).await;
        reply::drop_forbidden_body(&mut response);
        let mut outcome: Outcome = response.extensions_mut().remove().unwrap_or_default();
        if let Some(origin) = &arrival.preflight_origin {
            outcome.hint = cors::refusal_hint(origin, &response);
        }
        outcome.hint = outcome.hint.map(|hint| self.mask(&hint, &arrival));
        if let Some(hint) = &outcome.hint {
            reply::set_hint_header(&mut response, hint);
        }
        if !arrival.is_from_own_page {
            self.report(&arrival, response.status(), &outcome);
        }
        (!outcome.disconnects).then_some(response)
    }

    fn report(&self, arrival: &Arrival, status: StatusCode, outcome: &Outcome) {
        let Server { store, log, .. } = &*self.server;
        let path = arrival.uri.path();
        let is_trigger = matches!(outcome.source, Source::Trigger | Source::TriggerFault);
        let is_astray = !status.is_success() && !path.starts_with("/_mock/");
        if is_trigger || is_astray || path.starts_with("/external") {
            let server = &self.server;
            server.was_called_as_tray.store(true, Ordering::Relaxed);
        }
        let hint = outcome.hint.as_deref();
        if matches!(outcome.source, Source::Api) || (hint.is_none() && !is_trigger) {
            return;
        }
        // Without the query, which may hold a code.
        let path = self.mask(path, arrival);
        let request = format!("{} {path}", arrival.method);
        log.answer(&request, status.as_str(), arrival.started, hint);

        let status = status.as_u16();
        // A control's caller sees the refusal for itself, and a fault was asked for.
        if matches!(outcome.source, Source::Trigger | Source::Unmatched)
            && (status >= 400 || arrival.preflight_origin.is_some())
            && let Some(hint) = hint
        {
            log.unmatched(&format!("{request}  {status}  {hint}"));
            store.default.traffic().unmatched.record(UnmatchedRequest {
                time: machine_time(),
                method: arrival.method.to_string(),
                path,
                status,
                hint: hint.into(),
            });
        }
    }

    fn mask(&self, text: &str, arrival: &Arrival) -> String {
        let bearer = arrival.authorization.as_ref().and_then(bearer::token_in);
        mask(text, &self.server.store, bearer)
    }
}
