//! The pages. Templates escape all that they write, scripts write text only, and every URL is
//! relative, so any host name or port mapping works.

mod assets;
mod popups;
mod submit;
mod views;

use std::sync::Arc;

use askama::Template;
use axum::Router;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::{AUTHORIZATION, CACHE_CONTROL, CONTENT_SECURITY_POLICY, REFERRER_POLICY};
use axum::middleware::Next;
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;

use crate::http::server::Server;
use crate::http::wire::{media, reply};
use crate::store::account::BUILT_IN_TOKEN;

const NOTHING_FROM_OUTSIDE: &str =
    "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'";
const WITH_GRAPHIQL: &str = "default-src 'self'; img-src data:; font-src data:; base-uri 'none'; \
    form-action 'none'; script-src 'self' https://cdn.jsdelivr.net; \
    style-src 'self' 'unsafe-inline' https://cdn.jsdelivr.net";

pub fn routes() -> Router<Arc<Server>> {
    Router::new()
        .route("/external", get(popups::open_page))
        .route("/external/", get(popups::open_page))
        .route("/external/{*page}", get(popups::open_page))
        .merge(submit::routes())
        .route("/", get(show_dashboard))
        .route("/_mock/assets/{name}", get(assets::send_asset))
}

#[derive(Template)]
#[template(path = "dashboard.html")]
struct Dashboard {
    token: &'static str,
}

#[derive(Template)]
#[template(path = "playground.html")]
struct Playground {
    token: &'static str,
}

async fn show_dashboard(State(server): State<Arc<Server>>) -> Response {
    let token = public_token(&server);
    page(&Dashboard { token })
}

/// The middleware of `GET /graphql`: a request with no token that asks for HTML gets the playground.
pub async fn show_playground_to_browser(
    State(server): State<Arc<Server>>,
    request: Request,
    next: Next,
) -> Response {
    let headers = request.headers();
    if headers.contains_key(AUTHORIZATION) || !media::prefers(headers, "text/html") {
        return next.run(request).await;
    }
    let token = public_token(&server);
    let policy = [(CONTENT_SECURITY_POLICY, WITH_GRAPHIQL)];
    (policy, page(&Playground { token })).into_response()
}

/// The built-in token is no secret. One that the user chose is never served.
fn public_token(server: &Server) -> &'static str {
    match &*server.store.default.master_token {
        BUILT_IN_TOKEN => BUILT_IN_TOKEN,
        _ => "",
    }
}

fn page(template: &impl Template) -> Response {
    let headers = [
        (CONTENT_SECURITY_POLICY, NOTHING_FROM_OUTSIDE),
        (CACHE_CONTROL, "no-store"),
        (REFERRER_POLICY, "no-referrer"),
    ];
    match template.render() {
        Ok(html) => (headers, Html(html)).into_response(),
        Err(cause) => reply::tray_status(StatusCode::INTERNAL_SERVER_ERROR, &cause.to_string()),
    }
}
