//! CORS for the origins that the user names. Tray itself sends no CORS headers.

use std::sync::Arc;

use axum::http::header::{ACCESS_CONTROL_ALLOW_ORIGIN, ACCESS_CONTROL_REQUEST_METHOD, ORIGIN};
use axum::http::request::Parts;
use axum::http::{HeaderValue, Method, Uri};
use axum::response::Response;
use regress::Regex;
use tower_http::cors::{AllowCredentials, AllowHeaders, AllowMethods, AllowOrigin, CorsLayer};

use super::reply::HINT;
use crate::error::Error;

/// Each of `lists` is one origin, or several with commas between them.
pub fn layer(lists: &[String]) -> Result<Option<CorsLayer>, Error> {
    let origins = lists.iter().flat_map(|list| list.split(',')).map(str::trim);
    let (any, named): (Vec<_>, Vec<_>) = origins.partition(|origin| *origin == "*");
    let named: Arc<[_]> = named.into_iter().map(pattern).collect::<Result<_, _>>()?;
    let layer = CorsLayer::new()
        .allow_methods(AllowMethods::mirror_request())
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers([HINT]);
    if named.is_empty() {
        return Ok((!any.is_empty()).then(|| layer.allow_origin(AllowOrigin::any())));
    }
    let is_named = move |origin: &HeaderValue| {
        let origin = origin.to_str().unwrap_or_default();
        named.iter().any(|pattern| pattern.find(origin).is_some())
    };
    let allows_any = !any.is_empty();
    let is_trusted = is_named.clone();
    let allowed = AllowOrigin::predicate(move |origin, _| allows_any || is_named(origin));
    let trusted = AllowCredentials::predicate(move |origin, _| is_trusted(origin));
    Ok(Some(layer.allow_origin(allowed).allow_credentials(trusted)))
}

/// The origin of a CORS preflight, which is a browser's question before its real request.
pub fn preflight_origin(head: &Parts) -> Option<String> {
    if head.method != Method::OPTIONS || !head.headers.contains_key(ACCESS_CONTROL_REQUEST_METHOD) {
        return None;
    }
    Some(String::from_utf8_lossy(head.headers.get(ORIGIN)?.as_bytes()).into())
}

/// Why a browser will not send its request after this answer to its preflight.
pub fn refusal_hint(origin: &str, response: &Response) -> Option<String> {
    if response.headers().contains_key(ACCESS_CONTROL_ALLOW_ORIGIN) {
        return None;
    }
    Some(format!(
        "A page at {origin} asked to call the mock, which like Tray sends no CORS headers. To let \
         it, start the mock with --allow-origin {origin}"
    ))
}

fn pattern(origin: &str) -> Result<Regex, Error> {
    try_pattern(&origin.to_ascii_lowercase()).ok_or_else(|| {
        Error::invalid(format!(
            "{origin:?} is not an origin such as http://localhost:3000, http://localhost:*, \
             https://*.example.com or *"
        ))
    })
}

/// Matches the origin as a browser writes it: in lower case, with no final slash and no default port.
fn try_pattern(origin: &str) -> Option<Regex> {
    let origin = origin.strip_suffix('/').unwrap_or(origin);
    // Without its wildcards, the rest must be a scheme, a host and perhaps a port.
    let without_port = origin.strip_suffix(":*");
    let plain = without_port.unwrap_or(origin).replacen("://*.", "://.", 1);
    let uri: Uri = plain.parse().ok()?;
    let (scheme, host) = uri.scheme_str().zip(uri.host())?;
    let port = uri.port_u16().filter(|_| without_port.is_none());
    let port = port.map_or(String::new(), |port| format!(":{port}"));
    if plain != format!("{scheme}://{host}{port}") || plain.contains('*') {
        return None;
    }
    let port = match (scheme, port.as_str()) {
        _ if without_port.is_some() => r"(:\d+)?",
        ("http", ":80") | ("https", ":443") => "",
        (_, port) => port,
    };
    let subdomain = if host.starts_with('.') { ".*" } else { "" };
    let [scheme, host] = [scheme, host].map(regress::escape);
    Regex::new(&format!("^{scheme}://{subdomain}{host}{port}$")).ok()
}
