//! Reads a GraphQL request from HTTP, as the GraphQL-over-HTTP draft describes it.
//! async-graphql-axum's extractor has no body limit, takes any content type, and misreads
//! `operationName` in a GET.

use axum::body::Body;
use axum::http::header::{ACCEPT, CONTENT_ENCODING, CONTENT_TYPE};
use axum::http::request::Parts;
use axum::http::{HeaderMap, Method, StatusCode};
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use crate::http::body::{self, BadRequest};
use crate::limits;

pub const GRAPHQL_RESPONSE: &str = "application/graphql-response+json";

#[derive(Clone, Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Params {
    pub query: Option<String>,
    pub operation_name: Option<String>,
    pub variables: Option<Box<RawValue>>,
    extensions: Option<Box<RawValue>>,
    document_id: Option<IgnoredAny>,
}

pub async fn read(head: &Parts, body: Body) -> Result<Params, BadRequest> {
    let params: Params = match head.method {
        Method::GET | Method::HEAD => from_url(head.uri.query().unwrap_or_default())?,
        Method::POST => {
            check_encoding(&head.headers)?;
            let bytes = body::read(body, limits::BODY).await?;
            if bytes.trim_ascii_start().starts_with(b"[") {
                return Err(BadRequest::malformed(
                    "The body must be one JSON object, not a batch; turn batching off in the client.",
                ));
            }
            body::parse_object(&bytes)?
        }
        _ => {
            let status = StatusCode::METHOD_NOT_ALLOWED;
            return Err(BadRequest::new(status, "Use POST or GET."));
        }
    };
    for (name, json) in [
        ("variables", &params.variables),
        ("extensions", &params.extensions),
    ] {
        if json.as_ref().is_some_and(|it| !it.get().starts_with('{')) {
            return Err(BadRequest::malformed(format!(
                "`{name}` must be an object, or null."
            )));
        }
    }
    let extensions = params.extensions.as_ref().map_or("", |it| it.get());
    match params.query {
        Some(_) => Ok(params),
        None if params.document_id.is_some() || extensions.contains("persistedQuery") => {
            Err(BadRequest::malformed(
                "The request has no `query`, and the mock takes no persisted queries; turn them off.",
            ))
        }
        None => Err(BadRequest::malformed("The request has no `query`.")),
    }
}

fn from_url(query_string: &str) -> Result<Params, BadRequest> {
    let mut params = Params::default();
    for (name, value) in form_urlencoded::parse(query_string.as_bytes()) {
        let json = || {
            let bad = |cause| BadRequest::malformed(format!("`{name}` is not JSON: {cause}."));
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

fn check_encoding(headers: &HeaderMap) -> Result<(), BadRequest> {
    let refuse = |message| Err(BadRequest::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message));
    let content_type = headers.get(CONTENT_TYPE).and_then(|it| it.to_str().ok());
    let (media, charset) = split(content_type.unwrap_or_default(), "charset");
    let is_utf8 = |name: &str| matches!(&*name.to_ascii_lowercase(), "utf-8" | "utf8");
    // The `graphql-http` audit requires this of the text/plain that `fetch` sends by default too.
    if !media.eq_ignore_ascii_case("application/json") {
        refuse("Set the header `Content-Type: application/json`.")
    } else if charset.is_some_and(|it| !is_utf8(it)) {
        refuse("Send UTF-8, with the header `Content-Type: application/json; charset=utf-8`.")
    } else if headers
        .get(CONTENT_ENCODING)
        .is_some_and(|it| it != "identity")
    {
        refuse("Send the body uncompressed, without the header `Content-Encoding`.")
    } else {
        Ok(())
    }
}

/// Whether the client names this media type in `Accept`, and ranks plain JSON no higher.
pub fn prefers(headers: &HeaderMap, wanted: &str) -> bool {
    let lines = headers.get_all(ACCEPT).into_iter();
    let ranges = lines
        .filter_map(|line| line.to_str().ok())
        .flat_map(|line| line.split(','));
    let mut best = (0.0, false);
    for (media, weight) in ranges.map(|range| split(range, "q")) {
        let weight = weight.and_then(|it| it.parse::<f32>().ok()).unwrap_or(1.0);
        let is_wanted = media.eq_ignore_ascii_case(wanted);
        if (is_wanted || media.eq_ignore_ascii_case("application/json")) && weight > best.0 {
            best = (weight, is_wanted);
        }
    }
    best.1
}

/// A media type, and the value of one of its parameters.
fn split<'a>(text: &'a str, parameter: &str) -> (&'a str, Option<&'a str>) {
    let mut parts = text.split(';').map(str::trim_ascii);
    let media = parts.next().unwrap_or_default();
    let mut pairs = parts.filter_map(|part| part.split_once('='));
    let found = pairs.find(|(name, _)| name.eq_ignore_ascii_case(parameter));
    (media, found.map(|(_, value)| value.trim_matches('"')))
}
