//! `--intercept`: the mock plays a proxy for Tray's hosts, and serves them itself. It never connects
//! to anything, so it cannot be a relay.

use axum::http::{Method, StatusCode, Uri};
use axum::response::{IntoResponse, Response};

use super::connection::Site;
use crate::http::wire::error::HttpError;
use crate::http::wire::reply;
use crate::tray::hosts::{is_served, is_trays};

/// The answer to a request that is meant for a proxy, unless the router is to serve it.
pub fn answer(site: &Site, method: &Method, uri: &Uri, is_nested: bool) -> Option<Response> {
    let host = uri.host();
    let is_connect = method == Method::CONNECT;
    let refusal = match host {
        Some(host) if site.intercepts && !is_trays(host) => format!(
            "{host} is not one of Tray's hosts, and the mock relays nothing; add it to NO_PROXY"
        ),
        Some(host) if site.intercepts && !is_served(host) => {
            format!("{host} is Tray's, but the mock does not serve it, and relays nothing")
        }
        _ if !is_connect => return None,
        _ if !site.intercepts => "the mock is a proxy only with --intercept".into(),
        Some(_) if !is_nested => return Some(StatusCode::OK.into_response()),
        _ => "CONNECT takes a host and a port, and no tunnel inside a tunnel".into(),
    };
    // Most clients show nothing of a proxy's reply.
    let log = &site.app.server.log;
    log.notice(format!("{method}  403  {refusal}"));
    let mut response = HttpError::new(StatusCode::FORBIDDEN, &refusal).into_response();
    reply::set_hint_header(&mut response, &refusal);
    Some(response)
}
