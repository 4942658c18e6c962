//! The variables that make a command's HTTP clients take the mock for Tray.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use super::{FOLDER_PREFIX, exempt, node, trust};
use crate::TrayMock;
use crate::cli::CliResult;
use crate::cli::output::say;
use crate::tray::hosts::DOMAINS;

pub type Variables = BTreeMap<String, String>;

/// Older versions of axios look at npm's before the others.
const PROXIES: [&str; 5] = [
    "HTTPS_PROXY",
    "https_proxy",
    "HTTP_PROXY",
    "http_proxy",
    "npm_config_https_proxy",
];
const NO_PROXIES: [&str; 2] = ["NO_PROXY", "no_proxy"];
/// Tells a run inside this one what the user's own proxy variables were.
const OWN_PROXIES: &str = "TRAY_MOCK_OWN_PROXIES";
const LOOPBACK: &str = "localhost,127.0.0.1,::1";

/// The variables name files in `folder`, which must outlast the command.
pub fn redirect(command: &mut Command, tray: &TrayMock, folder: &Path) -> CliResult {
    let own_proxies = own_proxies();
    if PROXIES.iter().any(|name| own_proxies.contains_key(*name)) {
        say(
            "warning: only Node programs keep your proxy; under --intercept, others reach no host but Tray's and those in NO_PROXY",
        );
    }
    let own_lists = NO_PROXIES.map(|name| env::var(name).unwrap_or_default());
    let java_list = java_option("-Dhttp.nonProxyHosts=");
    let host = host_of(tray).trim_matches(['[', ']']);
    let exempt = exempt::entries(&[&own_lists[0], &own_lists[1], &java_list, LOOPBACK, host]);

    let ca_file = tray.ca_file().ok_or("interception needs HTTPS")?;
    let (mut variables, java_store) = trust::extend(ca_file, folder)?;
    variables.extend(PROXIES.map(|name| (name.into(), tray.url().into())));
    variables.extend(NO_PROXIES.map(|name| (name.into(), exempt.join(","))));
    variables.insert(OWN_PROXIES.into(), serde_json::to_string(&own_proxies)?);
    let java = java_options(host, tray.address().port(), &exempt, &java_store);
    variables.insert("JAVA_TOOL_OPTIONS".into(), java);

    variables.insert("PYTHONPATH".into(), python_path(folder)?);

    let mut in_node: BTreeMap<_, _> = PROXIES
        .map(|name| (name, own_proxies.get(name).cloned()))
        .into();
    // The preload catches a call to Tray only if it does not go to the user's proxy.
    let mut direct = exempt;
    direct.extend(DOMAINS.map(|domain| format!("{domain},.{domain}")));
    in_node.extend(NO_PROXIES.map(|name| (name, Some(direct.join(",")))));
    node::redirect(command, tray, folder, &mut variables, &in_node)?;
    command.envs(variables);
    Ok(())
}

/// The user's own, after a folder that has our `sitecustomize`. That reads the file of [`node::redirect`].
fn python_path(folder: &Path) -> CliResult<String> {
    let ours = folder.join("python");
    fs::create_dir(&ours)?;
    fs::write(
        ours.join("sitecustomize.py"),
        include_str!("sitecustomize.py"),
    )?;
    let own = env::var_os("PYTHONPATH").filter(|own| !own.is_empty());
    let folders = std::iter::once(ours).chain(own.iter().flat_map(env::split_paths));
    Ok(env::join_paths(folders)?.to_string_lossy().into())
}

/// As in a URL, so an IPv6 address has brackets.
pub fn host_of(tray: &TrayMock) -> &str {
    let address = tray.url().trim_start_matches("http://");
    address
        .rsplit_once(':')
        .map_or(address, |(host, _port)| host)
}

/// A variable's options, less the one that a run around this one added. That one begins with `start`,
/// and ends with a quoted path into its folder.
pub fn own_options(variable: &str, start: &str) -> String {
    let mut options = env::var(variable).unwrap_or_default();
    if let Some(folder) = options.find(FOLDER_PREFIX)
        && let Some(begin) = options[..folder].rfind(start)
        && let Some(quote) = options[folder..].find('"')
    {
        options.replace_range(begin..=folder + quote, "");
    }
    options.trim().into()
}

fn own_proxies() -> Variables {
    if let Ok(json) = env::var(OWN_PROXIES) {
        return serde_json::from_str(&json).unwrap_or_default();
    }
    let set = PROXIES
        .into_iter()
        .filter_map(|name| Some((name.into(), env::var(name).ok()?)));
    set.filter(|(_, value)| !value.is_empty()).collect()
}

fn java_option(start: &str) -> String {
    let options = env::var("JAVA_TOOL_OPTIONS").unwrap_or_default();
    let mut words = options
        .split_whitespace()
        .map(|word| word.trim_matches(['"', '\'']));
    words
        .rfind(|word| word.starts_with(start))
        .map_or("", |word| &word[start.len()..])
        .into()
}

/// Java takes the last of each option. The user's trust store wins over ours, since it may hold roots
/// that we cannot read. Our proxy wins over theirs, or calls would reach Tray.
fn java_options(host: &str, port: u16, exempt: &[String], store: &Path) -> String {
    let store_option = "\"-Djavax.net.ssl.trustStore=";
    let own = own_options("JAVA_TOOL_OPTIONS", store_option);
    let mut options = format!("{store_option}{}\" {own}", store.display());
    let with_subdomains =
        |entry: &String| format!("{entry}|*.{}", entry.trim_start_matches(['*', '.']));
    let direct: Vec<_> = exempt.iter().map(with_subdomains).collect();
    options += &format!(" -Dhttp.nonProxyHosts={}|[::1]", direct.join("|"));
    for scheme in ["http", "https"] {
        options += &format!(" -D{scheme}.proxyHost={host} -D{scheme}.proxyPort={port}");
    }
    options
}
