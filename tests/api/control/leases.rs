//! Accounts that a killed test run would leave behind.

use crate::support::*;

#[tokio::test]
async fn delete_accounts_frees_every_loan_and_keeps_the_default_account() {
    let app = TestApp::seeded(Seed::EXAMPLE).await;
    let other = app.new_account(json!({})).await;
    let borrow = json!({"borrowSeededTokens": true});
    app.new_account(borrow.clone()).await;
    let refused = app.control("POST", "accounts", borrow.clone()).await;
    refused.is_error(409, "token_taken", "DELETE /_mock/accounts");

    let refused = other.control("DELETE", "accounts", json!({})).await;
    refused.is_error(403, "forbidden", "default account");
    let narrowed = app.control("DELETE", "accounts?masterToken=a", json!({}));
    narrowed.await.is(400);
    app.control("DELETE", "accounts", json!({})).await.is(204);
    other.send(VIEWER).await.is(403);
    app.new_account(borrow).await;
    assert_eq!(app.external_ids().await, json!(["customer-1"]));
}

#[tokio::test]
async fn leased_account_ends_with_its_connection() {
    let app = TestApp::start().await;
    let settings = json!({"masterToken": "leased"});
    let lease = app.request("POST", "/_mock/leases").json(&settings);
    let lease = lease.send().await.unwrap();
    assert_eq!(lease.status(), 201);
    let account = app.bearing("leased");
    account.send(VIEWER).await.root();

    drop(lease);
    let is_gone = async || account.send(VIEWER).await.status == 403;
    eventually("the account is deleted", is_gone).await;
}

async fn take_over(app: &Actor) -> (reqwest::Response, Actor) {
    let request = app.request("POST", "/_mock/leases?run=true");
    let mut lease = request.send().await.unwrap();
    assert_eq!(lease.status(), 201);
    let line: Value = serde_json::from_slice(&lease.chunk().await.unwrap().unwrap()).unwrap();
    (lease, app.bearing(&text(&line["masterToken"])))
}

#[tokio::test]
async fn nothing_on_trays_routes_reaches_the_default_account_during_a_run() {
    let server = Process::start(&["--stop-on-eof"]);
    let app = &server.master;
    app.freeze().await;
    let user = app.new_user("of-the-stack").await;
    let code = app.code_for(&user.id).await;
    let before = app.state().await;

    let (_lease, run) = take_over(app).await;
    assert_eq!(app.get("health").await.body["isTakenOver"], true);
    assert_eq!(app.remove(&user.id).await.failure(), "user_does_not_exist");
    let page = app.anonymous("GET", &format!("/external/auth/create/p?code={code}"));
    for refused in [user.try_instance(LEADS, "I").await, Reply::to(page).await] {
        assert_has(refused.is(403).hint(), "a test run has the server");
    }
    let late_calls = async {
        for number in 0..20 {
            app.create(&number.to_string()).await;
        }
    };
    let (ended, ()) = tokio::join!(run.control("DELETE", "leases", json!({})), late_calls);
    ended.is(204);

    assert_eq!(app.state().await, before);
    user.send(VIEWER).await.root();
    let (_, log) = server.close_stdin();
    assert_has(&log, "taken over the server");
    assert_has(&log, "given the server back");
}

#[tokio::test]
async fn run_waits_for_one_that_was_killed_but_not_for_a_live_one() {
    let app = TestApp::start().await;
    let (lease, killed) = take_over(&app).await;
    let second = Reply::to(app.request("POST", "/_mock/leases?run=true")).await;
    second.is_error(409, "token_taken", "one at a time");
    drop(lease);
    let (_lease, _) = take_over(&app).await;
    killed.send(VIEWER).await.is(403);
}

#[tokio::test]
async fn app_that_is_never_quiet_does_not_keep_the_server() {
    let app = TestApp::start().await;
    drop(take_over(&app).await);
    let is_free = async || app.send(VIEWER).await.succeeded() && app.journal().await != json!([]);
    eventually("a request reaches the default account", is_free).await;
}
