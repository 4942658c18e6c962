//! What is known about one request, on its way to the journal and the log.

use std::mem::take;
use std::time::Instant;

use axum::http::StatusCode;
use axum::response::Response;
use serde_json::Value;

use super::outcome::Outcome;
use super::params::Params;
use crate::graphql::check_root_field;
use crate::graphql::redact::{REDACTED, may_hold_secret, redact};
use crate::http::record::{Record, describe};
use crate::http::reply;
use crate::http::request_log::RequestLog;
use crate::limits;
use crate::store::account::Identity;
use crate::store::faults::Fault;
use crate::store::journal::RecordedRequest;
use crate::tray::triggers::UrlForm;

pub struct Exchange {
    pub identity: Identity,
    pub urls: UrlForm,
    pub params: Params,
    pub fields: Vec<String>,
    pub valid: bool,
    pub fault: Option<Box<Fault>>,
    record: Record,
}

impl Exchange {
    pub fn new(identity: Identity, urls: UrlForm) -> Self {
        Self {
            record: Record::start(&identity),
            identity,
            urls,
            params: Params::default(),
            fields: Vec::new(),
            valid: false,
            fault: None,
        }
    }

    pub fn record_as_waiting(&mut self) {
        let entry = self.entry(self.params.clone(), self.fields.clone(), None);
        self.record.save(&self.identity, entry);
    }

    pub fn finish(mut self, outcome: &Outcome, log: &RequestLog) {
        let (params, fields) = (take(&mut self.params), take(&mut self.fields));
        let entry = self.entry(params, fields, Some(outcome));
        self.record.finish(&self.identity, entry, log);
    }

    fn entry(
        &self,
        params: Params,
        mut fields: Vec<String>,
        end: Option<&Outcome>,
    ) -> RecordedRequest {
        let mut hint = end.and_then(Outcome::hint).map(String::from);
        let (mut document, mut variables) = (params.query, params.variables);
        // Variables that we could not read would make the whole journal unreadable to others.
        variables.take_if(|json| {
            !self.valid
                && (limits::json_nesting(json.get()) > limits::NESTING
                    || serde_json::from_str::<Value>(json.get()).is_err())
        });
        match document
            .as_mut()
            .filter(|query| may_hold_secret(query, variables.as_deref()))
        {
            Some(query) if self.valid => (*query, variables) = redact(query, variables.as_deref()),
            // In a broken request, a secret can stand anywhere, and an error can quote it.
            Some(query) => {
                (*query, variables) = (REDACTED.into(), None);
                fields.retain(|name| check_root_field(Some(name)).is_ok());
                if let Some(Outcome::GraphQl(..)) = end {
                    hint = Some("Only the response says why, since it may quote a secret.".into());
                }
            }
            None => {}
        }
        RecordedRequest {
            fields,
            operation_name: params.operation_name,
            document,
            variables,
            status: end.and_then(Outcome::status).map(u16::from),
            error_codes: end.map(Outcome::error_codes).unwrap_or_default(),
            hint,
            fault: self.fault.clone(),
            ..self.record.blank(&self.identity)
        }
    }
}

/// Answers a request whose token names no account, and so no journal.
pub fn refuse_stranger(log: &RequestLog, status: StatusCode, hint: &str) -> Response {
    let what = describe("", if status == 401 { "none" } else { "unknown" });
    log.answer(&what, status.as_str(), Instant::now(), Some(hint));
    reply::tray_status(status, hint)
}
