//! The two addresses of a trigger: a host of Tray's, and a path on the mock.

use axum::http::Uri;
use axum::http::request::Parts;
use axum::http::uri::{Authority, Scheme};

use crate::http::host;
use crate::http::server::Server;
use crate::store::account::Settings;
use crate::tray::hosts::trigger_label;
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
pub fn form(server: &Server, settings: &Settings, request: Option<&Parts>) -> UrlForm {
    if !settings.local_triggers {
        return match server.ca_pem {
            Some(_) => UrlForm::Intercepted,
            None => UrlForm::Stored,
        };
    }
    let origin = request.and_then(|head| {
        let scheme = head.uri.scheme().or(head.extensions.get());
        let host = Authority::try_from(host::with_port(&head.uri, &head.headers)?).ok()?;
        Some(format!("{}://{host}", scheme.unwrap_or(&Scheme::HTTP)))
    });
    UrlForm::Local(format!("{}{PREFIX}", origin.as_ref().unwrap_or(&server.url)).into())
}
