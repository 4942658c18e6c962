//! The body of a REST request. It is read key by key, since serde's errors would quote credentials.

use axum::body::Body;
use axum::http::Method;
use axum::http::request::Parts;
use serde_json::value::{RawValue, to_raw_value};

use crate::graphql::redact::REDACTED;
use crate::http::wire::body;
use crate::http::wire::error::HttpError;
use crate::http::wire::media;
use crate::limits;
use crate::tray::json::Value;

/// The keys that the journal shows. A misspelt `credentials` must not slip through.
const HARMLESS: [&str; 7] = [
    "name",
    "serviceEnvironmentId",
    "scopes",
    "operation",
    "input",
    "authId",
    "returnOutputSchema",
];

/// An object, or null for a method that takes no body. A key that is null counts as left out.
#[derive(Clone, Default)]
pub struct Fields(Value);

type Found<T> = Result<Option<T>, HttpError>;

impl Fields {
    pub async fn read(head: &Parts, body: Body) -> Result<Self, HttpError> {
        if ![Method::POST, Method::PUT].contains(&head.method) {
            return Ok(Self::default());
        }
        media::require_json(&head.headers)?;
        match body::parse_json(&body::read(body, limits::BODY).await?)? {
            (_, object @ Value::Object(_)) => Ok(Self(object)),
            _ => Err(HttpError::malformed("The body must be one JSON object.")),
        }
    }

    pub fn plain(&self) -> serde_json::Map<String, serde_json::Value> {
        serde_json::to_value(&self.0)
            .and_then(serde_json::from_value)
            .unwrap_or_default()
    }

    pub fn redacted(&self) -> Option<Box<RawValue>> {
        let mut fields = self.0.as_object()?.clone();
        for (key, value) in &mut fields {
            if !HARMLESS.contains(&key.as_str()) {
                *value = REDACTED.into();
            }
        }
        to_raw_value(&fields).ok()
    }

    pub fn text(&self, key: &str) -> Found<&str> {
        self.get(key, "a string", Value::as_str)
    }

    pub fn flag(&self, key: &str) -> Found<bool> {
        self.get(key, "true or false", Value::as_bool)
    }

    pub fn object(&self, key: &str) -> Found<&Value> {
        self.get(key, "an object", |value| value.is_object().then_some(value))
    }

    pub fn texts(&self, key: &str) -> Found<Vec<String>> {
        self.get(key, "a list of strings", |value| {
            let items = value.as_array()?.iter();
            items.map(|item| item.as_str().map(String::from)).collect()
        })
    }

    pub fn required<'a, T>(
        &'a self,
        key: &str,
        read: impl Fn(&'a Self, &str) -> Found<T>,
    ) -> Result<T, HttpError> {
        read(self, key)?.ok_or_else(|| HttpError::malformed(format!("{key} is required")))
    }

    fn get<'a, T>(
        &'a self,
        key: &str,
        kind: &str,
        read: impl Fn(&'a Value) -> Option<T>,
    ) -> Found<T> {
        let wrong = || HttpError::malformed(format!("{key} must be {kind}"));
        let given = self.0.get(key).filter(|value| !value.is_null());
        given.map(|value| read(value).ok_or_else(wrong)).transpose()
    }
}
