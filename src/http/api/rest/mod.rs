//! Tray's REST routes for connectors and authentications: how the pipeline reads, runs and words them.

mod authentications;
mod connectors;
mod error;
mod fields;
mod routes;

use std::collections::BTreeMap;

use axum::RequestPartsExt;
use axum::body::Body;
use axum::extract::{Path, Request};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::Response;

use super::pipeline::{Api, Stage};
use super::record::Record;
use crate::http::wire::error::HttpError;
use crate::store::faults::TrayFailure;
use crate::store::journal::RestRequest;
use crate::store::view::Identity;

use fields::Fields;
use routes::Route;
pub use routes::{input, keys_of_route, routes};

#[derive(Clone)]
pub struct Rest(&'static Route);

/// What a route's function answers.
type Reply = Result<Response, HttpError>;

/// What a route's function gets: the parameters in the path, and the body.
#[derive(Clone)]
pub struct Call {
    parameters: BTreeMap<String, String>,
    body: Fields,
}

impl Call {
    async fn read(head: &mut Parts, body: Body) -> Result<Self, HttpError> {
        let path = head.extract::<Path<_>>().await;
        let Path(parameters) = path.map_err(|refusal| HttpError::malformed(refusal.body_text()))?;
        let body = Fields::read(head, body).await?;
        Ok(Self { parameters, body })
    }

    fn parameter(&self, wanted: &str) -> &str {
        self.parameters.get(wanted).map_or("", String::as_str)
    }
}

impl Api for Rest {
    type Work = Call;

    const BAD_TOKEN: StatusCode = StatusCode::UNAUTHORIZED;
    const HOST_PREFIX: &str = "api.";

    async fn read(record: &mut Record<'_>, request: Request) -> (Self, Stage<Call>) {
        let (mut head, body) = request.into_parts();
        let route: &Route = head.extensions.remove().expect("`routes` adds it");
        let call = Call::read(&mut head, body).await;
        record.entry.fields = vec![route.name()];
        record.entry.is_valid = call.is_ok();
        record.entry.rest = Some(Box::new(RestRequest {
            method: head.method.to_string(),
            path: head.uri.path().into(),
            body: call.as_ref().ok().and_then(|call| call.body.redacted()),
        }));
        let refuse = |bad| Stage::Answered(error::refused(bad));
        (Self(route), call.map_or_else(refuse, Stage::Ready))
    }

    fn inputs(call: &Call) -> Vec<serde_json::Value> {
        let mut input = call.body.plain();
        for (name, value) in &call.parameters {
            input.insert(name.clone(), value.as_str().into());
        }
        vec![input.into()]
    }

    fn is_rate_limited(&self) -> bool {
        self.0.is_rate_limited()
    }

    async fn run(&self, call: Call, identity: &Identity) -> Response {
        let reply = (self.0.run)(&call, identity).await;
        reply.unwrap_or_else(error::refused)
    }

    fn refuse(status: StatusCode, hint: &str) -> Response {
        error::plain(status, hint)
    }

    fn fail(
        &self,
        failure: TrayFailure,
        _: Option<&Call>,
        _: Option<&str>,
        _: &Identity,
    ) -> Response {
        error::failed(failure)
    }
}
