//! CORS for the origins that the user names. Tray itself sends no CORS headers.

use std::sync::Arc;

use axum::http::{HeaderValue, Uri};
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
        let portless = origin.strip_suffix(":*");
        let plain = portless.unwrap_or(origin).replacen("://*.", "://.", 1);
        let uri: Uri = plain.parse().ok()?;
        let scheme = uri.scheme_str()?;
        let host = uri.host()?;
        let port = uri.port_u16().filter(|_| portless.is_none());
        let written = port.map_or(host.into(), |port| format!("{host}:{port}"));
        let is_default = matches!((scheme, port), ("http", Some(80)) | ("https", Some(443)));
        (plain == format!("{scheme}://{written}") && !plain.contains('*')).then(|| Self {
            scheme: format!("{scheme}://"),
            host: if is_default { host.into() } else { written },
            any_port: portless.is_some(),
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
