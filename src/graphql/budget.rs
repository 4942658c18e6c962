//! Bounds the size of a result while it is built. A result grows only by its lists and its texts, so
//! each of those is charged to a budget.

use std::cell::Cell;

use super::check::Field;
use crate::limits;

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
pub fn spend(bytes: usize) -> bool {
    LEFT.with(|left| {
        left.set(left.get().and_then(|left| left.checked_sub(bytes)));
        left.get().is_some()
    })
}

/// Of what a field selects, without its texts, and with one item in each of its lists.
pub fn weight(field: &Field) -> usize {
    let inner = field.fields.iter().map(|one| one.key.len() + weight(one));
    FIELD_BYTES + inner.sum::<usize>()
}

pub fn exceeded(limit: usize) -> String {
    let limit = limit / limits::MIB;
    format!("The result is over the limit of {limit} MiB; ask for less at once.")
}
