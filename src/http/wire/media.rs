//! The headers that say what a body is, and what a client accepts.

use axum::http::header::{ACCEPT, CONTENT_ENCODING, CONTENT_TYPE};
use axum::http::{HeaderMap, StatusCode};

use super::error::HttpError;

/// The body's media type in lower case, and its charset if it names one.
pub fn of_body(headers: &HeaderMap) -> (String, Option<&str>) {
    let (media_type, charset) = split(content_type(headers), "charset");
    (media_type.to_ascii_lowercase(), charset)
}

fn content_type(headers: &HeaderMap) -> &str {
    let value = headers
        .get(CONTENT_TYPE)
        .and_then(|value| value.to_str().ok());
    value.unwrap_or_default()
}

pub fn refuse_compression(headers: &HeaderMap) -> Result<(), HttpError> {
    if headers
        .get(CONTENT_ENCODING)
        .is_some_and(|encoding| encoding != "identity")
    {
        Err(HttpError::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            "Send the body uncompressed, without the header `Content-Encoding`.",
        ))
    } else {
        Ok(())
    }
}

/// Insists on uncompressed JSON in UTF-8.
pub fn require_json(headers: &HeaderMap) -> Result<(), HttpError> {
    let refuse = |message| Err(HttpError::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message));
    let (media, charset) = split(content_type(headers), "charset");
    let is_utf8 = |name: &str| matches!(&*name.to_ascii_lowercase(), "utf-8" | "utf8");
    // The `graphql-http` audit requires this of the text/plain that `fetch` sends by default too.
    if !media.eq_ignore_ascii_case("application/json") {
        refuse("Set the header `Content-Type: application/json`.")
    } else if charset.is_some_and(|charset| !is_utf8(charset)) {
        refuse("Send UTF-8, with the header `Content-Type: application/json; charset=utf-8`.")
    } else {
        refuse_compression(headers)
    }
}

/// Whether the client names this media type in `Accept`, and ranks plain JSON no higher.
pub fn prefers(headers: &HeaderMap, wanted: &str) -> bool {
    let lines = headers.get_all(ACCEPT).into_iter();
    let ranges = lines
        .filter_map(|line| line.to_str().ok())
        .flat_map(|line| line.split(','));
    let mut best_weight = 0.0;
    let mut is_best_wanted = false;
    for (media, weight) in ranges.map(|range| split(range, "q")) {
        let weight = weight
            .and_then(|weight| weight.parse::<f32>().ok())
            .unwrap_or(1.0);
        let is_wanted = media.eq_ignore_ascii_case(wanted);
        if (is_wanted || media.eq_ignore_ascii_case("application/json")) && weight > best_weight {
            best_weight = weight;
            is_best_wanted = is_wanted;
        }
    }
    is_best_wanted
}

/// A media type, and the value of one of its parameters.
fn split<'a>(text: &'a str, parameter: &str) -> (&'a str, Option<&'a str>) {
    let mut parts = text.split(';').map(str::trim_ascii);
    let media = parts.next().unwrap_or_default();
    let mut pairs = parts.filter_map(|part| part.split_once('='));
    let found = pairs.find(|(name, _)| name.eq_ignore_ascii_case(parameter));
    (media, found.map(|(_, value)| value.trim_matches('"')))
}
