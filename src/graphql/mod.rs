//! Tray's GraphQL API: `check` turns a request into a plan, and `schema` resolves it.

pub mod answer;
pub mod check;
mod direct;
mod meter;
pub mod redact;
mod schema;

use async_graphql::parser::types::OperationDefinition;
use async_graphql::{Pos, Positioned};

use crate::store::account::Identity;
use answer::Answer;
use check::Plan;
pub use schema::{check_root_field, may_select};

/// Tray's schema as the mock serves it, in the GraphQL schema language.
pub const SCHEMA: &str = include_str!("../../schema.graphql");

/// Runs a plan. `query` is the text that it came from, which error locations point into.
pub async fn execute(plan: Plan, identity: &Identity, query: &str) -> Answer {
    let operation = OperationDefinition {
        ty: plan.kind,
        variable_definitions: Vec::new(),
        directives: Vec::new(),
        selection_set: plan.selections,
    };
    let operation = Positioned::new(operation, Pos::default());
    let response = match plan.can_multiply {
        // Boxed, or every request would carry the room for this larger future.
        true => Box::pin(meter::execute(operation, identity.clone())).await,
        false => direct::execute(operation, identity.clone()).await,
    };
    Answer::executed(response, &identity.account, query)
}
