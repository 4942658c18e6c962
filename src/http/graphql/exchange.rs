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
use crate::http::reply;
use crate::http::request_log::RequestLog;
use crate::limits;
use crate::store::account::Identity;
use crate::store::faults::Fault;
use crate::store::journal::RecordedRequest;
use crate::tray::Caller;
use crate::tray::clock::Time;
use crate::tray::triggers::UrlForm;

pub struct Exchange {
    pub identity: Identity,
    pub urls: UrlForm,
    pub params: Params,
    pub fields: Vec<String>,
    pub valid: bool,
    pub fault: Option<Box<Fault>>,
    time: Time,
    /// Its number in the journal, once it is there.
    recorded_as: Option<u64>,
    started: Instant,
}

impl Exchange {
    pub fn new(identity: Identity, urls: UrlForm) -> Self {
        Self {
            time: identity.account.read(|data| data.clock.now()),
            identity,
            urls,
            params: Params::default(),
            fields: Vec::new(),
            valid: false,
            fault: None,
            recorded_as: None,
            started: Instant::now(),
        }
    }

    /// Shows a delayed request in the journal at once: its client may time out and look.
    pub fn record_as_waiting(&mut self) {
        let entry = self.entry(self.params.clone(), self.fields.clone(), None);
        self.record(entry);
    }

    pub fn finish(mut self, outcome: &Outcome, log: &RequestLog) {
        let (params, fields) = (take(&mut self.params), take(&mut self.fields));
        let entry = self.entry(params, fields, Some(outcome));
        if !log.quiet || entry.hint.is_some() {
            let result = match (entry.status, entry.error_codes.first()) {
                (None, _) => "disconnect".into(),
                (Some(status), None) => status.to_string(),
                (Some(status), Some(code)) => format!("{status} {code}"),
            };
            let what = describe(&entry.fields.join(","), entry.caller);
            log.answer(&what, &result, self.started, entry.hint.as_deref());
        }
        self.record(entry);
    }

    fn record(&mut self, entry: RecordedRequest) {
        let mut traffic = self.identity.account.traffic();
        match self.recorded_as {
            _ if traffic.resets != self.identity.resets => {}
            Some(number) => traffic.journal.amend(number, entry),
            None => self.recorded_as = Some(traffic.journal.record(entry)),
        }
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
        let (caller, user_id) = match &self.identity.caller {
            Caller::Master => ("master", None),
            Caller::User(id) => ("user", Some(String::from(&**id))),
        };
        RecordedRequest {
            time: self.time,
            fields,
            operation_name: params.operation_name,
            document,
            variables,
            caller,
            user_id,
            status: end.and_then(Outcome::status).map(u16::from),
            error_codes: end.map(Outcome::error_codes).unwrap_or_default(),
            hint,
            fault: self.fault.clone(),
        }
    }
}

/// Answers a request whose token names no account, and so no journal.
pub fn refuse_stranger(log: &RequestLog, status: StatusCode, hint: &str) -> Response {
    let what = describe("", if status == 401 { "none" } else { "unknown" });
    log.answer(&what, status.as_str(), Instant::now(), Some(hint));
    reply::tray_status(status, hint)
}

fn describe(fields: &str, token: &str) -> String {
    let fields = if fields.is_empty() { "-" } else { fields };
    format!("{fields:<25}  token={token}")
}
