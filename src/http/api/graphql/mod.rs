//! `/graphql`: how the pipeline reads, runs and words a GraphQL request.

mod entry;
mod params;
mod respond;

use axum::extract::Request;
use axum::http::{Method, StatusCode};
use axum::response::Response;

use super::pipeline::{Api, Stage};
use super::record::Record;
use super::triggers::address;
use crate::graphql::answer::{Answer, TrayError};
use crate::graphql::check::{Field, Invalid, Plan, check};
use crate::graphql::execute;
use crate::http::wire::error::HttpError;
use crate::http::wire::reply;
use crate::store::faults::TrayFailure;
use crate::store::view::Identity;
use crate::tray::Data;
use crate::tray::refusal::ErrorCode;
use crate::tray::root_fields::check_caller;
use crate::tray::triggers::UrlForm;
use params::Params;
use respond::Format;

#[derive(Clone)]
pub struct GraphQl {
    format: Format,
    urls: UrlForm,
}

impl GraphQl {
    /// Validates the request, and checks that its method and its caller may run it.
    fn plan(&self, params: &Params, method: &Method, record: &mut Record) -> Stage<Plan> {
        let query = params.query.as_deref().unwrap_or_default();
        let variables = params.variables.as_ref().map(|json| json.get());
        let plan = match check(query, params.operation_name.as_deref(), variables) {
            Ok(plan) => plan,
            Err(Invalid { errors, fields }) => {
                record.entry.fields = fields;
                return Stage::Answered(self.format.invalid(errors));
            }
        };
        record.entry.fields = plan
            .roots
            .iter()
            .map(|root| root.name.to_string())
            .collect();
        record.entry.is_valid = true;
        if plan.is_mutation && method != Method::POST {
            let bad = HttpError::new(StatusCode::METHOD_NOT_ALLOWED, "Send a mutation by POST.");
            return Stage::Answered(self.format.bad_request(bad, "POST"));
        }
        for field in &record.entry.fields {
            if let Err(hint) = check_caller(&record.identity.caller, field) {
                return Stage::Answered(Self::refuse(StatusCode::FORBIDDEN, &hint));
            }
        }
        Stage::Ready(plan)
    }
}

impl Api for GraphQl {
    type Work = Plan;

    const BAD_TOKEN: StatusCode = StatusCode::FORBIDDEN;
    const HOST_PREFIX: &str = "";

    async fn read(record: &mut Record<'_>, request: Request) -> (Self, Stage<Plan>) {
        let (head, body) = request.into_parts();
        let format = Format::accepted_by(&head.headers);
        let urls = UrlForm::Stored;
        let mut api = Self { format, urls };
        let params = match params::read(&head, body).await {
            Ok(params) => params,
            Err(bad) => return (api, Stage::Answered(format.bad_request(bad, "POST, GET"))),
        };
        // Few requests show one, and the others need not pay for reading the headers.
        let query = params.query.as_deref().unwrap_or_default();
        if query.contains("triggerUrl") {
            let settings = record.identity.account.settings();
            api.urls = address::form(record.server, settings, Some(&head));
        }
        let stage = api.plan(&params, &head.method, record);
        entry::fill(&mut record.entry, params);
        (api, stage)
    }

    fn inputs(plan: &Plan) -> Vec<serde_json::Value> {
        plan.roots.iter().map(Field::input).collect()
    }

    fn is_rate_limited(&self) -> bool {
        true
    }

    fn most_rows(plan: &Plan, data: &Data) -> usize {
        // Only a user's removal goes through tokens. With aliases, a request can ask for many lists.
        let removes = plan
            .roots
            .iter()
            .any(|root| root.name == "removeExternalUser");
        let tokens = if removes { data.credentials.count() } else { 0 };
        let lists: usize = plan.roots.iter().map(|root| root.fields.len()).sum();
        data.row_count() * lists + tokens
    }

    async fn run(&self, plan: Plan, identity: &Identity) -> Response {
        let answer = execute(plan, identity, &self.urls).await;
        self.format.respond(StatusCode::OK, answer)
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
        let mut roots = plan.into_iter().flat_map(|plan| &plan.roots);
        let root = roots.find(|root| field.is_none_or(|name| root.name == name));
        self.format
            .respond(StatusCode::OK, Answer::failed(error, root))
    }
}
