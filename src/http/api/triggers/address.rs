//! The two addresses of a trigger: a host of Tray's, and a path on the mock.

use axum::http::Uri;
use axum::http::request::Parts;

use crate::http::server::Server;
use crate::http::wire::host;
use crate::store::account::Settings;
use crate::tray::hosts::{is_trays, trigger_label};
use crate::tray::triggers::UrlForm;

const PREFIX: &str = "/_mock/triggers/";

/// The key, and the path after it.
pub fn split(uri: &Uri) -> (&str, &str) {
    let rest = uri.path().strip_prefix(PREFIX).unwrap_or_default();
    rest.find('/').map_or((rest, "/"), |at| rest.split_at(at))
}

/// Turns any path on a trigger's host into that trigger's path on the mock, for the router.
pub fn reroute(head: &mut Parts) {
    let name = host::name(&head.uri, &head.headers);
    let rerouted = name.and_then(trigger_label).and_then(|key| {
        let path = head.uri.path_and_query().map_or("/", |path| path.as_str());
        Uri::try_from(format!("{PREFIX}{key}{path}")).ok()
    });
    if let Some(uri) = rerouted {
        head.uri = uri;
    }
}

/// The form that reaches this account: for the client of a request, or else on this machine.
pub fn form(server: &Server, settings: Settings, request: Option<&Parts>) -> UrlForm {
    if !settings.local_triggers {
        return match server.https {
            Some(_) => UrlForm::Intercepted,
            None => UrlForm::Stored,
        };
    }
    let asked = request.and_then(host::base_url);
    // A URL may be passed on to a client that is not intercepted, so it never names a host of Tray's.
    let base = match (asked, &server.https) {
        (_, Some(https)) if https.is_for_all_clients => https.url.clone(),
        (Some((host, url)), _) if !is_trays(host.host()) => url,
        (Some(_), Some(https)) => https.url.clone(),
        _ => server.url.clone(),
    };
    UrlForm::Local(format!("{base}{PREFIX}").into())
}
