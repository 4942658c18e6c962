//! Bounds the size of a result while it is built. A result grows only by its lists and its texts, so
//! each of those is charged to a budget. An extension that weighed every field would nearly halve the
//! speed of a long list.

use std::cell::Cell;

use async_graphql::{Context, SelectionField, Value};

use crate::limits;
use crate::tray::refusal::Refusal;

/// Roughly what a field occupies in memory, apart from its key and its text.
pub const FIELD_BYTES: usize = 96;

tokio::task_local! {
    /// `None` once the running operation has spent too much.
    static LEFT: Cell<Option<usize>>;
}

/// `None` if the result was too large. Its texts and lists were then left empty, to end it quickly.
pub async fn within<T>(limit: usize, operation: impl Future<Output = T>) -> Option<T> {
    let run = async {
        let result = operation.await;
        if is_exhausted() { None } else { Some(result) }
    };
    LEFT.scope(Cell::new(Some(limit)), run).await
}

pub fn is_exhausted() -> bool {
    LEFT.with(|left| left.get().is_none())
}

/// Whether there was enough left.
fn spend(bytes: usize) -> bool {
    LEFT.with(|left| {
        left.set(left.get().and_then(|left| left.checked_sub(bytes)));
        left.get().is_some()
    })
}

pub fn text(text: String) -> Value {
    Value::String(if spend(text.len()) {
        text
    } else {
        String::new()
    })
}

/// Pays, for each item, for all that is selected under the current field.
pub fn list<T>(ctx: &Context<'_>, items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    if spend(items.len().saturating_mul(weight(ctx.field()))) {
        items.collect()
    } else {
        Vec::new()
    }
}

fn weight(field: SelectionField) -> usize {
    let key = field.alias().unwrap_or(field.name());
    FIELD_BYTES + key.len() + field.selection_set().map(weight).sum::<usize>()
}

pub fn exceeded(limit: usize) -> Refusal {
    let limit = limit / limits::MIB;
    let message = format!("The result is over the limit of {limit} MiB; ask for less at once.");
    Refusal::bad_argument(message)
}
