//! CORS for the origins that the user names. Tray itself sends no CORS headers.

use std::sync::Arc;

use axum::http::header::{ACCESS_CONTROL_ALLOW_ORIGIN, ACCESS_CONTROL_REQUEST_METHOD, ORIGIN};
use axum::http::request::Parts;
use axum::http::{HeaderValue, Method, Uri};
use axum::response::Response;
use tower_http::cors::{AllowCredentials, AllowHeaders, AllowMethods, AllowOrigin, CorsLayer};

use super::reply::HINT;
use crate::error::Error;

/// Each of `lists` is one origin, or several with commas between them.
pub fn layer(lists: &[String]) -> Result<Option<CorsLayer>, Error> {
    let origins = lists.iter().flat_map(|list| list.split(',')).map(str::trim);
    let (any, named): (Vec<_>, Vec<_>) = origins.partition(|origin| *origin == "*");
    let named: Arc<[_]> = named
        .into_iter()
        .map(Pattern::parse)
        .collect::<Result<_, _>>()?;
    let layer = CorsLayer::new()
        .allow_methods(AllowMethods::mirror_request())
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers([HINT]);
    if named.is_empty() {
        return Ok((!any.is_empty()).then(|| layer.allow_origin(AllowOrigin::any())));
    }
    let is_named = move |origin: &HeaderValue| {
        let origin = origin.to_str().unwrap_or_default();
        named.iter().any(|pattern| pattern.matches(origin))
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

/// An origin as a browser writes it: in lower case, with no final slash and no default port.
struct Pattern {
    scheme: String,
    /// With its port. It starts with a dot if any subdomain will do.
    host: String,
    any_port: bool,
}

impl Pattern {
    fn parse(origin: &str) -> Result<Self, Error> {
        Self::try_parse(&origin.to_ascii_lowercase()).ok_or_else(|| {
            Error::invalid(format!(
                "{origin:?} is not an origin such as http://localhost:3000, http://localhost:*, \
                 https://*.example.com or *"
            ))
        })
    }

    fn try_parse(origin: &str) -> Option<Self> {
        let origin = origin.strip_suffix('/').unwrap_or(origin);
        let any_port = origin.ends_with(":*");
        // Without its wildcards, the rest must be a scheme, a host and perhaps a port.
        let plain = origin
            .strip_suffix(":*")
            .unwrap_or(origin)
            .replacen("://*.", "://.", 1);
        let uri: Uri = plain.parse().ok()?;
        let scheme = uri.scheme_str()?;
        let host = uri.host()?;
        let port = if any_port { None } else { uri.port_u16() };
        let with_port = port.map_or(host.into(), |port| format!("{host}:{port}"));
        if plain != format!("{scheme}://{with_port}") || plain.contains('*') {
            return None;
        }
        let is_default_port = matches!((scheme, port), ("http", Some(80)) | ("https", Some(443)));
        Some(Self {
            scheme: format!("{scheme}://"),
            host: if is_default_port {
                host.into()
            } else {
                with_port
            },
            any_port,
        })
    }

    fn matches(&self, origin: &str) -> bool {
        origin.strip_prefix(&self.scheme).is_some_and(|host| {
            let host = match host.rsplit_once(':') {
                Some((name, port)) if self.any_port && port.parse::<u16>().is_ok() => name,
                _ => host,
            };
            host == self.host || (self.host.starts_with('.') && host.ends_with(&self.host))
        })
    }
}
