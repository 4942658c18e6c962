//! The names at which Tray answers.

/// `*` stands for one label, as it does in a certificate.
pub const HOSTS: &[&str] = &[
    "tray.io",
    "eu1.tray.io",
    "ap1.tray.io",
    "api.tray.io",
    "api.eu1.tray.io",
    "api.ap1.tray.io",
    "embedded.tray.io",
    "embedded.eu1.tray.io",
    "embedded.ap1.tray.io",
    "app.tray.io",
    "staging.tray.io",
    "frontend-staging.tray.io",
    "embedded.staging.tray.io",
    "embedded.frontend-staging.tray.io",
    "app-staging.tray.io",
    "app.staging.tray.io",
    "*.integration-configuration.com",
    "*.trayapp.io",
    "*.eu1.trayapp.io",
    "*.integration-hook.com",
    "*.eu1.integration-hook.com",
];

/// The domains under which those hosts are.
pub const DOMAINS: [&str; 4] = [
    "tray.io",
    "integration-configuration.com",
    "trayapp.io",
    "integration-hook.com",
];

/// Whether the mock serves this host.
pub fn is_served(host: &str) -> bool {
    let host = host.trim_end_matches('.').to_ascii_lowercase();
    HOSTS.iter().any(|known| covers(known, &host))
}

/// Whether a certificate's name stands for a host. Both are in lower case.
pub fn covers(name: &str, host: &str) -> bool {
    match name.strip_prefix("*.") {
        Some(domain) => host
            .split_once('.')
            .is_some_and(|(_, parent)| parent == domain),
        None => name == host,
    }
}

/// Whether a host is one of Tray's or under one, served or not.
pub fn is_trays(host: &str) -> bool {
    let host = format!(".{}", host.trim_end_matches('.').to_ascii_lowercase());
    DOMAINS
        .iter()
        .any(|domain| host.ends_with(&format!(".{domain}")))
}

/// The host that Tray documents for an API, if this is another host of the same region. `prefix`
/// is what that API has before the region's bare host.
pub fn documented_instead_of(host: &str, prefix: &str) -> Option<&'static str> {
    if !host.ends_with("tray.io") {
        return None;
    }
    let is_documented = |known: &&str| known.strip_prefix(prefix) == Some(without_service(host));
    let documented = HOSTS.iter().copied().find(is_documented)?;
    (documented != host).then_some(documented)
}

/// The first label of a trigger's host, in lower case.
pub fn trigger_label(host: &str) -> Option<String> {
    let (label, domain) = host.split_once('.')?;
    let domain = domain.to_ascii_lowercase();
    let domain = domain.strip_prefix("eu1.").unwrap_or(&domain);
    let is_trigger = matches!(domain, "trayapp.io" | "integration-hook.com");
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'-';
    let is_label = (1..64).contains(&label.len()) && label.bytes().all(is_plain);
    (is_trigger && is_label).then(|| label.to_ascii_lowercase())
}

/// Tray's regions share no data. Staging, white-label and trigger hosts belong to none.
#[derive(Clone, Copy)]
pub struct Region {
    /// The host by which it was recognised.
    pub host: &'static str,
    pub name: &'static str,
}

impl Region {
    pub fn of(host: &str) -> Option<Self> {
        let host = host.trim_end_matches('.');
        let host = *HOSTS
            .iter()
            .find(|known| known.eq_ignore_ascii_case(host))?;
        let name = match without_service(host) {
            "tray.io" => "bare",
            "eu1.tray.io" => "eu1",
            "ap1.tray.io" => "ap1",
            _ => return None,
        };
        Some(Self { host, name })
    }
}

fn without_service(host: &str) -> &str {
    let mut prefixes = ["api.", "embedded.", "app."].iter();
    prefixes
        .find_map(|prefix| host.strip_prefix(prefix))
        .unwrap_or(host)
}
