//! The control API under `/_mock`. Its handlers translate; the store does the work.

mod accounts;
mod data;
mod error;
mod extract;
mod openapi;
mod time;
mod traffic;

use std::sync::Arc;

use axum::Router;
use axum::routing::{delete, get, post, put};

use crate::http::server::Server;
pub use error::ControlError;
pub use extract::{Body, Path};

pub fn routes() -> Router<Arc<Server>> {
    Router::new()
        .route("/_mock/health", get(accounts::check_health))
        .route("/_mock/openapi.json", get(openapi::describe_api))
        .route("/_mock/accounts", post(accounts::create_account))
        .route("/_mock/account", delete(accounts::delete_account))
        .route("/_mock/reset", post(accounts::reset_account))
        .route("/_mock/clock", get(time::read_clock).post(time::move_clock))
        .route("/_mock/codes/redeem", post(time::redeem_code))
        .route(
            "/_mock/state",
            get(data::export_state).put(data::import_state),
        )
        .route("/_mock/solutions/{id}", put(data::publish_solution))
        .route("/_mock/users", get(data::list_users))
        .route(
            "/_mock/faults",
            get(traffic::list_faults)
                .post(traffic::add_fault)
                .delete(traffic::clear_faults),
        )
        .route(
            "/_mock/requests",
            get(traffic::list_requests).delete(traffic::clear_requests),
        )
}
