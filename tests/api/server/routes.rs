//! Every route takes only its kind of token.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::support::*;

/// The paths that take no token start with one of these, or are `/`.
const OPEN: [&str; 7] = [
    "/schema.graphql",
    "/_mock/health",
    "/_mock/openapi.json",
    "/_mock/ca.pem",
    "/_mock/assets/",
    "/_mock/triggers/",
    "/external/",
];

/// Every text in the source that starts with a slash, so that a new route is tried without being
/// listed anywhere.
fn find_paths(folder: &Path, paths: &mut BTreeSet<String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let file = entry.unwrap().path();
        if file.is_dir() {
            find_paths(&file, paths);
            continue;
        }
        for after_quote in fs::read_to_string(file).unwrap().split("\"/").skip(1) {
            let text = after_quote.split(['"', ' ', '\n', '?', '#', '\\']).next();
            paths.insert(format!("/{}", text.unwrap().replace(['{', '}'], "")));
        }
    }
}

#[tokio::test]
async fn each_route_takes_only_its_kind_of_token() {
    let app = TestApp::start().await;
    let mut paths = BTreeSet::new();
    find_paths(
        Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/src/http")),
        &mut paths,
    );
    paths.retain(|path| path != "/" && !OPEN.iter().any(|open| path.starts_with(open)));

    let mut tried = 0;
    for path in &paths {
        for method in ["GET", "POST", "PUT", "DELETE", "PATCH"] {
            app.tray.reset().unwrap();
            let user = app.tray.add_user("{name: A, externalUserId: a}").unwrap();
            let mut statuses = Vec::new();
            for token in ["", user.access_token().unwrap(), &app.token] {
                let reply = app.bearing(token).request(method, path).send().await;
                statuses.push(reply.unwrap().status().as_u16());
            }
            if statuses == [404; 3] || statuses == [405; 3] {
                continue;
            }
            let is_trays =
                ["/graphql", "/v1/me"].contains(&&**path) || path.starts_with("/core/v1/");
            // The default account cannot be deleted, which is a 403 too.
            let lets_master_in =
                path != "/_mock/account" && (method, &**path) != ("DELETE", "/_mock/leases");
            let is_let_in = statuses.iter().map(|status| !matches!(status, 401 | 403));
            let is_let_in: Vec<_> = is_let_in.collect();
            assert_eq!(
                is_let_in,
                [false, is_trays, lets_master_in],
                "{method} {path}"
            );
            tried += 1;
        }
    }
    assert!(tried >= 5 + 9 + 26, "only {tried} routes were found");
}
