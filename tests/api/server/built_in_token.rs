//! Everybody knows the built-in token, so a web page whose name resolves to loopback must not use it.

use crate::support::*;

async fn get(actor: &Actor, host: &str, path: &str) -> Reply {
    let request = actor.request("GET", path).header("host", host.as_bytes());
    let forged = request
        .header("x-forwarded-host", "localhost")
        .header("forwarded", "host=localhost");
    Reply::to(forged).await
}

const PATHS: [&str; 4] = [
    "/_mock/state",
    "/_mock/health",
    "/v1/me",
    "/graphql?query={__typename}",
];

#[tokio::test]
async fn it_is_refused_under_a_name_that_an_outsider_can_control() {
    let app = TestApp::start().await;
    let chosen = app.new_account(json!({"masterToken": "chosen"})).await;
    for host in [
        "page.example.com",
        "page.example.com.:8729",
        "localhost.example.com",
        "127.0.0.1.example.com",
        "example.contest",
        "bücher.example",
    ] {
        for path in PATHS {
            assert_has(get(&app, host, path).await.is(403).hint(), "--master-token");
            get(&chosen, host, path).await.is(200);
        }
    }
    assert_eq!(app.journal().await, json!([]));
}

#[tokio::test]
async fn it_works_under_a_name_that_no_outsider_controls() {
    let folder = tempfile::tempdir().unwrap();
    let builder = TrayMock::builder().tls_dir(folder.path());
    let builder = builder
        .tls_name("mock.example.com")
        .tls_name("*.dev.example.com");
    let app = TestApp::with(builder).await;
    for host in [
        "192.0.2.1:8729",
        "[::1]:8729",
        "[2001:db8::1]",
        "tray_mock:8729",
        "LOCALHOST.",
        "app.localhost",
        "host.docker.internal:8729",
        "tray-mock.default.svc.cluster.local",
        "mock.TEST",
        "mock.example.com",
        "a.dev.example.com",
    ] {
        for path in PATHS {
            get(&app, host, path).await.is(200);
        }
    }
    get(&app, "a.mock.example.com", PATHS[0]).await.is(403);
}

#[tokio::test]
#[ignore = "it names Tray's hosts, so tests/isolated/run runs it"]
async fn it_works_under_trays_hosts_only_where_https_is_on() {
    for (intercepts, status) in [(true, 200), (false, 403)] {
        let app = TestApp::with(TrayMock::builder().intercept(intercepts)).await;
        get(&app, "eu1.tray.io", PATHS[3]).await.is(status);
    }
}
