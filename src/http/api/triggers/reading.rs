//! A request to a trigger URL, read as its workflow would see it.

use std::collections::BTreeMap;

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
use crate::store::faults::Fault;
use crate::tray::json::Value;

/// What is listed of a body.
#[derive(Default)]
pub struct Body {
    pub value: Box<RawValue>,
    /// For a body that is not text.
    pub base64: Option<String>,
    pub refusal: Option<HttpError>,
}

/// All that is listed of a request, with its secrets masked.
pub struct Sent {
    pub method: String,
    pub path: String,
    pub query: Box<RawValue>,
    pub headers: BTreeMap<String, String>,
    pub body: Body,
    pub fault: Option<Box<Fault>>,
}

impl Sent {
    pub async fn read(head: &Parts, unread: axum::body::Body, store: &Store) -> Self {
        let mut sent = Self {
            method: head.method.to_string(),
            path: address::split(&head.uri).1.into(),
            query: query(&head.uri),
            headers: headers(&head.headers),
            body: Body::default(),
            fault: None,
        };
        match body::read(unread, limits::BODY).await {
            Ok(bytes) => sent.body = body(&head.headers, &bytes),
            Err(refusal) => sent.body.refusal = Some(refusal),
        }
        if ![Method::POST, Method::GET, Method::HEAD].contains(&head.method) {
            let status = StatusCode::METHOD_NOT_ALLOWED;
            sent.body.refusal = Some(HttpError::new(status, "a trigger URL takes POST and GET"));
        }
        for text in sent.headers.values_mut().chain([&mut sent.path]) {
            mask_known(text, store);
        }
        for json in [&mut sent.query, &mut sent.body.value] {
            mask_known_in_json(json, store);
        }
        sent
    }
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

fn body(headers: &HeaderMap, bytes: &[u8]) -> Body {
    let mut body = Body {
        refusal: media::refuse_compression(headers).err(),
        ..Body::default()
    };
    if bytes.is_empty() {
        return body;
    }
    let (media_type, charset) = media::of_body(headers);
    let encoding = charset
        .and_then(|label| Encoding::for_label(label.as_bytes()))
        .unwrap_or(UTF_8);
    let is_json = media_type == "application/json" || media_type.ends_with("+json");
    let text = decode(bytes, encoding).filter(|_| body.refusal.is_none());

    let value = match text {
        Some(_) if media_type == "application/x-www-form-urlencoded" => form(bytes, encoding),
        Some(text) if is_json => match body::parse_json(text.as_bytes()) {
            Ok((json, _)) => Some(json),
            Err(refusal) => {
                body.refusal = Some(refusal);
                Some(raw(&text))
            }
        },
        Some(text) => Some(raw(&text)),
        None => None,
    };
    match value {
        Some(value) => body.value = value,
        None => body.base64 = Some(BASE64_STANDARD.encode(bytes)),
    }
    if is_json && body.base64.is_some() {
        body.refusal.get_or_insert(HttpError::malformed(
            "The body is not valid JSON: it is not text.",
        ));
    }
    body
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
