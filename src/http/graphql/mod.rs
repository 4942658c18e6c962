//! `/graphql`. A request is authenticated, read, checked, rate-limited, offered to the account's
//! faults, run, and recorded, in that order.

mod exchange;
mod faults;
mod outcome;
mod params;

use std::sync::Arc;

use axum::Extension;
use axum::extract::{Request, State};
use axum::http::header::{ALLOW, AUTHORIZATION};
use axum::http::{HeaderValue, Method, StatusCode};
use axum::response::Response;

use super::bearer::Bearer;
use super::body::BadRequest;
use super::reply::HINT;
use super::request_log::Logged;
use super::triggers::address;
use super::{media, pages};
use crate::graphql::answer::Answer;
use crate::graphql::check::{Invalid, Plan, check};
use crate::graphql::may_select;
use crate::http::server::Server;
use crate::store::faults::Failure;
use crate::tray::Caller;
use exchange::Exchange;
use outcome::Outcome;

pub async fn answer_or_show_playground(
    server: State<Arc<Server>>,
    bearer: Extension<Bearer>,
    request: Request,
) -> Response {
    let headers = request.headers();
    match !headers.contains_key(AUTHORIZATION) && media::prefers(headers, "text/html") {
        true => pages::playground(&server),
        false => answer(server, bearer, request).await,
    }
}

pub async fn answer(
    State(server): State<Arc<Server>>,
    Extension(bearer): Extension<Bearer>,
    request: Request,
) -> Response {
    let mut response = run(&server, bearer, request).await;
    if response.headers().contains_key(HINT) {
        response.extensions_mut().insert(Logged);
    }
    response
}

async fn run(server: &Server, bearer: Bearer, request: Request) -> Response {
    let (head, body) = request.into_parts();
    let (identity, denial) = match bearer {
        Ok(identity) => (identity, None),
        Err(denial) => match denial.former {
            Some(identity) => (identity, Some(Outcome::Gateway(denial.status, denial.hint))),
            None => return exchange::refuse_stranger(&server.log, denial.status, &denial.hint),
        },
    };

    let modern = media::prefers(&head.headers, params::GRAPHQL_RESPONSE);
    let urls = address::form(server, &identity.account, Some(&head));
    let mut exchange = Exchange::new(identity, urls);
    let plan = match params::read(&head, body).await {
        Ok(params) => {
            exchange.params = params;
            plan(&mut exchange, modern)
        }
        Err(bad) => Err(bad.into()),
    };
    let outcome = match denial {
        Some(denial) => denial,
        None if exchange.identity.outlived_reset() => Outcome::outlived_reset(),
        None => {
            let plan = plan.and_then(|plan| admit(plan, &exchange, &head.method));
            faults::run(&mut exchange, plan).await
        }
    };
    // A valid request with the wrong method is a mutation.
    let allowed = if exchange.valid { "POST" } else { "POST, GET" };
    exchange.finish(&outcome, &server.log);
    let is_wrong_method = matches!(outcome, Outcome::GraphQl(StatusCode::METHOD_NOT_ALLOWED, _));
    let mut response = outcome.into_response(modern);
    if is_wrong_method {
        response
            .headers_mut()
            .insert(ALLOW, HeaderValue::from_static(allowed));
    }
    response
}

fn plan(exchange: &mut Exchange, modern: bool) -> Result<Plan, Outcome> {
    let params = &exchange.params;
    let variables = params.variables.as_ref().map(|json| json.get());
    let query = params.query.as_deref().unwrap_or_default();
    match check(query, params.operation_name.as_deref(), variables) {
        Ok(plan) => {
            (exchange.fields, exchange.valid) = (plan.root_names(), true);
            Ok(plan)
        }
        Err(Invalid { errors, fields }) => {
            exchange.fields = fields;
            let status = match modern {
                true => StatusCode::BAD_REQUEST,
                false => StatusCode::OK,
            };
            Err(Outcome::GraphQl(status, Answer::refused(errors)))
        }
    }
}

/// The reasons not to run a valid request.
fn admit(plan: Plan, exchange: &Exchange, method: &Method) -> Result<Plan, Outcome> {
    let (account, caller) = (&exchange.identity.account, &exchange.identity.caller);
    if plan.is_mutation() && method != Method::POST {
        let message = "Send a mutation by POST.";
        return Err(BadRequest::new(StatusCode::METHOD_NOT_ALLOWED, message).into());
    }
    if let Some(field) = exchange.fields.iter().find(|it| !may_select(caller, it)) {
        let hint = match caller {
            Caller::Master => format!("`{field}` needs a user's token, which `authorize` mints."),
            Caller::User(_) => format!("`{field}` needs the master token, not a user's."),
        };
        return Err(Outcome::Gateway(StatusCode::FORBIDDEN, hint));
    }
    if let Err(hint) = account.admit() {
        let root = plan.root(None);
        return Err(faults::fail(Failure::RateLimit, root, exchange, hint));
    }
    Ok(plan)
}
