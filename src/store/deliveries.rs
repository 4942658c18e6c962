//! The record of what an account's trigger URLs received.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use serde::Serialize;
use serde_json::value::RawValue;
use utoipa::ToSchema;

use super::faults::Fault;
use super::history::{Entry, History, listing};
use crate::tray::json;

/// One request to a trigger URL, as its workflow would see it.
#[derive(Clone, Debug, Default, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Delivery {
    /// When it arrived, by the account's clock.
    pub time: DateTime<Utc>,
    /// The instance whose URL it was.
    pub solution_instance_id: String,
    /// The solution's workflow that the URL starts.
    pub source_workflow_id: String,
    /// Such as `POST`.
    pub method: String,
    /// What followed the trigger URL, from its first slash.
    pub path: String,
    /// Each parameter's text, or a list of them if it was repeated. Credentials read `[redacted]`.
    #[schema(value_type = Object)]
    pub(crate) query: Box<RawValue>,
    /// By lower-case name. Credentials read `[redacted]`.
    pub headers: BTreeMap<String, String>,
    /// JSON or a form as its value, other text as a string, and otherwise null.
    #[schema(value_type = Value)]
    pub(crate) body: Box<RawValue>,
    /// The body's bytes, where they are not text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub body_base64: Option<String>,
    /// The status that it was answered with, or 0 if a fault dropped the connection.
    pub status: u16,
    /// Why the mock refused it, if it did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// The fault that it met, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault: Option<Box<Fault>>,
}

impl Delivery {
    /// An object with each parameter's text, or a list of them if it was repeated.
    pub fn query(&self) -> serde_json::Value {
        json::parse(self.query.get()).unwrap_or_default()
    }

    /// JSON or a form as its value, other text as a string, and otherwise null.
    pub fn body(&self) -> serde_json::Value {
        json::parse(self.body.get()).unwrap_or_default()
    }
}

/// The name of the entries that reached their workflow.
const ACCEPTED: &str = "accepted";

impl Entry for Delivery {
    fn bytes(&self) -> usize {
        let headers = self.headers.iter().flat_map(|(name, value)| [name, value]);
        let texts = headers
            .chain([&self.method, &self.path, &self.solution_instance_id])
            .chain(&self.body_base64)
            .chain(&self.hint);
        let texts: usize = texts.map(|text| size_of::<String>() + text.len()).sum();
        let fault: usize = self.fault.iter().flat_map(|fault| fault.part_bytes()).sum();
        size_of::<Self>() + texts + fault + self.query.get().len() + self.body.get().len()
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.hint.is_none().then_some(ACCEPTED).into_iter()
    }
}

listing! {
    /// The deliveries that an account still remembers.
    Deliveries { deliveries: Delivery, }
}

impl History<Delivery> {
    pub fn list(&self, with_refused: bool, last: Option<usize>) -> Deliveries {
        Deliveries::find(self, (!with_refused).then_some(ACCEPTED), last)
    }
}
