//! The record of an account's latest GraphQL and REST requests.

use std::collections::VecDeque;

use chrono::{DateTime, Utc};
use serde::Serialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::faults::Fault;
use crate::limits;
use crate::tray::json;

/// One GraphQL or REST request and how it was answered. It holds no token and no authentication secret.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RecordedRequest {
    /// When it arrived, by the account's clock.
    pub time: DateTime<Utc>,
    /// The names of its root fields, whatever their aliases; for REST, the name of its route.
    pub fields: Vec<String>,
    /// The operation that the client named.
    pub operation_name: Option<String>,
    /// The GraphQL document, unless the request could not be read.
    pub document: Option<String>,
    /// The variables, as sent.
    #[schema(value_type = Option<Object>)]
    pub(crate) variables: Option<Box<RawValue>>,
    /// What was sent, if it was a REST request.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rest: Option<Box<RestRequest>>,
    /// The kind of token: `master` or `user`.
    pub caller: &'static str,
    /// Whose token it was, for a user's token.
    pub user_id: Option<String>,
    /// The HTTP status, unless a fault dropped the connection or still delays the reply.
    pub status: Option<u16>,
    /// For each GraphQL error, its `extensions.code`, or its `extensions.name` if it has no code.
    pub error_codes: Vec<&'static str>,
    /// The explanation of a refusal, as in the `Tray-Mock-Hint` header.
    pub hint: Option<String>,
    /// The fault that was applied.
    pub fault: Option<Box<Fault>>,
}

impl RecordedRequest {
    /// The request's variables, or null if it had none.
    pub fn variables(&self) -> serde_json::Value {
        parsed(self.variables.as_deref())
    }
}

/// What the journal keeps of a REST request.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct RestRequest {
    /// Such as `POST`.
    pub method: String,
    /// Without the query.
    pub path: String,
    /// What may be a credential reads `[redacted]`.
    #[schema(value_type = Option<Object>)]
    pub(crate) body: Option<Box<RawValue>>,
}

impl RestRequest {
    /// The body, or null if none could be read. What may be a credential reads `[redacted]`.
    pub fn body(&self) -> serde_json::Value {
        parsed(self.body.as_deref())
    }
}

fn parsed(raw: Option<&RawValue>) -> serde_json::Value {
    json::parse(raw.map_or("null", RawValue::get)).unwrap_or_default()
}

impl Entry for RecordedRequest {
    fn bytes(&self) -> usize {
        let text_bytes = |text: &String| size_of::<String>() + text.len();
        let json_bytes =
            |json: &Option<Box<RawValue>>| json.as_ref().map_or(0, |json| json.get().len());
        let texts = [&self.operation_name, &self.document, &self.hint];
        let texts = texts.into_iter().flatten().chain(&self.fields);
        let mut bytes =
            size_of::<Self>() + texts.map(text_bytes).sum::<usize>() + json_bytes(&self.variables);
        if let Some(fault) = &self.fault {
            bytes += fault.reply_bytes().iter().sum::<usize>();
        }
        if let Some(rest) = &self.rest {
            bytes += text_bytes(&rest.path) + json_bytes(&rest.body);
        }
        bytes
    }
}

/// The requests that an account still remembers.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[non_exhaustive]
pub struct RecordedRequests {
    /// Oldest first.
    pub requests: Vec<RecordedRequest>,
    /// How many older requests were dropped to keep the journal bounded.
    pub dropped: u64,
}

pub trait Entry {
    fn bytes(&self) -> usize;
}

/// Keeps the latest entries, within a count and a size.
pub struct Journal<T> {
    entries: VecDeque<T>,
    bytes: usize,
    pub(super) dropped: u64,
    /// The number of the oldest entry.
    first: u64,
}

impl<T> Default for Journal<T> {
    fn default() -> Self {
        Self {
            entries: VecDeque::new(),
            bytes: 0,
            dropped: 0,
            first: 0,
        }
    }
}

impl<T: Entry> Journal<T> {
    /// Returns the entry's number.
    pub fn record(&mut self, entry: T) -> u64 {
        self.bytes += entry.bytes();
        self.trim(limits::JOURNAL_ENTRIES - 1);
        self.entries.push_back(entry);
        self.first + self.entries.len() as u64 - 1
    }

    /// Replaces an entry, unless it has been dropped or cleared.
    pub fn amend(&mut self, number: u64, entry: T) {
        let index = number.checked_sub(self.first);
        if let Some(old) = index.and_then(|index| self.entries.get_mut(index as usize)) {
            self.bytes = self.bytes - old.bytes() + entry.bytes();
            *old = entry;
            self.trim(limits::JOURNAL_ENTRIES);
        }
    }

    /// The `last` entries, or all of them, oldest first.
    pub(super) fn newest(&self, last: Option<usize>) -> Vec<T>
    where
        T: Clone,
    {
        let skipped = self
            .entries
            .len()
            .saturating_sub(last.unwrap_or(usize::MAX));
        self.entries.iter().skip(skipped).cloned().collect()
    }

    fn trim(&mut self, most: usize) {
        while (self.entries.len() > most || self.bytes > limits::JOURNAL_BYTES)
            && let Some(oldest) = self.entries.pop_front()
        {
            self.bytes -= oldest.bytes();
            self.dropped += 1;
            self.first += 1;
        }
    }

    pub fn clear(&mut self) {
        let first = self.first + self.entries.len() as u64;
        *self = Self {
            first,
            ..Self::default()
        };
    }
}

impl Journal<RecordedRequest> {
    /// The `last` requests that selected `field`; each filter is optional.
    pub fn list(&self, field: Option<&str>, last: Option<usize>) -> RecordedRequests {
        let selects = |entry: &&RecordedRequest| {
            field.is_none_or(|field| entry.fields.iter().any(|name| name == field))
        };
        let newest = self.entries.iter().rev().filter(selects);
        let mut requests: Vec<_> = newest.take(last.unwrap_or(usize::MAX)).cloned().collect();
        requests.reverse();
        let dropped = self.dropped;
        RecordedRequests { requests, dropped }
    }
}
