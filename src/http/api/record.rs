//! One request's entry in its account's journal, and its line in the log.

use std::sync::atomic::Ordering;

use axum::response::Response;

use super::pipeline::Api;
use crate::http::explain::mask::{mask, mask_known, mask_known_in_json};
use crate::http::explain::outcome::{Outcome, Source, Summary};
use crate::http::explain::{advice, placeholders};
use crate::http::server::Server;
use crate::store::Store;
use crate::store::faults::Fault;
use crate::store::journal::RecordedRequest;
use crate::store::view::Identity;
use crate::tray::Caller;
use crate::tray::clock::Time;

pub struct Record<'a> {
    server: &'a Server,
    identity: &'a Identity,
    time: Time,
    pub fault: Option<Box<Fault>>,
    /// For the hint, however the request ends.
    pub warning: Option<String>,
    /// Its number in the journal, once it is there.
    number: Option<u64>,
}

impl<'a> Record<'a> {
    pub fn start(server: &'a Server, identity: &'a Identity) -> Self {
        server.was_called_as_tray.store(true, Ordering::Relaxed);
        Self {
            server,
            identity,
            time: identity.account.read(|data| data.clock.now()),
            fault: None,
            warning: None,
            number: None,
        }
    }

    /// A delayed request is listed at once, since its client may time out and read the journal.
    pub fn save_as_waiting(&mut self, sent: impl Api) {
        let mut entry = self.blank_entry();
        entry.waiting = true;
        sent.describe(&mut entry);
        self.save(entry);
    }

    pub fn finish(mut self, sent: impl Api, mut response: Response) -> Response {
        let mut entry = self.blank_entry();
        let status = response.status().as_u16();
        let mut outcome: Outcome = response.extensions_mut().remove().unwrap_or_default();
        entry.status = (!outcome.disconnects).then_some(status);
        entry.error_codes = std::mem::take(&mut outcome.error_codes);
        if let Some(id) = &outcome.missing_id
            && let Some(place) =
                advice::on_missing_id(id, &self.identity.account, &self.server.store)
        {
            advice::append(&mut outcome.hint, place);
        }
        if let Some(warning) = &self.warning {
            advice::append(&mut outcome.hint, warning);
        }
        if let Some(hint) = &outcome.hint {
            entry.hint = Some(mask(hint, &self.server.store, None));
        }
        sent.describe(&mut entry);
        if placeholders::has_id(&entry) {
            // First, since a long hint is cut short.
            let lead = |hint: &str| {
                format!("{} {hint}", placeholders::ID_HINT)
                    .trim_end()
                    .to_owned()
            };
            let hint = outcome.hint.get_or_insert_default();
            *hint = lead(hint);
            entry.hint = Some(lead(&entry.hint.unwrap_or_default()));
        }
        // A plain success on a quiet server leaves nothing more to do.
        if !self.server.log.quiet || entry.hint.is_some() || outcome.disconnects {
            outcome.source = Source::Api(summary(&entry));
            response.extensions_mut().insert(outcome);
        }
        self.save(entry);
        response
    }

    /// An entry that says who asked, when, and which fault they met.
    fn blank_entry(&self) -> RecordedRequest {
        let (caller, user_id) = match &self.identity.caller {
            Caller::Master => ("master", None),
            Caller::User(id) => ("user", Some(id.to_string())),
        };
        RecordedRequest {
            time: self.time,
            caller,
            user_id,
            fault: self.fault.clone(),
            ..RecordedRequest::default()
        }
    }

    fn save(&mut self, mut entry: RecordedRequest) {
        mask_what_was_sent(&mut entry, &self.server.store);
        self.identity.account.traffic(|traffic| match self.number {
            Some(number) => traffic.journal.amend(number, entry),
            None => self.number = Some(traffic.journal.record(entry)),
        });
    }
}

fn mask_what_was_sent(entry: &mut RecordedRequest, store: &Store) {
    for text in entry.document.iter_mut().chain(&mut entry.operation_name) {
        mask_known(text, store);
    }
    if !entry.is_valid {
        for made_up in &mut entry.fields {
            mask_known(made_up, store);
        }
    }
    if let Some(variables) = &mut entry.variables {
        mask_known_in_json(variables, store);
    }
    if let Some(rest) = &mut entry.rest {
        mask_known(&mut rest.path, store);
        if let Some(body) = &mut rest.body {
            mask_known_in_json(body, store);
        }
    }
}

fn summary(entry: &RecordedRequest) -> Summary {
    let fields = match entry.fields.as_slice() {
        [] => "-".into(),
        names => names.join(","),
    };
    let result = match (entry.status, entry.error_codes.first()) {
        (None, _) => "disconnect".into(),
        (Some(status), None) => status.to_string(),
        (Some(status), Some(code)) => format!("{status} {code}"),
    };
    Summary {
        request: format!("{fields:<25}  token={}", entry.caller),
        result,
        hint: entry.hint.clone(),
    }
}
