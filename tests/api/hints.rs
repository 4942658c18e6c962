//! Hints for the mistakes that come up when a real app meets the mock.

use crate::support::*;

#[tokio::test]
async fn token_or_code_of_a_deleted_account_says_so() {
    let app = TestApp::start().await;
    let account = app.new_account(json!({})).await;
    let user = account.new_user("a").await;
    let code = account.code_for(&user.id).await;
    account.control("DELETE", "account", json!({})).await;
    let dialog = app.anonymous("GET", &format!("/external/auth/create/p?code={code}"));
    for reply in [
        account.send(VIEWER).await,
        user.send(VIEWER).await,
        Reply::to(dialog).await,
    ] {
        assert_has(reply.is(403).hint(), "account was deleted");
    }
}

#[tokio::test]
async fn unfilled_placeholder_is_named() {
    let app = TestApp::start().await;
    for token in [
        "{{bearerToken}}",
        "{{ token }}",
        "${TOKEN}",
        "$TOKEN",
        "%TOKEN%",
        "undefined",
        "None",
    ] {
        let refused = app.bearing(token).send(VIEWER).await.is(403);
        assert_has(refused.hint(), "placeholder");
    }
}

#[tokio::test]
async fn id_from_the_default_account_is_named_in_another() {
    let app = TestApp::start().await;
    let (user, authentication) = (app.create("a").await, app.new_authentication().await);
    let account = app.new_account(json!({})).await;
    let read = account.request("GET", &format!("/core/v1/authentications/{authentication}"));
    for reply in [account.remove(&user).await, Reply::to(read).await] {
        assert_has(reply.hint(), "is in the default account");
    }
    assert_has(&account.journal().await[0]["hint"], "default account");
    assert!(!account.remove("nobody").await.hint().contains("default"));
}

#[tokio::test]
#[ignore = "it names Tray's hosts, so tests/isolated/run runs it"]
async fn api_on_another_of_trays_hosts_answers_and_names_the_documented_one() {
    let app = TestApp::with(TrayMock::builder().master_token("chosen")).await;
    // Only the Host header names Tray. The connection goes to the mock.
    let graphql = |host| app.graphql(VIEWER, Value::Null).header("host", host);
    let rest = |host| app.request("GET", "/v1/me").header("host", host);
    for (request, documented) in [
        (graphql("api.tray.io"), Some("only on tray.io,")),
        (graphql("embedded.eu1.tray.io:443"), Some("on eu1.tray.io,")),
        (rest("tray.io"), Some("only on api.tray.io,")),
        (graphql("eu1.tray.io"), None),
        (rest("api.ap1.tray.io"), None),
        (rest("tray-mock:8729"), None),
    ] {
        // The hosts are in several regions.
        app.reset().await;
        let reply = Reply::to(request).await;
        assert!(reply.succeeded());
        match documented {
            Some(host) => assert_has(reply.hint(), host),
            None => assert_eq!(reply.hint(), ""),
        }
    }
}
