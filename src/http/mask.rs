//! Keeps tokens and codes out of what the server shows and keeps. A client can put one anywhere by
//! mistake, such as in a path or in place of an id, so the finished text is searched.

use std::ops::Range;

use percent_encoding::percent_decode_str;
use serde_json::value::{RawValue, to_raw_value};

use crate::graphql::redact::REDACTED;
use crate::store::Store;
use crate::store::secret_search::{SHORTEST, hex_runs};
use crate::tray::json::{self, Value};

/// For a hint or a log line. It also hides the request's own `bearer` token, and whatever looks like a
/// token, since that may be a real one of Tray's.
pub fn mask(text: &str, store: &Store, bearer: Option<&str>) -> String {
    let find = |text: &str| {
        let mut places = store.secrets_in(text);
        places.extend(hex_runs(text));
        if let Some(bearer) = bearer.filter(|bearer| bearer.len() >= SHORTEST) {
            let found = text.match_indices(bearer);
            places.extend(found.map(|(start, _)| start..start + bearer.len()));
        }
        places
    };
    hidden(text, find).unwrap_or_else(|| text.into())
}

/// Hides only the secrets that the server knows, so that a test can assert on an id that is a hash.
pub fn mask_known(text: &mut String, store: &Store) {
    if let Some(masked) = hidden(text, |text| store.secrets_in(text)) {
        *text = masked;
    }
}

/// As [`mask_known`]. JSON without a secret stays exactly as it was sent.
pub fn mask_known_in_json(json: &mut Box<RawValue>, store: &Store) {
    let text = json.get();
    // An escape can hide a secret from a search of the raw text.
    if (text.contains('\\') || text.contains('%') || !store.secrets_in(text).is_empty())
        && let Some(sent) = json::parse::<Value>(text)
        && let masked = masked_value(&sent, store)
        && masked != sent
    {
        *json = to_raw_value(&masked).unwrap_or_default();
    }
}

fn masked_value(value: &Value, store: &Store) -> Value {
    let hide = |text: &str| hidden(text, |text| store.secrets_in(text));
    let masked = match value {
        Value::String(text) => hide(text.as_str()),
        Value::Number(number) => hide(&number.to_string()),
        Value::Array(items) => return items.iter().map(|item| masked_value(item, store)).collect(),
        Value::Object(fields) => {
            let fields = fields.iter().map(|(key, field)| {
                let key = hide(key.as_str()).unwrap_or_else(|| key.as_str().into());
                (key, masked_value(field, store))
            });
            return fields.collect();
        }
        Value::Null | Value::Bool(_) => None,
    };
    masked.map_or_else(|| value.clone(), Value::from)
}

/// `None` if the text has no secret. A secret in a URL may be percent-encoded.
fn hidden(text: &str, find: impl Fn(&str) -> Vec<Range<usize>>) -> Option<String> {
    let plain = replaced(text, find(text));
    let text = plain.as_deref().unwrap_or(text);
    if !text.contains('%') {
        return plain;
    }
    let decoded = percent_decode_str(text).decode_utf8_lossy();
    replaced(&decoded, find(&decoded)).or(plain)
}

fn replaced(text: &str, mut places: Vec<Range<usize>>) -> Option<String> {
    if places.is_empty() {
        return None;
    }
    places.sort_by_key(|place| place.start);
    let mut result = String::new();
    let mut copied = 0;
    for place in places {
        if place.start >= copied {
            result += &text[copied..place.start];
            result += REDACTED;
        }
        copied = copied.max(place.end);
    }
    Some(result + &text[copied..])
}
