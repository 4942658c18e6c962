//! The router, its middleware, and the routes under it.

mod bearer;
mod body;
pub mod control;
pub mod cors;
mod graphql;
mod media;
mod pages;
mod record;
pub mod reply;
pub mod request_log;
pub mod rest;
pub mod server;
pub mod triggers;
#[cfg_attr(not(feature = "webhook"), path = "webhook/off.rs")]
pub mod webhook;

use std::sync::Arc;

use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::http::{Method, StatusCode, Uri};
use axum::response::Response;
use axum::routing::{get, post};
use axum::{Router, middleware};
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::cors::CorsLayer;

use crate::graphql::SCHEMA;
use control::ControlError;
use server::Server;

pub fn router(server: Arc<Server>, cors: Option<CorsLayer>) -> Router {
    let schema = ([(CONTENT_TYPE, "text/plain; charset=utf-8")], SCHEMA);
    // Another method is refused by the same handler, so that it reaches the journal.
    let graphql = post(graphql::answer).get(graphql::answer_or_show_playground);
    let router = Router::new()
        .route("/graphql", graphql.fallback(graphql::answer))
        .merge(rest::routes(&server))
        .merge(control::routes())
        .route_layer(middleware::from_fn_with_state(
            server.clone(),
            bearer::identify,
        ))
        .route("/schema.graphql", get(schema))
        .route("/_mock/ca.pem", get(send_ca))
        .merge(pages::routes())
        .fallback(refuse_path)
        .method_not_allowed_fallback(refuse_method);
    // Triggers come after the user's CORS settings, since they allow any origin.
    (cors.into_iter().fold(router, Router::layer))
        .merge(triggers::routes())
        .layer(CatchPanicLayer::custom(report_panic))
        .with_state(server)
}

async fn send_ca(State(server): State<Arc<Server>>) -> Result<String, ControlError> {
    let off = "there is no CA, since HTTPS is off; start the mock with --tls-dir or --intercept";
    let pem = server.ca_pem.clone();
    pem.ok_or_else(|| ControlError::http(StatusCode::NOT_FOUND, off))
}

fn report_panic(_: Box<dyn std::any::Any + Send>) -> Response {
    let hint = "tray-mock panicked, which is a bug in it. Its stderr says where.";
    reply::tray_status(StatusCode::INTERNAL_SERVER_ERROR, hint)
}

async fn refuse_path(uri: Uri) -> ControlError {
    let message = format!(
        "there is nothing at {}; Tray's API is at /graphql, and /_mock/openapi.json lists the rest",
        uri.path()
    );
    ControlError::http(StatusCode::NOT_FOUND, message)
}

async fn refuse_method(method: Method, uri: Uri) -> ControlError {
    let message = match uri.path() {
        "/" => format!("/ does not take {method}; Tray's API is at /graphql"),
        path => format!("{path} does not take {method}; see the Allow header"),
    };
    ControlError::http(StatusCode::METHOD_NOT_ALLOWED, message)
}

#[cfg(test)]
mod tests {
    use tower::ServiceExt;

    use super::*;
    use crate::store::Store;

    #[tokio::test]
    async fn panic_becomes_trays_500_and_leaves_the_account_usable() {
        let account = Store::new("token", Default::default()).unwrap().default;
        account.reset().unwrap();
        let same = account.clone();
        let fail = async move || same.write::<()>(|_| panic!("on purpose"));
        let app = Router::new()
            .fallback(fail)
            .layer(CatchPanicLayer::custom(report_panic));
        let reply = app
            .oneshot(<axum::extract::Request>::default())
            .await
            .unwrap();
        assert_eq!(reply.status(), 500);
        let body = body::read(reply.into_body(), 100).await.unwrap();
        assert_eq!(body, r#"{"message":"Internal server error"}"#);
        assert_eq!(account.read(|data| data.solutions.len()), 2);
    }
}
