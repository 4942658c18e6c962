//! The host that a request was sent to.

use axum::http::header::HOST;
use axum::http::uri::Authority;
use axum::http::{HeaderMap, Uri};

/// A request to a proxy has it in its address, and any other in a header.
pub fn with_port<'a>(uri: &'a Uri, headers: &'a HeaderMap) -> Option<&'a str> {
    let in_uri = uri.authority().map(Authority::as_str);
    in_uri.or_else(|| headers.get(HOST)?.to_str().ok())
}

pub fn name<'a>(uri: &'a Uri, headers: &'a HeaderMap) -> Option<&'a str> {
    with_port(uri, headers)?.split(':').next()
}
