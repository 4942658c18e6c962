//! The control API under `/_mock`. Its handlers translate; the store does the work.

mod accounts;
mod data;
mod extract;
mod lease;
mod openapi;
mod pages;
mod savepoint;
mod time;
mod traffic;
mod unmatched;
mod users;
mod webhook;

use std::sync::Arc;

use axum::Router;
use axum::routing::{get, post};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::http::server::Server;
pub use extract::{Body, Path};
pub use lease::Leases;

/// The routes that take a master token.
pub fn routes() -> Router<Arc<Server>> {
    Router::from(described_routes())
        .route(
            "/_mock/leases",
            post(lease::lease_account).delete(lease::end_lease),
        )
        .route(
            "/_mock/savepoint",
            post(savepoint::open_savepoint).delete(savepoint::close_savepoint),
        )
        .route("/_mock/catalogue", get(data::outline_catalogue))
        .route("/_mock/notices", get(savepoint::read_notices))
        .route("/_mock/report", get(savepoint::read_report))
}

/// The health check, and the description of all the routes.
pub fn open_routes() -> Router<Arc<Server>> {
    let health = || OpenApiRouter::default().routes(routes!(accounts::check_health));
    let describe = async move || {
        let api = health().merge(described_routes()).into_openapi();
        axum::Json(openapi::completed(&api))
    };
    Router::from(health()).route("/_mock/openapi.json", get(describe))
}

/// Each handler's `utoipa::path` gives its method and path, to the router and to OpenAPI alike.
fn described_routes() -> OpenApiRouter<Arc<Server>> {
    OpenApiRouter::default()
        .routes(routes!(accounts::create_account, accounts::delete_accounts))
        .routes(routes!(accounts::delete_account))
        .routes(routes!(accounts::reset_account))
        .routes(routes!(time::read_clock, time::move_clock))
        .routes(routes!(time::redeem_code))
        .routes(routes!(pages::finish_page))
        .routes(routes!(data::export_state, data::import_state))
        .routes(routes!(data::publish_solution))
        .routes(routes!(users::list_users, users::add_user))
        .routes(routes!(users::remove_user))
        .routes(routes!(users::mint_token))
        .routes(routes!(users::mint_code))
        .routes(routes!(traffic::list_faults, traffic::add_fault))
        .routes(routes!(traffic::clear_faults))
        .routes(routes!(traffic::list_requests, traffic::clear_requests))
        .routes(routes!(traffic::list_deliveries, traffic::clear_deliveries))
        .routes(routes!(
            unmatched::list_unmatched,
            unmatched::clear_unmatched
        ))
        .routes(routes!(webhook::send_expiring_auth))
}
