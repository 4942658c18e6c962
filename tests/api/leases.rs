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
