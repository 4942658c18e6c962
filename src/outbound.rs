//! What every HTTP request of our own needs.

use std::net::IpAddr;
use std::time::Duration;

use reqwest::redirect::Policy;
use reqwest::{Client, ClientBuilder, Url};

pub fn web_url(text: &str) -> Result<Url, String> {
    match Url::parse(text) {
        Ok(url) if matches!(url.scheme(), "http" | "https") => Ok(url),
        _ => Err(format!("{text:?} is not an http:// or https:// URL")),
    }
}

/// It follows no redirect, and loads the system's roots only for HTTPS.
pub fn client(is_https: bool, time_limit: Duration) -> ClientBuilder {
    Client::builder()
        .redirect(Policy::none())
        .timeout(time_limit)
        .tls_built_in_root_certs(is_https)
}

pub fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default();
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host == "localhost" || address.is_ok_and(|address| address.is_loopback())
}

/// Why a request failed. It leaves out the URL, which may hold a secret.
pub fn cause(error: reqwest::Error, time_limit: Duration) -> String {
    if error.is_timeout() {
        return format!(
            "it took longer than the limit of {} s",
            time_limit.as_secs()
        );
    }
    let error: &dyn std::error::Error = &error.without_url();
    let causes = std::iter::successors(Some(error), |error| error.source());
    causes.last().unwrap_or(error).to_string()
}
