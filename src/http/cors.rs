//! CORS for the origins that the user names. Tray itself sends no CORS headers.

use axum::http::{HeaderValue, Uri};
use tower_http::cors::{AllowHeaders, AllowMethods, AllowOrigin, CorsLayer};

use super::reply::HINT;
use crate::error::Error;

pub fn layer(origins: &[String]) -> Result<Option<CorsLayer>, Error> {
    let named = origins.iter().filter(|origin| *origin != "*");
    let named: Vec<_> = named.map(|it| as_sent(it)).collect::<Result<_, _>>()?;
    let allowed = match origins.len() {
        0 => return Ok(None),
        all if all == named.len() => AllowOrigin::list(named),
        _ => AllowOrigin::any(),
    };
    let layer = CorsLayer::new()
        .allow_origin(allowed)
        .allow_methods(AllowMethods::mirror_request())
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers([HINT]);
    Ok(Some(layer))
}

/// An origin as a browser writes it: in lower case, with no final slash and no default port.
fn as_sent(origin: &str) -> Result<HeaderValue, Error> {
    let uri = origin.trim().to_ascii_lowercase().parse::<Uri>().ok();
    let bare = uri.filter(|uri| uri.path() == "/" && uri.query().is_none());
    let written = bare.and_then(|uri| match (uri.scheme_str()?, uri.port_u16()) {
        (scheme @ "http", Some(80)) | (scheme @ "https", Some(443)) => {
            Some(format!("{scheme}://{}", uri.host()?))
        }
        (scheme, _) => Some(format!("{scheme}://{}", uri.authority()?)),
    });
    written.and_then(|it| it.parse().ok()).ok_or_else(|| {
        Error::invalid(format!(
            "{origin:?} is not an origin such as http://localhost:3000, or *"
        ))
    })
}
