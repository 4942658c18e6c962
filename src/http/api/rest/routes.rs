//! The REST routes that the mock has, and the refusal of the others.

use std::sync::Arc;

use apollo_compiler::ast::Type;
use apollo_compiler::ty;
use axum::handler::Handler;
use axum::http::{Method, StatusCode, Uri};
use axum::response::Response;
use axum::routing::{MethodFilter, any, on};
use axum::{Extension, Router};
use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use percent_encoding::percent_decode_str;
use serde_json::{Map, Value};

use super::{Call, Reply, authentications, connectors, error};
use crate::error::Error;
use crate::http::server::Server;
use crate::http::wire::reply;
use crate::store::view::Identity;

pub struct Route {
    method: Method,
    path: &'static str,
    pub run: for<'a> fn(&'a Call, &'a Identity) -> BoxFuture<'a, Reply>,
}

/// Tray leaves it out of the rate limit.
const CALL: &str = "/core/v1/connectors/{name}/versions/{version}/call";

#[rustfmt::skip]
static ROUTES: [Route; 9] = [
    Route { method: Method::GET, path: "/core/v1/connectors", run: |call, who| connectors::list(call, who).boxed() },
    Route { method: Method::GET, path: "/core/v1/connectors/{name}/versions/{version}/operations", run: |call, who| connectors::list_operations(call, who).boxed() },
    Route { method: Method::POST, path: CALL, run: |call, who| connectors::call(call, who).boxed() },
    Route { method: Method::GET, path: "/core/v1/services/{name}/versions/{version}/environments", run: |call, who| connectors::list_environments(call, who).boxed() },
    Route { method: Method::POST, path: "/core/v1/authentications", run: |call, who| authentications::create(call, who).boxed() },
    Route { method: Method::GET, path: "/core/v1/authentications/{id}", run: |call, who| authentications::read(call, who).boxed() },
    Route { method: Method::PUT, path: "/core/v1/authentications/{id}", run: |call, who| authentications::replace(call, who).boxed() },
    Route { method: Method::DELETE, path: "/core/v1/authentications/{id}", run: |call, who| authentications::delete(call, who).boxed() },
    Route { method: Method::GET, path: "/v1/me", run: |call, who| show_caller(call, who).boxed() },
];

async fn show_caller(_: &Call, identity: &Identity) -> Reply {
    let shown = serde_json::json!({ "username": identity.caller.username() });
    Ok(reply::json(StatusCode::OK, &shown))
}

impl Route {
    /// How faults and the journal know it.
    pub fn name(&self) -> String {
        format!("{} {}", self.method, self.path)
    }

    pub fn is_rate_limited(&self) -> bool {
        self.path != CALL
    }
}

/// What a request to the route of this name sent: its body's keys and its path's parameters.
pub fn input(route_name: &str, path: &str, body: Value) -> Value {
    let mut input = match body {
        Value::Object(fields) => fields,
        _ => Map::new(),
    };
    for (pattern, segment) in route_name.split('/').zip(path.split('/')) {
        if pattern.starts_with('{') {
            let text = percent_decode_str(segment).decode_utf8_lossy();
            input.insert(pattern.trim_matches(['{', '}']).into(), text.into());
        }
    }
    input.into()
}

/// Sends every route to one handler, which gets its [`Route`] as an extension.
pub fn routes<T: 'static>(handler: impl Handler<T, Arc<Server>>) -> Router<Arc<Server>> {
    let mut router = Router::new();
    for route in &ROUTES {
        let method = MethodFilter::try_from(route.method.clone()).expect("it is a usual method");
        let handler = handler.clone().layer(Extension(route));
        router = router.route(route.path, on(method, handler));
    }
    // The other paths and methods under `/core/v1` get 404, whatever the token.
    router
        .route("/core/v1", any(refuse_left_out))
        .route("/core/v1/", any(refuse_left_out))
        .route("/core/v1/{*other}", any(refuse_left_out))
        .method_not_allowed_fallback(refuse_left_out)
}

async fn refuse_left_out(method: Method, uri: Uri) -> Response {
    let hint = format!(
        "The mock leaves out {method} {}. Of REST it has only connectors, their operations and \
         calls, service environments, authentications by id, and /v1/me.",
        uri.path()
    );
    error::plain(StatusCode::NOT_FOUND, &hint)
}

/// The keys of the [`input`] of the route with this name, each with the GraphQL type that fits it.
pub fn keys_of_route(name: &str) -> Result<Vec<(&'static str, Type)>, Error> {
    let Some(route) = ROUTES.iter().find(|route| route.name() == name) else {
        let names: Vec<_> = ROUTES.iter().map(Route::name).collect();
        return Err(Error::invalid(format!(
            "{name:?} is no REST route; with its braces as they are, use one of {}",
            names.join(", ")
        )));
    };
    let parameters = route
        .path
        .split('/')
        .filter_map(|part| part.strip_prefix('{')?.strip_suffix('}'));
    let mut keys: Vec<_> = parameters.map(|name| (name, ty!(String!))).collect();
    if route.path == CALL {
        keys.extend([("operation", ty!(String!)), ("input", ty!(Json!))]);
        keys.extend([
            ("authId", ty!(String)),
            ("returnOutputSchema", ty!(Boolean)),
        ]);
    } else if route.method == Method::POST || route.method == Method::PUT {
        keys.extend([
            ("name", ty!(String!)),
            ("serviceEnvironmentId", ty!(String)),
            ("scopes", ty!([String!])),
        ]);
        keys.extend([("userData", ty!(Json)), ("credentials", ty!(Json))]);
    }
    Ok(keys)
}
