//! Integration tests with the mock in-process. `cargo test --example rust` runs them.
//!
//! They need these dev-dependencies: tray-mock, reqwest (with `json`), serde_json and tokio.

#![cfg(test)]

use std::error::Error;
use std::time::Duration;

use serde_json::{Value, json};
use tray_mock::{Fault, TrayMock};

const FIND: &str =
    "query ($id: String!) { users(criteria: {externalUserId: $id}) { edges { node { id } } } }";
const CREATE: &str = r#"mutation ($id: String!) {
    createExternalUser(input: {name: "Test User", externalUserId: $id}) { userId }
}"#;
const WHO_AM_I: &str = "{ viewer { details { name } } }";

/// Stands for your own Tray client.
struct Client {
    url: String,
    token: String,
}

impl Client {
    fn new(tray: &TrayMock, token: &str) -> Self {
        let (url, token) = (tray.graphql_url(), token.into());
        Self { url, token }
    }

    async fn send(&self, query: &str, id: &Value) -> reqwest::Result<Value> {
        let body = json!({"query": query, "variables": {"id": id}});
        let request = reqwest::Client::new().post(&self.url);
        let response = request.bearer_auth(&self.token).json(&body).send().await?;
        let mut reply: Value = response.error_for_status()?.json().await?;
        Ok(reply["data"].take())
    }

    /// A failed create may have worked, so each try looks first.
    async fn ensure_user(&self, external_id: &str) -> Result<Value, Box<dyn Error>> {
        for _ in 0..3 {
            let found = self.send(FIND, &json!(external_id)).await?;
            if let Some(id) = found.pointer("/users/edges/0/node/id") {
                return Ok(id.clone());
            }
            if let Ok(mut created) = self.send(CREATE, &json!(external_id)).await {
                return Ok(created["createExternalUser"]["userId"].take());
            }
        }
        Err("Tray is down".into())
    }
}

#[tokio::test]
async fn user_token_expires_after_two_days() -> Result<(), Box<dyn Error>> {
    // A server per test is cheap, and gives each test its own account.
    let tray = TrayMock::start().await;
    let user = tray.add_user("{name: Test User, externalUserId: customer-1}")?;
    let user = Client::new(&tray, user.access_token().unwrap());
    let me = user.send(WHO_AM_I, &Value::Null).await?;
    assert_eq!(me["viewer"]["details"]["name"], "Test User");

    tray.advance_clock(Duration::from_secs(2 * 24 * 3600))?;
    let refusal = user.send(WHO_AM_I, &Value::Null).await.unwrap_err();
    assert_eq!(refusal.status().unwrap(), 403);
    Ok(())
}

#[tokio::test]
async fn retry_after_a_lost_reply_finds_the_user() -> Result<(), Box<dyn Error>> {
    let tray = TrayMock::start().await;
    tray.add_fault(Fault::status(500).on("createExternalUser").after_effect())?;

    let master = Client::new(&tray, tray.master_token());
    let id = master.ensure_user("customer-1").await?;
    assert_eq!(id, tray.users()[0].id);
    let creates = tray.requests_for("createExternalUser")?.requests;
    assert_eq!(creates.len(), 1);
    assert_eq!(creates[0].status, Some(500));
    Ok(())
}
