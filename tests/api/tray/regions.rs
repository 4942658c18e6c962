//! Tray's regions share no data. Only the Host header names Tray, and each connection goes to the mock.

use crate::support::*;

async fn ask(actor: &Actor, host: &str, path: &str) -> Reply {
    Reply::to(actor.request("GET", path).header("host", host)).await
}

const QUERY: &str = "/graphql?query={__typename}";

#[tokio::test]
#[ignore = "it names Tray's hosts, so tests/isolated/run runs it"]
async fn first_request_fixes_the_region_until_a_reset() {
    let app = TestApp::with(TrayMock::builder().master_token("chosen")).await;
    let user = app.new_user("a").await;
    let dialog = format!(
        "/external/auth/create/p?code={}",
        app.code_for(&user.id).await
    );
    ask(&app, "EU1.tray.io:443", QUERY).await.is(200);
    for (actor, host, path, status) in [
        (&*app, "tray.io", QUERY, 403),
        (&user, "ap1.tray.io", QUERY, 403),
        (&user, "api.tray.io", "/v1/me", 401),
        (&user, "embedded.tray.io", &dialog, 403),
    ] {
        let refused = ask(actor, host, path).await.is(status);
        for part in ["unknown", " eu1.tray.io", &format!(" {host}")] {
            assert_has(refused.hint(), part);
        }
    }
    for host in [
        "api.eu1.tray.io",
        "staging.tray.io",
        "a.integration-configuration.com",
        "localhost",
    ] {
        ask(&user, host, "/v1/me").await.is(200);
    }
    ask(&user, "embedded.eu1.tray.io", &dialog).await.is(200);
    ask(&app, "tray.io", "/_mock/clock").await.is(200);
    ask(&app.new_account(json!({})).await, "tray.io", QUERY)
        .await
        .is(200);
    app.reset().await;
    ask(&app, "tray.io", QUERY).await.is(200);
}

#[tokio::test]
#[ignore = "it names Tray's hosts, so tests/isolated/run runs it"]
async fn region_ends_with_its_test_unless_a_wider_hook_fixed_it() {
    let app = TestApp::with(TrayMock::builder().master_token("chosen")).await;
    app.control("POST", "savepoint", json!({})).await.is(204);
    ask(&app, "eu1.tray.io", QUERY).await.is(200);
    app.control("DELETE", "savepoint", json!({})).await.is(204);
    ask(&app, "tray.io", QUERY).await.is(200);
    app.control("POST", "savepoint", json!({})).await.is(204);
    ask(&app, "eu1.tray.io", QUERY).await.is(403);
}

#[tokio::test]
#[ignore = "it names Tray's hosts, so tests/isolated/run runs it"]
async fn page_in_another_region_cannot_be_finished_without_a_browser_either() {
    let app = TestApp::with(TrayMock::builder().master_token("chosen")).await;
    let code = app.code_for(&app.new_user("a").await.id).await;
    ask(&app, "eu1.tray.io", QUERY).await.is(200);
    let url = |host| format!("https://{host}/external/auth/create/p?code={code}");
    let finish = async |host| {
        app.control("POST", "pages/finish", json!({"url": url(host)}))
            .await
    };
    finish("embedded.tray.io:443")
        .await
        .is_error(404, "code_unknown", "another of Tray's regions");
    let refused = app
        .tray
        .finish_auth_dialog(&url("embedded.ap1.tray.io"), None);
    assert_has(refused.unwrap_err(), "another of Tray's regions");
    finish("embedded.eu1.tray.io").await.is(200);
}
