//! Tray's GraphQL API: `check` turns a request into a plan, and `schema` resolves it.

pub mod answer;
pub mod check;
mod meter;
pub mod redact;
mod schema;

use std::sync::LazyLock;

use async_graphql::parser::types::{DocumentOperations, ExecutableDocument, OperationDefinition};
use async_graphql::{Pos, Positioned, Request};

use crate::account::Identity;
use answer::Answer;
use check::Plan;
use meter::Meter;
pub use schema::{check_root_field, may_select};

/// Tray's schema as the mock serves it, in the GraphQL schema language.
pub const SCHEMA: &str = include_str!("../../schema.graphql");

/// Runs a plan. `query` is the text that it came from, which error locations point into.
pub async fn execute(plan: Plan, identity: &Identity, query: &str) -> Answer {
    static PLAIN: LazyLock<schema::Schema> = LazyLock::new(|| schema::builder().finish());
    static METERED: LazyLock<schema::Schema> =
        LazyLock::new(|| schema::builder().extension(Meter::default()).finish());

    let operation = OperationDefinition {
        ty: plan.kind,
        variable_definitions: Vec::new(),
        directives: Vec::new(),
        selection_set: plan.selections,
    };
    let mut request = Request::new("").data(identity.clone());
    request.set_parsed_query(ExecutableDocument {
        operations: DocumentOperations::Single(Positioned::new(operation, Pos::default())),
        fragments: Default::default(),
    });
    let schema = if plan.has_aliases { &METERED } else { &PLAIN };
    Answer::executed(schema.execute(request).await, &identity.account, query)
}
