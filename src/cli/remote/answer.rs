//! What a remote server answered, with the master token taken out.

use serde_json::Value;

use crate::graphql::redact::REDACTED;
use crate::log::shorten;

/// A token shorter than this could be part of any word, so a reply's `data` may keep it.
const DISTINCT: usize = 12;

pub struct Answer {
    pub status: u16,
    /// Null unless it is JSON.
    pub body: Value,
}

impl Answer {
    pub(super) fn new(status: u16, bytes: &[u8], token: &str) -> Self {
        let mut body: Value = serde_json::from_slice(bytes).unwrap_or_default();
        for (key, value) in body.as_object_mut().into_iter().flatten() {
            if key != "data" || token.len() >= DISTINCT {
                redact(value, token);
            }
        }
        Self { status, body }
    }

    pub(super) fn is_rate_limit(&self) -> bool {
        let message = self.body["errors"][0]["message"].as_str();
        self.status == 429
            || message.is_some_and(|message| message.starts_with("Rate limit exceeded"))
    }

    /// How the server failed, if it did. Tray sends its internal error with status 200.
    pub fn outage(&self) -> Option<String> {
        if self.status >= 500 {
            return Some(format!("HTTP {}", self.status));
        }
        let mut errors = self.body["errors"].as_array().into_iter().flatten();
        let is_internal = errors.any(|error| error["extensions"]["name"] == "InternalError");
        is_internal.then(|| "an internal error".into())
    }

    /// Refuses what shows that the URL or the master token is wrong.
    pub fn check(&self) -> Result<(), String> {
        match self.status {
            status @ (401 | 403) => Err(format!(
                "the server refused the token (HTTP {status}); TRAY_MASTER_TOKEN must be a master \
                 token of the region that the URL names"
            )),
            status if !self.body.is_object() => Err(format!(
                "the server answered HTTP {status} with something other than GraphQL's JSON; check the URL"
            )),
            _ => Ok(()),
        }
    }

    pub fn into_data(mut self) -> Result<Value, String> {
        self.check()?;
        match (self.body["errors"].get(0), self.status) {
            (Some(error), _) => {
                let message = error["message"].as_str().unwrap_or_default();
                let start = shorten(message);
                Err(format!("the server answered with the error {start:?}"))
            }
            (None, 200) if self.body["data"].is_object() => Ok(self.body["data"].take()),
            (None, status) => Err(format!("the server answered HTTP {status} with no data")),
        }
    }
}

fn redact(value: &mut Value, token: &str) {
    match value {
        Value::String(text) if text.contains(token) => *text = text.replace(token, REDACTED),
        Value::Array(items) => items.iter_mut().for_each(|item| redact(item, token)),
        Value::Object(fields) => fields.values_mut().for_each(|field| redact(field, token)),
        _ => {}
    }
}
