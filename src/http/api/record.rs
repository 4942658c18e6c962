//! One request's entry in its account's journal, and its line in the log.

use std::sync::atomic::Ordering;
use std::time::Instant;

use axum::response::Response;

use crate::graphql::redact::REDACTED;
use crate::http::explain::mask::{mask, mask_known, mask_known_in_json};
use crate::http::explain::outcome::{Outcome, Source};
use crate::http::explain::{advice, placeholders};
use crate::http::server::Server;
use crate::store::Store;
use crate::store::journal::RecordedRequest;
use crate::store::view::Identity;
use crate::tray::Caller;

pub struct Record<'a> {
    pub server: &'a Server,
    pub identity: &'a Identity,
    pub entry: RecordedRequest,
    /// For the hint, however the request ends.
    pub warning: Option<String>,
    started: Instant,
    /// Its number in the journal, once it is there.
    number: Option<u64>,
}

impl<'a> Record<'a> {
    pub fn start(server: &'a Server, identity: &'a Identity) -> Self {
        server.was_called_as_tray.store(true, Ordering::Relaxed);
        let mut entry = RecordedRequest {
            time: identity.account.read(|data| data.clock.now()),
            caller: "master",
            ..RecordedRequest::default()
        };
        if let Caller::User(id) = &identity.caller {
            entry.caller = "user";
            entry.user_id = Some(id.to_string());
        }
        Self {
            server,
            identity,
            entry,
            warning: None,
            started: Instant::now(),
            number: None,
        }
    }

    /// A delayed request is listed at once, since its client may time out and read the journal.
    pub fn save_as_waiting(&mut self) {
        let mut entry = self.entry.clone();
        entry.waiting = true;
        self.save(entry);
    }

    pub fn finish(mut self, mut response: Response) -> Response {
        let store = &self.server.store;
        let mut entry = std::mem::take(&mut self.entry);
        let mut outcome: Outcome = response.extensions_mut().remove().unwrap_or_default();
        entry.status = (!outcome.disconnects).then_some(response.status().as_u16());
        entry.error_codes = std::mem::take(&mut outcome.error_codes);
        let place = outcome.missing_id.as_ref();
        let place = place.and_then(|id| advice::on_missing_id(id, &self.identity.account, store));
        for advice in place.into_iter().chain(self.warning.as_deref()) {
            advice::append(&mut outcome.hint, advice);
        }
        entry.hint = outcome.hint.as_ref().map(|hint| mask(hint, store, None));
        if entry.document.as_deref() == Some(REDACTED) && !entry.error_codes.is_empty() {
            entry.hint = Some("Only the response says why, since it may quote a secret.".into());
        }
        if placeholders::has_id(&entry) {
            for hint in [&mut outcome.hint, &mut entry.hint] {
                // First, since a long hint is cut short.
                if let Some(rest) = hint.replace(placeholders::ID_HINT.into()) {
                    advice::append(hint, &rest);
                }
            }
        }
        // A plain success on a quiet server leaves nothing more to do.
        if !self.server.log.quiet || entry.hint.is_some() || outcome.disconnects {
            self.log(&entry);
            outcome.source = Source::Api;
            response.extensions_mut().insert(outcome);
        }
        self.save(entry);
        response
    }

    fn log(&self, entry: &RecordedRequest) {
        let fields = match entry.fields.as_slice() {
            [] => "-".into(),
            names => mask(&names.join(","), &self.server.store, None),
        };
        let request = format!("{fields:<25}  token={}", entry.caller);
        let result = match (entry.status, entry.error_codes.first()) {
            (None, _) => "disconnect".into(),
            (Some(status), None) => status.to_string(),
            (Some(status), Some(code)) => format!("{status} {code}"),
        };
        let log = &self.server.log;
        log.answer(&request, &result, self.started, entry.hint.as_deref());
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
