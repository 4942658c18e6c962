//! Tray's GraphQL API: `check` turns a request into a plan, `executor` runs it, and `resolvers` answer its fields.

pub mod answer;
mod budget;
pub mod check;
mod executor;
pub mod redact;
mod resolvers;
mod schema;

use crate::limits;
use crate::store::view::Identity;
use crate::tray::triggers::UrlForm;
use answer::{Answer, TrayError};
use check::Plan;

/// Tray's schema as the mock serves it, in the GraphQL schema language.
pub const SCHEMA: &str = include_str!("../../schema.graphql");

pub async fn execute(plan: Plan, identity: &Identity, urls: &UrlForm) -> Answer {
    let rows = identity.account.read(|data| data.row_count());
    let limit = limits::RESULT + rows * limits::RESULT_PER_ROW;
    let context = resolvers::Context {
        identity: identity.clone(),
        urls: urls.clone(),
    };
    // This future is large, and unboxed it would be copied by each layer of the router above.
    let running = Box::pin(executor::run(plan, context));
    match budget::within(limit, running).await {
        Some(response) => Answer::executed(response, &identity.account),
        None => Answer::failed(TrayError::graphql(budget::exceeded(limit), None), None),
    }
}
