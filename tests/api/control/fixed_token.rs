//! An account that borrows the server's master token, for an app whose token never changes.

use crate::support::*;

fn borrow() -> Value {
    json!({"borrowMasterToken": true})
}

#[tokio::test]
async fn master_token_acts_in_the_borrower_on_trays_routes_and_not_on_the_controls() {
    let app = TestApp::seeded(Seed::EXAMPLE).await;
    app.create("own").await;
    let (state, journal) = (app.state().await, app.journal().await);
    for _ in 0..2 {
        let account = app.new_account(borrow()).await;
        account.reset().await;
        account.fault(json!({"status": 503})).await;
        app.send(VIEWER).await.is(503);
        app.create("of-the-test").await;
        Reply::to(app.request("GET", "/v1/me")).await.is(200);
        app.bearing("customer-1-token").send(VIEWER).await.root();
        assert_eq!(
            pluck(&account.journal().await, "/caller"),
            json!(["master", "master", "master", "user"])
        );
        assert_eq!(
            account.external_ids().await,
            json!(["customer-1", "of-the-test"])
        );
        assert_eq!(app.state().await, state);
        assert_eq!(app.journal().await, journal);
        let deleted = account.control("DELETE", "account", json!({})).await;
        deleted.is(204);
    }
    assert_eq!(app.external_ids().await, json!(["customer-1", "own"]));
}

#[tokio::test]
async fn second_borrower_is_told_how_to_run_the_tests() {
    let app = TestApp::start().await;
    let first = app.new_account(borrow()).await;
    let second = app.control("POST", "accounts", borrow()).await;
    second.is_error(409, "token_taken", "one at a time");
    app.create("a").await;
    assert_eq!(first.external_ids().await, json!(["a"]));
}

#[tokio::test]
async fn borrower_cannot_make_the_master_token_its_own() {
    let app = TestApp::start().await;
    let settings = json!({"borrowMasterToken": true, "masterToken": app.token});
    let refused = app.control("POST", "accounts", settings).await;
    refused.is_error(409, "token_taken", "belongs to another account");
}
