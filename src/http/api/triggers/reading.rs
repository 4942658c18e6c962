//! A request to a trigger URL, read as its workflow would see it.

use std::collections::BTreeMap;

use axum::body::Body;
use axum::http::request::Parts;
use axum::http::{HeaderMap, Method, StatusCode, Uri};
use base64::prelude::{BASE64_STANDARD, Engine};
use encoding_rs::{Encoding, UTF_8};
use indexmap::IndexMap;
use percent_encoding::percent_decode;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use super::address;
use crate::graphql::redact::REDACTED;
use crate::http::explain::mask::{is_credential, mask_known, mask_known_in_json};
use crate::http::wire::body;
use crate::http::wire::error::HttpError;
use crate::http::wire::media;
use crate::limits;
use crate::store::Store;
use crate::store::deliveries::Delivery;
use crate::tray::json::Value;

/// All that is listed of a request, with its secrets masked, and why it must be refused, if it must.
pub async fn read(head: &Parts, unread: Body, store: &Store) -> (Delivery, Option<HttpError>) {
    let mut sent = Delivery {
        method: head.method.to_string(),
        path: address::split(&head.uri).1.into(),
        query: query(&head.uri),
        headers: headers(&head.headers),
        ..Delivery::default()
    };
    let bytes = body::read(unread, limits::BODY).await;
    let mut refusal = bytes
        .and_then(|bytes| fill_body(&mut sent, &head.headers, &bytes))
        .err();
    if ![Method::POST, Method::GET, Method::HEAD].contains(&head.method) {
        let status = StatusCode::METHOD_NOT_ALLOWED;
        refusal = Some(HttpError::new(status, "a trigger URL takes POST and GET"));
    }
    for text in sent.headers.values_mut().chain([&mut sent.path]) {
        mask_known(text, store);
    }
    for json in [&mut sent.query, &mut sent.body] {
        mask_known_in_json(json, store);
    }
    (sent, refusal)
}

fn query(uri: &Uri) -> Box<RawValue> {
    let pairs = form_urlencoded::parse(uri.query().unwrap_or_default().as_bytes());
    grouped(pairs.map(|(name, value)| {
        let value = if is_credential(&name) {
            REDACTED.into()
        } else {
            value.into()
        };
        (name.into(), value)
    }))
}

fn headers(sent: &HeaderMap) -> BTreeMap<String, String> {
    let mut headers = BTreeMap::new();
    for name in sent.keys() {
        let lines = sent.get_all(name).into_iter();
        let lines: Vec<_> = lines
            .map(|line| String::from_utf8_lossy(line.as_bytes()))
            .collect();
        let text = if is_credential(name.as_str()) {
            REDACTED.into()
        } else {
            lines.join(", ")
        };
        headers.insert(name.to_string(), text);
    }
    headers
}

fn fill_body(sent: &mut Delivery, headers: &HeaderMap, bytes: &[u8]) -> Result<(), HttpError> {
    let is_plain = media::refuse_compression(headers);
    if bytes.is_empty() {
        return is_plain;
    }
    let (media_type, charset) = media::of_body(headers);
    let encoding = charset.and_then(|label| Encoding::for_label(label.as_bytes()));
    let encoding = encoding.unwrap_or(UTF_8);
    let text = decode(bytes, encoding).filter(|_| is_plain.is_ok());
    let value = match &text {
        Some(_) if media_type == "application/x-www-form-urlencoded" => form(bytes, encoding),
        text => text.as_ref().map(raw),
    };
    match value {
        Some(value) => sent.body = value,
        None => sent.body_base64 = Some(BASE64_STANDARD.encode(bytes)),
    }
    is_plain?;
    if media_type == "application/json" || media_type.ends_with("+json") {
        let not_text = || HttpError::malformed("The body is not valid JSON: it is not text.");
        (sent.body, _) = body::parse_json(text.ok_or_else(not_text)?.as_bytes())?;
    }
    Ok(())
}

/// `None` unless the bytes are text in this encoding. A NUL is taken as the sign of a binary format.
fn decode(bytes: &[u8], encoding: &'static Encoding) -> Option<String> {
    let (text, _, is_malformed) = encoding.decode(bytes);
    (!is_malformed && !text.contains('\0')).then(|| text.into())
}

/// `form_urlencoded` reads only UTF-8.
fn form(bytes: &[u8], encoding: &'static Encoding) -> Option<Box<RawValue>> {
    let read = |part: &[u8]| {
        let spaced: Vec<_> = part
            .iter()
            .map(|&byte| if byte == b'+' { b' ' } else { byte })
            .collect();
        decode(&percent_decode(&spaced).collect::<Vec<_>>(), encoding)
    };
    let mut pairs = Vec::new();
    for pair in bytes
        .split(|&byte| byte == b'&')
        .filter(|pair| !pair.is_empty())
    {
        let mut parts = pair.splitn(2, |&byte| byte == b'=');
        pairs.push((
            read(parts.next()?)?,
            read(parts.next().unwrap_or_default())?,
        ));
    }
    Some(grouped(pairs))
}

/// An object with each name's value, or a list of them if the name is repeated.
fn grouped(pairs: impl IntoIterator<Item = (String, String)>) -> Box<RawValue> {
    let mut lists = IndexMap::<String, Vec<Value>>::new();
    for (name, value) in pairs {
        lists.entry(name).or_default().push(value.into());
    }
    let fields = lists.into_iter().map(|(name, mut values)| {
        let value = if values.len() == 1 {
            values.remove(0)
        } else {
            Value::Array(values)
        };
        (name, value)
    });
    raw(&fields.collect::<Value>())
}

fn raw(value: &impl Serialize) -> Box<RawValue> {
    to_raw_value(value).unwrap_or_default()
}
