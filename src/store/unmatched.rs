//! The record of refused requests that reached no account's journal.

use chrono::{DateTime, Utc};
use serde::Serialize;
use utoipa::ToSchema;

use super::history::{Entry, History, listing};

/// A refused request that no journal shows, as for a wrong token or path. It holds no token.
#[derive(Clone, Debug, Default, Serialize, ToSchema)]
#[non_exhaustive]
pub struct UnmatchedRequest {
    /// When it was refused, by the machine's clock.
    pub time: DateTime<Utc>,
    /// Such as `POST`.
    pub method: String,
    /// Without the query.
    pub path: String,
    /// The status that it was answered with.
    pub status: u16,
    /// Why it was refused, as in the `Tray-Mock-Hint` header.
    pub hint: String,
}

impl Entry for UnmatchedRequest {
    fn bytes(&self) -> usize {
        size_of::<Self>() + self.method.len() + self.path.len() + self.hint.len()
    }
}

listing! {
    /// The unmatched requests that the server still remembers.
    UnmatchedRequests { requests: UnmatchedRequest, }
}

impl History<UnmatchedRequest> {
    pub fn list(&self, last: Option<usize>) -> UnmatchedRequests {
        UnmatchedRequests::find(self, None, last)
    }
}
