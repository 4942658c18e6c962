//! Every route takes only its kind of token.

use crate::support::*;

/// The routes that take a token, and that `/_mock/openapi.json` does not describe.
const UNDESCRIBED: [&str; 13] = [
    "/graphql",
    "/v1/me",
    "/core/v1/connectors",
    "/core/v1/connectors/a/versions/1/operations",
    "/core/v1/connectors/a/versions/1/call",
    "/core/v1/services/a/versions/1/environments",
    "/core/v1/authentications",
    "/core/v1/authentications/a",
    "/_mock/leases",
    "/_mock/savepoint",
    "/_mock/catalogue",
    "/_mock/notices",
    "/_mock/report",
];

#[tokio::test]
async fn each_route_takes_only_its_kind_of_token() {
    let app = TestApp::start().await;
    let api = Reply::to(app.request("GET", "/_mock/openapi.json"))
        .await
        .body;
    let described = api["paths"].as_object().unwrap().keys();
    let mut paths: Vec<_> = described.map(|path| path.replace(['{', '}'], "")).collect();
    paths.retain(|path| path != "/_mock/health");
    paths.extend(UNDESCRIBED.map(String::from));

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
