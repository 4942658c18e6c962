//! What happens around the router for every request: the way to a trigger's route before it, and the
//! hint header, the log line and the list of unmatched requests after it.

use std::sync::Arc;
use std::time::Instant;

use axum::Router;
use axum::extract::Request;
use axum::http::header::AUTHORIZATION;
use axum::response::Response;
use tower::ServiceExt;

use super::bearer;
use super::mask::mask;
use super::reply::{self, Hint};
use super::server::Server;
use super::triggers::address;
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

impl App {
    pub async fn respond(&self, request: Request) -> Response {
        let started = Instant::now();
        let (mut head, body) = request.into_parts();
        let method = head.method.clone();
        let uri = head.uri.clone();
        let authorization = head.headers.get(AUTHORIZATION).cloned();
        address::reroute(&mut head);

        let Ok(mut response) = self
            .router
            .clone()
            .oneshot(Request::from_parts(head, body))
            .await;

        let mask = |text: &str| {
            let bearer = authorization.as_ref().and_then(bearer::token_in);
            mask(text, &self.server.store, bearer)
        };
        reply::drop_forbidden_body(&mut response);
        let status = response.status();
        let marks = response.extensions_mut();
        let hint = marks.remove().map(|Hint(hint)| mask(&hint));
        let mut summary = marks.remove::<Summary>();
        if let Some(hint) = &hint
            && status.as_u16() >= 400
            && summary.is_none()
            && marks.get::<Controlled>().is_none()
        {
            let unmatched = UnmatchedRequest {
                time: Clock::default().now(),
                method: method.to_string(),
                path: mask(uri.path()),
                status: status.as_u16(),
                hint: hint.clone(),
            };
            self.server
                .store
                .default
                .traffic()
                .unmatched
                .record(unmatched);
        }
        if summary.is_none() && (hint.is_some() || marks.get::<AlwaysLogged>().is_some()) {
            summary = Some(Summary {
                // Not the query, which may hold a code.
                request: format!("{method} {}", uri.path()),
                result: status.as_str().into(),
                hint: hint.clone(),
            });
        }
        if let Some(Summary {
            request,
            result,
            hint,
        }) = summary
        {
            self.server
                .log
                .answer(&mask(&request), &result, started, hint.as_deref());
        }
        if let Some(hint) = hint {
            reply::set_hint_header(&mut response, &hint);
        }
        response
    }
}
