//! `/graphql`: how the pipeline reads, runs and words a GraphQL request.

mod entry;
mod params;
mod respond;

use axum::extract::Request;
use axum::http::{Method, StatusCode};
use axum::response::Response;

use super::pipeline::{Api, Stage};
use super::triggers::address;
use crate::graphql::answer::{Answer, TrayError};
use crate::graphql::check::{Invalid, Plan, check};
use crate::graphql::{execute, is_long};
use crate::http::long_work;
use crate::http::server::Server;
use crate::http::wire::error::HttpError;
use crate::http::wire::reply;
use crate::store::faults::TrayFailure;
use crate::store::journal::RecordedRequest;
use crate::store::view::Identity;
use crate::tray::refusal::ErrorCode;
use crate::tray::root_fields::check_caller;
use crate::tray::triggers::UrlForm;
use params::Params;
use respond::Format;

#[derive(Clone)]
pub struct GraphQl {
    params: Params,
    /// Its root fields, as far as they could be read.
    fields: Vec<String>,
    is_valid: bool,
    format: Format,
    urls: UrlForm,
}

impl GraphQl {
    /// Validates the request, and checks that its method and its caller may run it.
    fn plan(&mut self, method: &Method, identity: &Identity) -> Stage<Plan> {
        let query = self.params.query.as_deref().unwrap_or_default();
        let variables = self.params.variables.as_ref().map(|json| json.get());
        let plan = match check(query, self.params.operation_name.as_deref(), variables) {
            Ok(plan) => plan,
            Err(Invalid { errors, fields }) => {
                self.fields = fields;
                return Stage::Answered(self.format.invalid(errors));
            }
        };
        self.fields = plan.root_names();
        self.is_valid = true;
        if plan.is_mutation() && method != Method::POST {
            let bad = HttpError::new(StatusCode::METHOD_NOT_ALLOWED, "Send a mutation by POST.");
            return Stage::Answered(self.format.bad_request(bad, "POST"));
        }
        for field in &self.fields {
            if let Err(hint) = check_caller(&identity.caller, field) {
                return Stage::Answered(Self::refuse(StatusCode::FORBIDDEN, &hint));
            }
        }
        Stage::Ready(plan)
    }

    async fn execute(&self, plan: Plan, identity: &Identity) -> Response {
        let answer = execute(plan, identity, &self.urls).await;
        self.format.respond(StatusCode::OK, answer)
    }
}

impl Api for GraphQl {
    type Work = Plan;

    const BAD_TOKEN: StatusCode = StatusCode::FORBIDDEN;
    const HOST_PREFIX: &str = "";

    async fn read(server: &Server, identity: &Identity, request: Request) -> (Self, Stage<Plan>) {
        let (head, body) = request.into_parts();
        let mut sent = Self {
            params: Params::default(),
            fields: Vec::new(),
            is_valid: false,
            format: Format::accepted_by(&head.headers),
            urls: UrlForm::Stored,
        };
        let stage = match params::read(&head, body).await {
            Ok(params) => {
                // Few requests show one, and the others need not pay for reading the headers.
                if params
                    .query
                    .iter()
                    .any(|query| query.contains("triggerUrl"))
                {
                    sent.urls = address::form(server, identity.account.settings(), Some(&head));
                }
                sent.params = params;
                sent.plan(&head.method, identity)
            }
            Err(bad) => Stage::Answered(sent.format.bad_request(bad, "POST, GET")),
        };
        (sent, stage)
    }

    fn fields(&self) -> &[String] {
        &self.fields
    }

    fn inputs(&self, plan: &Plan) -> Vec<serde_json::Value> {
        plan.inputs()
    }

    fn is_rate_limited(&self) -> bool {
        true
    }

    async fn run(&self, plan: Plan, identity: &Identity) -> Response {
        if is_long(&plan, identity) {
            return long_work::run(self.execute(plan, identity)).await;
        }
        self.execute(plan, identity).await
    }

    fn refuse(status: StatusCode, hint: &str) -> Response {
        reply::tray_status(status, hint)
    }

    fn fail(
        &self,
        failure: TrayFailure,
        plan: Option<&Plan>,
        field: Option<&str>,
        identity: &Identity,
    ) -> Response {
        let account = &identity.account;
        let error = match failure {
            TrayFailure::Code(code) => TrayError::precondition(code, code.message(), account),
            TrayFailure::RateLimit => {
                TrayError::precondition(ErrorCode::AccessNotAllowed, "Rate limit exceeded", account)
            }
            TrayFailure::Internal => TrayError::internal(account),
        };
        let root = plan.and_then(|plan| plan.root(field));
        self.format
            .respond(StatusCode::OK, Answer::failed(error, root))
    }

    fn describe(self, entry: &mut RecordedRequest) {
        entry.fields = self.fields;
        entry::fill(entry, self.params, self.is_valid);
    }
}
