//! Integration tests with the mock in-process. `cargo test --example rust` runs them.
//!
//! They need these dev-dependencies: tray-mock, reqwest (with `json`), serde_json and tokio.

#![cfg(test)]

use std::time::Duration;

use serde_json::{Value, json};
use tray_mock::{Fault, MockAccount, TrayMock};

/// Stands for your own Tray client.
async fn send(url: &str, token: &str, query: &str, variables: Value) -> reqwest::Result<Value> {
    let body = json!({"query": query, "variables": variables});
    let request = reqwest::Client::new()
        .post(url)
        .bearer_auth(token)
        .json(&body);
    request.send().await?.error_for_status()?.json().await
}

/// Stands for your own code. A failed create may have worked, so each try looks first.
async fn ensure_user(url: &str, token: &str, external_id: &str) -> Value {
    let find =
        "query ($id: String!) { users(criteria: {externalUserId: $id}) { edges { node { id } } } }";
    let create = r#"mutation ($id: String!) {
        createExternalUser(input: {name: "Test User", externalUserId: $id}) { userId }
    }"#;
    for _ in 0..3 {
        let found = send(url, token, find, json!({"id": external_id}))
            .await
            .unwrap();
        if let Some(id) = found.pointer("/data/users/edges/0/node/id") {
            return id.clone();
        }
        if let Ok(created) = send(url, token, create, json!({"id": external_id})).await {
            return created["data"]["createExternalUser"]["userId"].clone();
        }
    }
    panic!("Tray is down");
}

async fn mint_token(tray: &MockAccount, user_id: Value) -> String {
    let query = "mutation ($id: ID!) { authorize(input: {userId: $id}) { accessToken } }";
    let reply = send(
        &tray.graphql_url(),
        tray.master_token(),
        query,
        json!({"id": user_id}),
    )
    .await;
    reply.unwrap()["data"]["authorize"]["accessToken"]
        .as_str()
        .unwrap()
        .into()
}

#[tokio::test]
async fn user_token_expires_after_two_days() {
    // A server per test is cheap, and gives each test its own account.
    let tray = TrayMock::start().await;
    let url = tray.graphql_url();
    let token = mint_token(
        &tray,
        ensure_user(&url, tray.master_token(), "customer-1").await,
    )
    .await;
    let who_am_i = || send(&url, &token, "{ viewer { details { name } } }", json!({}));
    assert_eq!(
        who_am_i().await.unwrap()["data"]["viewer"]["details"]["name"],
        "Test User"
    );

    tray.advance_clock(Duration::from_secs(2 * 24 * 3600))
        .unwrap();
    assert_eq!(who_am_i().await.unwrap_err().status().unwrap(), 403);
}

#[tokio::test]
async fn retry_after_a_lost_reply_finds_the_user() {
    let tray = TrayMock::start().await;
    tray.add_fault(Fault::status(500).on("createExternalUser").after_effect())
        .unwrap();

    assert!(
        ensure_user(&tray.graphql_url(), tray.master_token(), "customer-1")
            .await
            .is_string()
    );
    let creates = tray.requests_for("createExternalUser").unwrap().requests;
    assert_eq!(
        Vec::from_iter(creates.iter().map(|it| it.status)),
        [Some(500)]
    );
}
