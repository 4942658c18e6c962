//! The record of an account's latest GraphQL and REST requests.

use std::num::NonZero;

use chrono::{DateTime, Utc};
use serde::Serialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::faults::Fault;
use super::history::{Entry, History, listing};
use crate::tray::json;
use crate::tray::root_fields::is_root_field;

/// One GraphQL or REST request and how it was answered. Tokens, codes and an authentication's secrets
/// read `[redacted]`. All else is as it was sent, a connector's input included.
#[derive(Clone, Debug, Default, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RecordedRequest {
    /// When it arrived, by the account's clock.
    pub time: DateTime<Utc>,
    /// The names of its root fields, whatever their aliases; for REST, the name of its route.
    pub fields: Vec<String>,
    /// For each of `fields`: its `input` argument, or else all its arguments, with variables filled
    /// in. For REST, the path's parameters and the body. An invalid request has none.
    #[schema(value_type = Vec<Object>)]
    pub inputs: Vec<serde_json::Value>,
    #[serde(skip)]
    pub(crate) is_valid: bool,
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
    /// The name and external id of that user, or else of the one whom its input names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub user_name: Option<String>,
    /// The HTTP status, unless a fault dropped the connection or still delays the reply.
    pub status: Option<u16>,
    /// True while a fault delays the reply. In JSON it is otherwise left out.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    #[schema(required = false)]
    pub waiting: bool,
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
            bytes += fault.part_bytes().iter().sum::<usize>();
        }
        if let Some(rest) = &self.rest {
            bytes += text_bytes(&rest.path) + json_bytes(&rest.body);
        }
        bytes
    }

    /// An invalid request can make up any field, and nobody can ask for those.
    fn names(&self) -> impl Iterator<Item = &str> {
        let fields = self.fields.iter().map(String::as_str);
        fields.filter(|name| self.is_valid || self.rest.is_some() || is_root_field(name))
    }
}

listing! {
    /// The requests that an account still remembers.
    RecordedRequests {
        requests: RecordedRequest,
        /// How many requests have arrived since the last reset, cleared ones included. It is left out if
        /// none has.
        #[serde(skip_serializing_if = "Option::is_none")]
        #[schema(value_type = Option<u64>)]
        received: Option<NonZero<u64>>,
    }
}

impl History<RecordedRequest> {
    /// The `last` requests that selected `field`; each filter is optional.
    pub fn list(&self, field: Option<&str>, last: Option<usize>) -> RecordedRequests {
        let mut listed = RecordedRequests::find(self, field, last);
        listed.received = NonZero::new(self.recorded());
        listed
    }
}
