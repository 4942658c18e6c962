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
use crate::tray::clock::Clock;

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
        if long_work::may_be_long(&request, &self.server.store) {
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
        let Ok(mut response) = self
            .router
            .clone()
            .oneshot(Request::from_parts(head, body))
            .await;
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
        let is_for_tray = match outcome.source {
            Source::Api(_) | Source::Trigger | Source::TriggerFault | Source::Page => true,
            Source::Control => false,
            // A wrong token or path.
            Source::Unmatched => !status.is_success() && !arrival.uri.path().starts_with("/_mock/"),
        };
        if is_for_tray {
            let server = &self.server;
            server.was_called_as_tray.store(true, Ordering::Relaxed);
        }
        let hint = outcome.hint.as_deref();
        match &outcome.source {
            Source::Api(summary) => {
                let request = self.mask(&summary.request, arrival);
                let hint = summary.hint.as_deref();
                let log = &self.server.log;
                log.answer(&request, &summary.result, arrival.started, hint);
            }
            Source::Control | Source::Page | Source::Unmatched if hint.is_none() => {}
            // A control's caller sees the refusal for itself, and a fault was asked for.
            Source::Control | Source::TriggerFault => self.log(arrival, status, hint),
            Source::Trigger | Source::Page | Source::Unmatched => {
                self.log(arrival, status, hint);
                if let Some(hint) = hint
                    && (status.as_u16() >= 400 || arrival.preflight_origin.is_some())
                {
                    self.list_as_unmatched(arrival, status, hint);
                }
            }
        }
    }

    fn log(&self, arrival: &Arrival, status: StatusCode, hint: Option<&str>) {
        let request = format!("{} {}", arrival.method, self.path(arrival));
        let log = &self.server.log;
        log.answer(&request, status.as_str(), arrival.started, hint);
    }

    fn list_as_unmatched(&self, arrival: &Arrival, status: StatusCode, hint: &str) {
        let Server { store, log, .. } = &*self.server;
        let method = arrival.method.to_string();
        let path = self.path(arrival);
        let status = status.as_u16();
        log.unmatched(&format!("{method} {path}  {status}  {hint}"));
        store.default.traffic().unmatched.record(UnmatchedRequest {
            time: Clock::default().now(),
            method,
            path,
            status,
            hint: hint.into(),
        });
    }

    /// Without the query, which may hold a code.
    fn path(&self, arrival: &Arrival) -> String {
        self.mask(arrival.uri.path(), arrival)
    }

    fn mask(&self, text: &str, arrival: &Arrival) -> String {
        let bearer = arrival.authorization.as_ref().and_then(bearer::token_in);
        mask(text, &self.server.store, bearer)
    }
}
