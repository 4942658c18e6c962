//! Relay paging, for every connection.

use std::ops::Range;
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};

use super::Caller;
use super::refusal::Refusal;
use super::table::{EVERYWHERE, Position, Row, Scope, Table};

#[derive(Default)]
pub struct Paging<'a> {
    pub first: Option<i64>,
    pub last: Option<i64>,
    pub before: Option<&'a str>,
    pub after: Option<&'a str>,
}

pub struct Page<T> {
    pub rows: Vec<Arc<T>>,
    pub has_previous: bool,
    pub has_next: bool,
}

/// The rows of a table that a caller asks for.
pub struct Search<'a, T: Row, F> {
    pub table: &'a Table<T>,
    pub caller: &'a Caller,
    pub scope: Scope<'a>,
    pub matches: F,
}

pub fn cursor(id: &str) -> String {
    BASE64_STANDARD.encode(id)
}

impl<'a, T: Row, F: Fn(&T) -> bool> Search<'a, T, F> {
    /// For rows that have no owner.
    pub fn of_master(table: &'a Table<T>, scope: Scope<'a>, matches: F) -> Self {
        let caller = &Caller::Master;
        Self {
            table,
            caller,
            scope,
            matches,
        }
    }

    pub fn count(&self) -> usize {
        self.within(EVERYWHERE).count()
    }

    pub fn page(&self, paging: &Paging) -> Result<Page<T>, Refusal> {
        let first = count("first", paging.first)?;
        let last = count("last", paging.last)?;
        let after = paging.after.map(|at| self.position("after", at));
        let before = paging.before.map(|at| self.position("before", at));
        let start = after.transpose()?.map_or(0, |at| at + 1);
        let window = start..before.transpose()?.unwrap_or(Position::MAX);

        let candidates = self.within(window.clone());
        let mut found: Vec<_>;
        if let (None, Some(last)) = (first, last) {
            found = candidates.rev().take(last).collect();
            found.reverse();
        } else {
            found = candidates.take(first.unwrap_or(usize::MAX)).collect();
            let surplus = found.len().saturating_sub(last.unwrap_or(usize::MAX));
            found.drain(..surplus);
        }

        // An empty page still has a place: the end of the window that it was taken from.
        let covered = match (found.first(), found.last(), first, last) {
            (Some((start, _)), Some((end, _)), ..) => *start..end + 1,
            (.., None, Some(_)) => window.end..window.end,
            _ => window.start..window.start,
        };
        Ok(Page {
            rows: found.into_iter().map(|(_, row)| row.clone()).collect(),
            has_previous: self.within(0..covered.start).next_back().is_some(),
            has_next: self.within(covered.end..Position::MAX).next().is_some(),
        })
    }

    fn within(
        &self,
        range: Range<Position>,
    ) -> impl DoubleEndedIterator<Item = (Position, &Arc<T>)> {
        let rows = self.table.range(self.scope, range);
        rows.filter(|(_, row)| (self.matches)(row))
    }

    fn position(&self, argument: &str, cursor: &str) -> Result<Position, Refusal> {
        let id = BASE64_STANDARD.decode(cursor).unwrap_or_default();
        let may_see = |owner| [owner, &Caller::Master].contains(&self.caller);
        if let Ok(id) = str::from_utf8(&id)
            && let Some((position, owner)) = self.table.locate(id)
            && owner.is_none_or(may_see)
        {
            return Ok(position);
        }
        let message = format!("The cursor {cursor:?} in `{argument}` is unknown");
        let hint = "Pass the `cursor` of an edge of this connection, or its `endCursor`.";
        Err(Refusal::bad_argument(message).hint(hint))
    }
}

fn count(argument: &str, count: Option<i64>) -> Result<Option<usize>, Refusal> {
    match count {
        Some(count) if count < 0 => {
            let message = format!("`{argument}` must not be negative, but is {count}");
            Err(Refusal::bad_argument(message))
        }
        _ => Ok(count.map(|count| count as usize)),
    }
}

/// Whether a value meets a criterion that may be absent.
pub fn meets<T: PartialEq>(criterion: Option<T>, value: T) -> bool {
    criterion.is_none_or(|wanted| wanted == value)
}
