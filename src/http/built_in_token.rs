//! Everybody knows the built-in token. A web page can make its own name resolve to loopback, and the
//! browser then lets it call the mock. So that token works only under names that no outsider controls.

use std::net::IpAddr;

use axum::extract::Request;
use axum::http::header::HOST;

use super::bearer;
use super::server::Server;
use super::wire::host;
use crate::store::account::BUILT_IN_TOKEN;
use crate::tray::hosts;

pub const HINT: &str = "The built-in master token works only under a local host name, such as \
    localhost or an IP address, since any web page knows it. For this name, start the mock with a \
    --master-token of your own.";

/// Nobody can register a name under these.
const RESERVED: [&str; 4] = ["localhost", "internal", "local", "test"];

/// This goes by `Host` alone, since a page can set the forwarding headers.
pub fn is_misused(request: &Request, server: &Server) -> bool {
    if bearer::token(request.headers()) != Some(BUILT_IN_TOKEN) {
        return false;
    }
    match host::name(request.uri(), request.headers()) {
        Some(name) => !is_trusted(name.trim_end_matches('.'), server),
        // A browser always names a host.
        None => request.headers().contains_key(HOST),
    }
}

fn is_trusted(name: &str, server: &Server) -> bool {
    let Some((_, last_label)) = name.rsplit_once('.') else {
        return true;
    };
    if name.parse::<IpAddr>().is_ok() || RESERVED.contains(&&*last_label.to_ascii_lowercase()) {
        return true;
    }
    let name = name.to_ascii_lowercase();
    server.https.as_ref().is_some_and(|https| {
        hosts::is_served(&name) || https.names.iter().any(|own| hosts::covers(own, &name))
    })
}
