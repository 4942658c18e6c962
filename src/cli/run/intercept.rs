//! The variables that make a command's HTTP clients take the mock for Tray.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use serde_json::json;
use tempfile::TempDir;
use tray_mock::TrayMock;

use super::trust;
use crate::Outcome;
use crate::output::say;

/// Older versions of axios look at npm's before the others.
const PROXIES: [&str; 5] = [
    "HTTPS_PROXY",
    "https_proxy",
    "HTTP_PROXY",
    "http_proxy",
    "npm_config_https_proxy",
];
const LOOPBACK: [&str; 3] = ["localhost", "127.0.0.1", "::1"];

/// Returns the folder of the files that the variables name, which must outlast the command.
pub fn redirect(command: &mut Command, tray: &TrayMock, ca_file: &Path) -> Outcome<TempDir> {
    let folder = TempDir::with_prefix("tray-mock-run-")?;
    let address = tray.url().trim_start_matches("http://");
    let host = address
        .rsplit_once(':')
        .unwrap_or_default()
        .0
        .trim_matches(['[', ']']);
    let port = tray.address().port();

    let exempt = exempt_hosts(host);
    command.envs(PROXIES.map(|name| (name, tray.url())));
    command.envs(["NO_PROXY", "no_proxy"].map(|name| (name, exempt.join(","))));
    let java_store = trust::extend(command, ca_file, folder.path())?;

    let script = folder.path().join("preload.cjs");
    let settings = folder.path().join("mock.json");
    fs::write(&script, include_str!("preload.cjs"))?;
    fs::write(
        settings,
        json!({"host": host, "port": port, "hosts": TrayMock::TRAY_HOSTS}).to_string(),
    )?;
    // Node reads a quoted option much as JSON does.
    prepend(
        command,
        "NODE_OPTIONS",
        format!("--require {}", json!(script.to_string_lossy())),
    );

    let direct = exempt
        .iter()
        .map(|entry| format!("{entry}|*.{}", entry.trim_start_matches(['*', '.'])));
    let mut java = format!(
        "-Dhttp.nonProxyHosts={}|[::1]",
        direct.collect::<Vec<_>>().join("|")
    );
    for scheme in ["http", "https"] {
        java += &format!(" -D{scheme}.proxyHost={host} -D{scheme}.proxyPort={port}");
    }
    java += &format!(" \"-Djavax.net.ssl.trustStore={}\"", java_store.display());
    prepend(command, "JAVA_TOOL_OPTIONS", java);
    Ok(folder)
}

/// The user's own options come last, so that they win.
fn prepend(command: &mut Command, name: &str, ours: String) {
    let own = env::var(name).map_or(String::new(), |own| format!(" {own}"));
    command.env(name, ours + &own);
}

/// The user's own list and loopback, less any entry that would let a call reach Tray.
fn exempt_hosts(mock: &str) -> Vec<String> {
    let own = ["NO_PROXY", "no_proxy"].map(|name| env::var(name).unwrap_or_default());
    let own = own.iter().flat_map(|list| list.split([',', ' ']));
    let mut entries: Vec<String> = Vec::new();
    for entry in own.chain(LOOPBACK).chain([mock]) {
        if !entry.is_empty() && !entries.iter().any(|known| known == entry) {
            entries.push(entry.into());
        }
    }
    for entry in entries.extract_if(.., |entry| covers_tray(entry)) {
        say(format!(
            "warning: {entry:?} is left out of NO_PROXY, since calls would reach Tray itself"
        ));
    }
    entries
}

fn covers_tray(entry: &str) -> bool {
    let name = entry.rsplit_once(':').map_or(entry, |(name, _port)| name);
    let name = format!(
        ".{}",
        name.trim_start_matches(['*', '.']).to_ascii_lowercase()
    );
    let covers = |host: &&str| match host.strip_prefix('*') {
        Some(domain) => domain.ends_with(&name) || name.ends_with(domain),
        None => format!(".{host}").ends_with(&name),
    };
    entry == "*" || TrayMock::TRAY_HOSTS.iter().any(covers)
}
