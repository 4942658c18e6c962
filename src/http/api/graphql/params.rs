//! Reads a GraphQL request from HTTP, as the GraphQL-over-HTTP draft describes it.
//! async-graphql-axum's extractor has no body limit, takes any content type, and misreads
//! `operationName` in a GET.

use axum::body::Body;
use axum::http::request::Parts;
use axum::http::{Method, StatusCode};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use crate::http::wire::body;
use crate::http::wire::error::HttpError;
use crate::http::wire::media;
use crate::limits;

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub query: Option<String>,
    pub operation_name: Option<String>,
    pub variables: Option<Box<RawValue>>,
    extensions: Option<Box<RawValue>>,
    document_id: Option<IgnoredAny>,
}

pub async fn read(head: &Parts, body: Body) -> Result<Params, HttpError> {
    let params: Params = match head.method {
        Method::GET | Method::HEAD => from_url(head.uri.query().unwrap_or_default())?,
        Method::POST => {
            media::require_json(&head.headers)?;
            let bytes = body::read(body, limits::BODY).await?;
            if bytes.trim_ascii_start().starts_with(b"[") {
                return Err(HttpError::malformed(
                    "The body must be one JSON object, not a batch; turn batching off in the client.",
                ));
            }
            body::parse_object(&bytes)?
        }
        _ => {
            let status = StatusCode::METHOD_NOT_ALLOWED;
            return Err(HttpError::new(status, "Use POST or GET."));
        }
    };
    for (name, json) in [
        ("variables", &params.variables),
        ("extensions", &params.extensions),
    ] {
        if json
            .as_ref()
            .is_some_and(|json| !json.get().starts_with('{'))
        {
            return Err(HttpError::malformed(format!(
                "`{name}` must be an object, or null."
            )));
        }
    }
    let extensions = params.extensions.as_ref().map_or("", |json| json.get());
    match params.query {
        Some(_) => Ok(params),
        None if params.document_id.is_some() || extensions.contains("persistedQuery") => {
            Err(HttpError::malformed(
                "The request has no `query`, and the mock takes no persisted queries; turn them off.",
            ))
        }
        None => Err(HttpError::malformed("The request has no `query`.")),
    }
}

fn from_url(query_string: &str) -> Result<Params, HttpError> {
    let mut params = Params::default();
    for (name, value) in form_urlencoded::parse(query_string.as_bytes()) {
        let json = || {
            let bad = |cause| HttpError::malformed(format!("`{name}` is not JSON: {cause}."));
            serde_json::from_str(&value).map_err(bad)
        };
        match &*name {
            "query" => params.query = Some(value.into()),
            _ if value.is_empty() => {}
            "operationName" => params.operation_name = Some(value.into()),
            "variables" => params.variables = json()?,
            "extensions" => params.extensions = json()?,
            "documentId" => params.document_id = Some(IgnoredAny),
            _ => {}
        }
    }
    Ok(params)
}
