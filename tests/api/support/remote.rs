//! For the commands that talk to somebody's account: a stand-in for it, and a way to run them.

use std::process::Command;
use std::sync::Arc;

use axum::http::{HeaderMap, StatusCode};
use axum::routing::post;
use axum::{Json, Router};

use super::process::Ended;
use super::*;

pub fn remote_command(arguments: &[&str]) -> Command {
    let mut command = binary(arguments);
    command.env("TRAY_MASTER_TOKEN", TrayMock::DEFAULT_MASTER_TOKEN);
    command
}

/// Runs it off this thread, which the stand-ins need.
pub async fn run_to_end(mut command: Command) -> Ended {
    let ended = tokio::task::spawn_blocking(move || finish(&mut command))
        .await
        .unwrap();
    assert!(
        !format!("{ended:?}").contains(TrayMock::DEFAULT_MASTER_TOKEN),
        "{ended:?}"
    );
    ended
}

/// One request through a stand-in, and what the mock behind it answered.
pub struct Passing {
    pub query: String,
    pub status: u16,
    pub body: Value,
}

/// A stand-in that answers as `app` does, until `change` has had its way. Returns its GraphQL URL.
pub async fn altered(app: &Actor, change: impl Fn(&mut Passing) + Send + Sync + 'static) -> String {
    let (app, change) = (app.clone(), Arc::new(change));
    let pass = async move |mut headers: HeaderMap, sent: String| {
        let sent: Value = serde_json::from_str(&sent).unwrap();
        headers.remove("content-length");
        let reply = Reply::to(
            app.anonymous("POST", "/graphql")
                .headers(headers)
                .json(&sent),
        )
        .await;
        let mut passing = Passing {
            query: text(&sent["query"]),
            status: reply.status,
            body: reply.body,
        };
        change(&mut passing);
        (
            StatusCode::from_u16(passing.status).unwrap(),
            Json(passing.body),
        )
    };
    serve(Router::new().route("/graphql", post(pass))).await + "/graphql"
}
