//! One request's way into its account's journal and the log, whichever of Tray's APIs it is for.

use std::time::Instant;

use super::request_log::RequestLog;
use crate::store::account::Identity;
use crate::store::journal::RecordedRequest;
use crate::tray::Caller;
use crate::tray::clock::Time;

pub struct Record {
    time: Time,
    started: Instant,
    /// Its number in the journal, once it is there.
    number: Option<u64>,
}

impl Record {
    pub fn start(identity: &Identity) -> Self {
        Self {
            time: identity.account.read(|data| data.clock.now()),
            started: Instant::now(),
            number: None,
        }
    }

    /// An entry that says only who asked, and when.
    pub fn blank(&self, identity: &Identity) -> RecordedRequest {
        let (caller, user_id) = match &identity.caller {
            Caller::Master => ("master", None),
            Caller::User(id) => ("user", Some(String::from(&**id))),
        };
        RecordedRequest {
            time: self.time,
            fields: Vec::new(),
            operation_name: None,
            document: None,
            variables: None,
            rest: None,
            caller,
            user_id,
            status: None,
            error_codes: Vec::new(),
            hint: None,
            fault: None,
        }
    }

    /// A delayed request is saved at once, since its client may time out and look.
    pub fn save(&mut self, identity: &Identity, entry: RecordedRequest) {
        let mut traffic = identity.account.traffic();
        match self.number {
            _ if traffic.resets != identity.resets => {}
            Some(number) => traffic.journal.amend(number, entry),
            None => self.number = Some(traffic.journal.record(entry)),
        }
    }

    pub fn finish(mut self, identity: &Identity, entry: RecordedRequest, log: &RequestLog) {
        if !log.quiet || entry.hint.is_some() {
            let result = match (entry.status, entry.error_codes.first()) {
                (None, _) => "disconnect".into(),
                (Some(status), None) => status.to_string(),
                (Some(status), Some(code)) => format!("{status} {code}"),
            };
            let what = describe(&entry.fields.join(","), entry.caller);
            log.answer(&what, &result, self.started, entry.hint.as_deref());
        }
        self.save(identity, entry);
    }
}

pub fn describe(fields: &str, token: &str) -> String {
    let fields = if fields.is_empty() { "-" } else { fields };
    format!("{fields:<25}  token={token}")
}
