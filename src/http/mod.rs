//! The HTTP side: sockets, the router, `/graphql` and the control API.

pub mod bearer;
pub mod body;
pub mod control;
pub mod cors;
mod graphql;
pub mod listen;
mod pages;
pub mod reply;
pub mod serve;
pub mod server;
mod unread;

use std::sync::Arc;

use axum::Router;
use axum::extract::Request;
use axum::http::header::CONTENT_TYPE;
use axum::http::{Method, StatusCode, Uri};
use axum::response::Response;
use axum::routing::get;
use tower::ServiceExt;

use crate::graphql::SCHEMA;
use crate::http::server::Server;
use control::ControlError;

/// Sends each request to its handler.
#[derive(Clone)]
pub struct Routes {
    server: Arc<Server>,
    router: Router,
}

impl Routes {
    pub fn new(server: Arc<Server>) -> Self {
        let router = router(server.clone());
        Self { server, router }
    }
}

impl serve::Handler for Routes {
    async fn handle(&self, request: Request) -> Response {
        // Nearly every request is for this path, and the router would box and clone for each.
        if request.uri().path() == "/graphql" {
            return graphql::answer_request(&self.server, request).await;
        }
        let Ok(response) = self.router.clone().oneshot(request).await;
        response
    }
}

fn router(server: Arc<Server>) -> Router {
    let schema = ([(CONTENT_TYPE, "text/plain; charset=utf-8")], SCHEMA);
    Router::new()
        .route("/schema.graphql", get(schema))
        .merge(control::routes())
        .merge(pages::routes())
        .fallback(refuse_path)
        .method_not_allowed_fallback(refuse_method)
        .with_state(server)
}

async fn refuse_path(uri: Uri) -> ControlError {
    let message = format!(
        "there is nothing at {}; Tray's API is at /graphql, and /_mock/openapi.json lists the rest",
        uri.path()
    );
    ControlError::http(StatusCode::NOT_FOUND, message)
}

async fn refuse_method(method: Method, uri: Uri) -> ControlError {
    let message = format!(
        "{} does not take {method}; see the Allow header",
        uri.path()
    );
    ControlError::http(StatusCode::METHOD_NOT_ALLOWED, message)
}
