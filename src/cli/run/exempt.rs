//! The hosts that a command may reach without the mock. Clients read `NO_PROXY` in many ways, so an
//! entry is left out if any of them could take it for one of Tray's hosts.

use indexmap::IndexSet;

use crate::cli::output::say;
use crate::tray::hosts::{HOSTS, is_trays};

/// The entries of these lists, once each, less those that would let a call reach Tray.
pub fn entries(lists: &[&str]) -> Vec<String> {
    let is_separator = |character: char| character.is_whitespace() || ",;|\"'".contains(character);
    let listed = lists.iter().flat_map(|list| list.split(is_separator));
    let listed: IndexSet<_> = listed.filter(|entry| !entry.is_empty()).collect();
    let mut entries: Vec<_> = listed.into_iter().map(String::from).collect();
    for entry in entries.extract_if(.., |entry| covers_tray(entry)) {
        say(format!(
            "warning: {entry:?} is left out of NO_PROXY, since calls would reach Tray itself"
        ));
    }
    entries
}

fn covers_tray(entry: &str) -> bool {
    let entry = entry.to_ascii_lowercase();
    let without_scheme = entry.split_once("://").map_or(&*entry, |(_, rest)| rest);
    // An IPv6 address is no name of Tray's, and its colons mark no port.
    if without_scheme.matches(':').count() > 1 {
        return false;
    }
    let name = without_scheme
        .split(['/', ':'])
        .next()
        .unwrap_or_default()
        .trim_matches('.');
    is_trays(name) || HOSTS.iter().any(|host| ends_like(host, name))
}

/// Whether the end of a host fits a pattern, in which `*` is any text. Some clients compare ends with
/// no regard for dots.
fn ends_like(host: &str, pattern: &str) -> bool {
    let mut parts = pattern.trim_start_matches(['*', '.']).rsplit('*');
    let rest = host.strip_suffix(parts.next().unwrap_or_default());
    let before = |rest: &str, part| rest.rfind(part).map(|start| &host[..start]);
    rest.is_some_and(|rest| parts.try_fold(rest, before).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_spelling_of_trays_hosts_is_exempt() {
        let trays = "a.test\ntray.io\thttps://tray.io https://TRAY.io:443/graphql tray.io. *tray* ray.io \
            .io * . api.* new.tray.io x.trayapp.io \"tray.io\"\n";
        let others = [
            "a.test",
            "*.corp.test",
            "10.0.0.0/8",
            "::1",
            "[::1]:80",
            "nottray.io",
            "tray.io.test",
        ];
        assert_eq!(entries(&[trays, &others.join(",")]), others);
    }
}
