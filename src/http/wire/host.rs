//! The address that a request was sent to.

use axum::http::header::{FORWARDED, HOST};
use axum::http::request::Parts;
use axum::http::uri::{Authority, Scheme};
use axum::http::{HeaderMap, Uri};

/// A request to a proxy has it in its address, and any other in a header.
fn with_port<'a>(uri: &'a Uri, headers: &'a HeaderMap) -> Option<&'a str> {
    let in_uri = uri.authority().map(Authority::as_str);
    in_uri.or_else(|| headers.get(HOST)?.to_str().ok())
}

/// Without the port, and an IPv6 address without its brackets.
pub fn name<'a>(uri: &'a Uri, headers: &'a HeaderMap) -> Option<&'a str> {
    let host = with_port(uri, headers)?;
    match host.strip_prefix('[') {
        Some(address) => address.split(']').next(),
        None => host.split(':').next(),
    }
}

/// The host that the client asked for, and the URL where it believes the server's root to be. This follows
/// what a reverse proxy reports. Any client can say the same, so it must never decide what a request may do.
pub fn base_url(head: &Parts) -> Option<(Authority, String)> {
    let headers = &head.headers;
    let own_scheme = head.uri.scheme().or(head.extensions.get());
    let scheme = forwarded(headers, "proto").or(first(headers, "x-forwarded-proto"));
    let scheme = match scheme.map(str::to_ascii_lowercase) {
        Some(scheme) if scheme == "http" || scheme == "https" => scheme,
        _ => own_scheme.unwrap_or(&Scheme::HTTP).to_string(),
    };
    let hosts = [
        forwarded(headers, "host"),
        first(headers, "x-forwarded-host"),
        with_port(&head.uri, headers),
    ];
    let host = hosts.into_iter().find_map(|host| host?.parse().ok())?;
    let prefix = first(headers, "x-forwarded-prefix").filter(|prefix| is_plain_path(prefix));
    let prefix = prefix.unwrap_or_default().trim_end_matches('/');
    let url = format!("{scheme}://{host}{prefix}");
    Some((host, url))
}

/// Each proxy adds to the list, so its first item is about the client.
fn first<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    let list = headers.get(name)?.to_str().ok()?;
    list.split(',').next().map(str::trim)
}

fn forwarded<'a>(headers: &'a HeaderMap, key: &str) -> Option<&'a str> {
    let pairs = first(headers, FORWARDED.as_str())?.split(';');
    let mut pairs = pairs.filter_map(|pair| pair.trim().split_once('='));
    let (_, value) = pairs.find(|(name, _)| name.eq_ignore_ascii_case(key))?;
    Some(value.trim_matches('"'))
}

fn is_plain_path(text: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"/-._~%@:+".contains(&byte);
    text.starts_with('/') && text.bytes().all(is_plain)
}
