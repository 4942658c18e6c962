//! `/_mock/unmatched`.

use crate::support::*;

#[tokio::test]
async fn wrong_token_missing_token_and_wrong_path_are_listed_without_secrets() {
    let app = TestApp::start().await;
    app.bearing("marked-token").send(VIEWER).await;
    Reply::to(app.anonymous("GET", "/core/v1/connectors?key=marked")).await;
    Reply::to(app.request("POST", &format!("/graphql/{}", app.token))).await;
    // A journal has the first, and the caller of the second has its error.
    app.send("{ nope }").await;
    app.control("POST", "faults", json!({})).await.is(400);

    let listed = app.get("unmatched").await.is(200);
    let requests = &listed.body["requests"];
    assert_eq!(pluck(requests, "/method"), json!(["POST", "GET", "POST"]));
    assert_eq!(
        pluck(requests, "/path"),
        json!(["/graphql", "/core/v1/connectors", "/graphql/[redacted]"])
    );
    assert_eq!(pluck(requests, "/status"), json!([403, 401, 404]));
    assert_has(&requests[0]["hint"], "This token is unknown");
    assert!(!listed.text.contains("marked") && !listed.text.contains(&app.token));
    assert_eq!(
        app.get("unmatched?last=1").await.body["requests"],
        json!([requests[2]])
    );
    assert_eq!(app.tray.unmatched().unwrap().requests.len(), 3);

    let other = app.new_account(json!({})).await;
    for method in ["GET", "DELETE"] {
        let refused = other.control(method, "unmatched", json!({})).await;
        refused.is_error(403, "forbidden", "default account");
    }
    app.control("DELETE", "unmatched", json!({})).await.is(204);
    assert_eq!(
        app.get("unmatched").await.body,
        json!({"requests": [], "dropped": 0})
    );
}

#[tokio::test]
async fn list_keeps_the_last_1000() {
    let app = TestApp::start().await;
    for number in 0..1002 {
        Reply::to(app.anonymous("GET", &format!("/{number}"))).await;
    }
    let listed = app.tray.last_unmatched(1000).unwrap();
    assert_eq!((&*listed.requests[0].path, listed.dropped), ("/2", 2));
}

#[tokio::test]
async fn refused_preflight_names_the_option_and_the_origin() {
    let advice = "--allow-origin http://localhost:3000";
    for options in [&[][..], &["--allow-origin", "http://a.test"]] {
        let server = Process::start(&[options, &["--stop-on-eof"]].concat());
        let preflight = server
            .master
            .anonymous("OPTIONS", "/graphql")
            .header("origin", "http://localhost:3000")
            .header("access-control-request-method", "POST");
        assert_has(Reply::to(preflight).await.hint(), advice);
        assert_has(server.master.get("unmatched").await.text, advice);
        assert_has(server.close_stdin().1, advice);
    }
}

#[tokio::test]
async fn wizard_that_refuses_to_open_or_save_is_listed_and_not_journaled() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let code = app.code_for(&user.id).await;
    let journal = app.journal().await;
    let open =
        |path: &str| Reply::to(app.anonymous("GET", &format!("/external/{path}?code={code}")));
    open("solutions/p/configure/none").await.is(404);
    let page = open("auth/create/p").await.is(200).text;
    let key = &page.split_once("data-key=\"").unwrap().1[..64];
    let save = app.bearing(key).request("POST", "/external/submit/dialog");
    Reply::to(save.json(&json!({"name": ""}))).await.is(400);

    let listed = app.tray.unmatched().unwrap().requests;
    assert_has(&listed[0].hint, "does not exist");
    assert_has(&listed[1].hint, "name must not be empty");
    assert_eq!(app.journal().await, journal);
}
