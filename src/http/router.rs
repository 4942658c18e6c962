//! Every route, and the token that it takes.

use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::handler::Handler;
use axum::http::header::CONTENT_TYPE;
use axum::http::{Method, StatusCode, Uri};
use axum::middleware::from_fn_with_state;
use axum::response::Response;
use axum::routing::{any, get};
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::cors::CorsLayer;

use super::api::graphql::GraphQl;
use super::api::rest::{self, Rest};
use super::api::{pipeline, triggers};
use super::bearer::{require_master, require_token};
use super::control;
use super::pages;
use super::server::Server;
use super::wire::reply;
use crate::graphql::SCHEMA;
use crate::http::wire::error::HttpError;

pub fn router(server: Arc<Server>, cors: Option<CorsLayer>) -> Router {
    // A master's or a user's token. Any method reaches GraphQL, so that a wrong one is journaled.
    let graphql = any(pipeline::answer::<GraphQl>)
        .layer(from_fn_with_state(server.clone(), require_token::<GraphQl>));
    let graphql_or_playground = graphql.clone().layer(from_fn_with_state(
        server.clone(),
        pages::show_playground_to_browser,
    ));
    let rest =
        pipeline::answer::<Rest>.layer(from_fn_with_state(server.clone(), require_token::<Rest>));

    // A master token.
    let control = control::routes().route_layer(from_fn_with_state(server.clone(), require_master));

    // No token. The wizard and the auth dialog check a code themselves.
    let schema = ([(CONTENT_TYPE, "text/plain; charset=utf-8")], SCHEMA);
    let open = Router::new()
        .route("/schema.graphql", get(schema))
        .route("/_mock/ca.pem", get(send_ca))
        // Browsers ask for it by themselves, so it gets no hint and counts as no refusal.
        .route("/favicon.ico", get(StatusCode::NOT_FOUND))
        .merge(control::open_routes())
        .merge(pages::routes());

    let mut router = Router::new()
        .route(
            "/graphql",
            graphql.get_service(graphql_or_playground.with_state(server.clone())),
        )
        .merge(rest::routes(rest))
        .merge(control)
        .merge(open)
        .fallback(refuse_path)
        .method_not_allowed_fallback(refuse_method);
    if let Some(cors) = cors {
        router = router.layer(cors);
    }
    router
        // Trigger URLs take no token, and allow any origin whatever the user's CORS settings.
        .merge(triggers::routes())
        .layer(CatchPanicLayer::custom(report_panic))
        .with_state(server)
}

async fn send_ca(State(server): State<Arc<Server>>) -> Result<String, HttpError> {
    let off = "there is no CA, since HTTPS is off; start the mock with --tls-dir or --intercept";
    let pem = server.https.as_ref().map(|https| https.ca_pem.clone());
    pem.ok_or_else(|| HttpError::new(StatusCode::NOT_FOUND, off))
}

fn report_panic(_: Box<dyn std::any::Any + Send>) -> Response {
    let hint = "tray-mock panicked, which is a bug in it. Its stderr says where.";
    reply::tray_status(StatusCode::INTERNAL_SERVER_ERROR, hint)
}

async fn refuse_path(uri: Uri) -> HttpError {
    let message = format!(
        "there is nothing at {}; Tray's API is at /graphql, and /_mock/openapi.json lists the rest",
        uri.path()
    );
    HttpError::new(StatusCode::NOT_FOUND, message)
}

async fn refuse_method(method: Method, uri: Uri) -> HttpError {
    let message = match uri.path() {
        "/" => format!("/ does not take {method}; Tray's API is at /graphql"),
        path => format!("{path} does not take {method}; see the Allow header"),
    };
    HttpError::new(StatusCode::METHOD_NOT_ALLOWED, message)
}

#[cfg(test)]
mod tests {
    use std::task::Poll;

    use axum::body::{Body, Bytes};
    use axum::http::Request;
    use tower::ServiceExt;

    use super::*;

    #[tokio::test]
    async fn panic_becomes_trays_500_and_leaves_the_account_usable() {
        let server = Server::for_tests();
        let router = router(server, None);
        let send = async |body: Body| {
            let request = Request::post("/graphql")
                .header("authorization", "Bearer token")
                .header("content-type", "application/json");
            router
                .clone()
                .oneshot(request.body(body).unwrap())
                .await
                .unwrap()
        };
        let explode = |_: &mut std::task::Context| -> Poll<Option<std::io::Result<Bytes>>> {
            panic!("on purpose")
        };
        let reply = send(Body::from_stream(futures_util::stream::poll_fn(explode))).await;
        assert_eq!(reply.status(), 500);
        let body = axum::body::to_bytes(reply.into_body(), 100).await.unwrap();
        assert_eq!(body, r#"{"message":"Internal server error"}"#);
        assert_eq!(
            send(r#"{"query": "{ __typename }"}"#.into()).await.status(),
            200
        );
    }
}
