//! Tray's REST routes under `/core/v1`, for connectors and authentications.

mod authentications;
mod connectors;
mod error;
mod fields;
mod guard;

use std::sync::Arc;

use axum::http::{Method, StatusCode, Uri};
use axum::routing::{MethodRouter, any, delete, get, post, put};
use axum::{Router, middleware};

use super::server::Server;
use crate::error::Error;
use crate::graphql::check_root_field;
use error::RestError;

/// Tray leaves it out of the rate limit.
const CALL: &str = "POST /core/v1/connectors/{name}/versions/{version}/call";

/// Each route, under the name by which faults and the journal know it.
#[rustfmt::skip]
fn table() -> [(&'static str, MethodRouter<Arc<Server>>); 8] {
    [
        ("GET /core/v1/connectors", get(connectors::list)),
        ("GET /core/v1/connectors/{name}/versions/{version}/operations", get(connectors::list_operations)),
        (CALL, post(connectors::call)),
        ("GET /core/v1/services/{name}/versions/{version}/environments", get(connectors::list_environments)),
        ("POST /core/v1/authentications", post(authentications::create)),
        ("GET /core/v1/authentications/{id}", get(authentications::read)),
        ("PUT /core/v1/authentications/{id}", put(authentications::replace)),
        ("DELETE /core/v1/authentications/{id}", delete(authentications::delete)),
    ]
}

pub fn routes(server: &Arc<Server>) -> Router<Arc<Server>> {
    let mut router = Router::new();
    for (name, handler) in table() {
        let path = name.trim_start_matches(|it| it != '/');
        let guard = middleware::from_fn_with_state((server.clone(), name), guard::guard);
        router = router.route(path, handler.route_layer(guard));
    }
    router
        .route("/core/v1", any(refuse_left_out))
        .route("/core/v1/", any(refuse_left_out))
        .route("/core/v1/{*other}", any(refuse_left_out))
        .method_not_allowed_fallback(refuse_left_out)
}

async fn refuse_left_out(method: Method, uri: Uri) -> RestError {
    let hint = format!(
        "The mock leaves out {method} {}. Of REST it has only connectors, their operations and \
         calls, service environments, and authentications by id.",
        uri.path()
    );
    RestError::plain(StatusCode::NOT_FOUND, hint)
}

/// Refuses a `field` of a fault or of the journal that no request could ever match.
pub fn check_field(name: Option<&str>) -> Result<(), Error> {
    let Some(route) = name.filter(|name| name.contains('/')) else {
        return check_root_field(name);
    };
    let routes = table().map(|(name, _)| name);
    match routes.contains(&route) {
        true => Ok(()),
        false => Err(Error::invalid(format!(
            "{route:?} is no REST route; with its braces as they are, use one of {}",
            routes.join(", ")
        ))),
    }
}
