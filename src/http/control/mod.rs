//! The control API under `/_mock`. Its handlers translate; `MockAccount` does the work.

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

/// Moves work on a large account or document off the threads that serve requests. Small work stays,
/// since the hop would cost more than the work does.
async fn offload<T: Send + 'static>(large: bool, work: impl FnOnce() -> T + Send + 'static) -> T {
    if !large {
        return work();
    }
    match tokio::task::spawn_blocking(work)
        .await
        .map_err(|it| it.try_into_panic())
    {
        Ok(done) => done,
        Err(Ok(panic)) => std::panic::resume_unwind(panic),
        Err(Err(_server_stopped)) => std::future::pending().await,
    }
}
