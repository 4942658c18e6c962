//! The middleware of every REST route. A request is authenticated, read, rate-limited, offered to
//! the account's faults, run, and recorded, in that order.

use std::sync::Arc;
use std::time::Duration;

use axum::Extension;
use axum::body::Body;
use axum::extract::rejection::RawPathParamsRejection;
use axum::extract::{RawPathParams, Request, State};
use axum::http::StatusCode;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::CALL;
use super::error::{RestError, fail};
use super::fields::Fields;
use crate::http::bearer::Bearer;
use crate::http::body::BadRequest;
use crate::http::record::Record;
use crate::http::reply::{Disconnect, HINT};
use crate::http::request_log::Logged;
use crate::http::server::Server;
use crate::store::account::Identity;
use crate::store::faults::{Failure, When};
use crate::store::journal::{RecordedRequest, RestRequest};

/// A request that may run, or the response that it gets instead.
type Admitted = Result<Request, Box<Response>>;

pub async fn guard(
    State((server, route)): State<(Arc<Server>, &'static str)>,
    Extension(bearer): Extension<Bearer>,
    path: Result<RawPathParams, RawPathParamsRejection>,
    request: Request,
    next: Next,
) -> Response {
    let unauthorized = |hint| RestError::plain(StatusCode::UNAUTHORIZED, hint).into_response();
    let (identity, denial) = match bearer {
        Ok(identity) => (identity, None),
        Err(denial) => match denial.former {
            Some(identity) => (identity, Some(denial.hint)),
            None => return unauthorized(denial.hint),
        },
    };
    let record = Record::start(&identity);
    let (mut head, body) = request.into_parts();
    let fields = match path {
        Ok(_) => Fields::read(&head, body).await,
        Err(refusal) => Err(BadRequest::malformed(refusal.body_text())),
    };
    let entry = RecordedRequest {
        fields: vec![route.into()],
        rest: Some(Box::new(RestRequest {
            method: head.method.to_string(),
            path: head.uri.path().into(),
            body: fields.as_ref().ok().and_then(Fields::redacted),
        })),
        ..record.blank(&identity)
    };
    head.extensions.insert(identity.clone());
    let mut exchange = Exchange {
        identity,
        record,
        entry,
    };
    let response = match denial {
        Some(hint) => unauthorized(hint),
        None if exchange.identity.outlived_reset() => outlived_reset(),
        None => {
            let admitted = exchange.admit(route, fields).map(|fields| {
                head.extensions.insert(fields);
                Request::from_parts(head, Body::empty())
            });
            exchange.run(admitted, next).await
        }
    };
    exchange.finish(&response, &server);
    (Extension(Logged), response).into_response()
}

struct Exchange {
    identity: Identity,
    record: Record,
    entry: RecordedRequest,
}

impl Exchange {
    fn admit(
        &self,
        route: &str,
        fields: Result<Fields, BadRequest>,
    ) -> Result<Fields, Box<Response>> {
        let fields = fields.map_err(|bad| RestError::from(bad).into_response())?;
        if route != CALL {
            (self.identity.account.admit()).map_err(|hint| fail(Failure::RateLimit, hint))?;
        }
        Ok(fields)
    }

    /// A request that is refused anyway meets only the faults that name no route.
    async fn run(&mut self, mut request: Admitted, next: Next) -> Response {
        let routes = request.as_ref().map_or(&[][..], |_| &self.entry.fields);
        let Some(fault) = self.identity.account.traffic().faults.take(routes) else {
            return take_effect(request, next).await;
        };
        self.entry.fault = Some(Box::new(fault.clone()));
        if fault.when == When::After {
            request = Err(take_effect(request, next.clone()).await.into());
        }
        if let Some(delay) = fault.delay_ms {
            self.record.save(&self.identity, self.entry.clone());
            tokio::time::sleep(Duration::from_millis(delay)).await;
        }
        match fault.failure() {
            Some(failure) => fail(failure, fault.when.hint()),
            None if request.is_ok() && self.identity.outlived_reset() => outlived_reset(),
            None => take_effect(request, next).await,
        }
    }

    fn finish(mut self, response: &Response, server: &Server) {
        let (marks, hint) = (response.extensions(), response.headers().get(HINT));
        let is_sent = marks.get::<Disconnect>().is_none();
        self.entry.status = is_sent.then(|| response.status().as_u16());
        self.entry.error_codes = Vec::from_iter(marks.get().and_then(|it: &RestError| it.code));
        self.entry.hint = hint.and_then(|it| it.to_str().ok()).map(String::from);
        self.record.finish(&self.identity, self.entry, &server.log);
    }
}

async fn take_effect(request: Admitted, next: Next) -> Response {
    match request {
        Ok(request) => next.run(request).await,
        Err(response) => *response,
    }
}

fn outlived_reset() -> Response {
    RestError::plain(StatusCode::SERVICE_UNAVAILABLE, Identity::OUTLIVED).into_response()
}
