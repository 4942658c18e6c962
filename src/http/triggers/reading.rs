//! A request to a trigger URL, read as its workflow would see it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use axum::http::{HeaderMap, Uri};
use indexmap::IndexMap;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use crate::graphql::redact::REDACTED;
use crate::http::body::{self, BadRequest};
use crate::http::media;
use crate::tray::json::Value;

/// A header whose name has one of these in it is taken to hold a credential.
const SECRET_WORDS: [&str; 8] = [
    "auth",
    "cookie",
    "credential",
    "key",
    "password",
    "secret",
    "session",
    "token",
];

pub fn query(uri: &Uri) -> Box<RawValue> {
    form(uri.query().unwrap_or_default().as_bytes())
}

pub fn headers(sent: &HeaderMap) -> BTreeMap<String, String> {
    let entry = |name: &str| {
        let lines = sent.get_all(name).into_iter();
        let text = lines
            .map(|line| String::from_utf8_lossy(line.as_bytes()))
            .collect::<Vec<_>>()
            .join(", ");
        let scheme = text
            .split_once(' ')
            .unwrap_or_default()
            .0
            .to_ascii_lowercase();
        let is_secret = matches!(&*scheme, "bearer" | "basic")
            || (SECRET_WORDS.iter().any(|word| name.contains(word))
                && !name.contains("idempotency"));
        (name.into(), if is_secret { REDACTED.into() } else { text })
    };
    sent.keys().map(|name| entry(name.as_str())).collect()
}

pub fn body(headers: &HeaderMap, bytes: &[u8]) -> Result<Box<RawValue>, BadRequest> {
    media::refuse_compression(headers)?;
    Ok(match &*media::of_body(headers) {
        _ if bytes.is_empty() => raw(&()),
        "application/x-www-form-urlencoded" => form(bytes),
        kind if kind == "application/json" || kind.ends_with("+json") => body::parse_json(bytes)?.0,
        _ => raw(&String::from_utf8_lossy(bytes)),
    })
}

fn form(encoded: &[u8]) -> Box<RawValue> {
    let mut fields = IndexMap::<_, Vec<Value>>::new();
    for (name, value) in form_urlencoded::parse(encoded) {
        fields.entry(name).or_default().push(value.into());
    }
    let field = |(name, values): (Cow<str>, Vec<Value>)| {
        let value = <[Value; 1]>::try_from(values).map_or_else(Value::Array, |[only]| only);
        (name.into_owned(), value)
    };
    raw(&fields.into_iter().map(field).collect::<Value>())
}

fn raw(value: &impl Serialize) -> Box<RawValue> {
    to_raw_value(value).unwrap_or_default()
}
