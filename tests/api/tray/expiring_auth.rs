//! The expiring-auth message. Its receivers are the tests' own, on loopback.

use axum::response::Redirect;
use axum::routing::{any, post};
use axum::{Json, Router};
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};

use crate::support::*;

const AUTH: &str = "a0740000-0000-4000-8000-000000000001";

async fn receiver() -> (String, UnboundedReceiver<serde_json_bytes::Value>) {
    let (seen, received) = unbounded_channel();
    let also_seen = seen.clone();
    let stall = async move || {
        also_seen.send(serde_json_bytes::Value::Null).unwrap();
        std::future::pending::<()>().await;
    };
    let app = Router::new()
        .route("/", post(async move |Json(body)| seen.send(body).unwrap()))
        .route("/moved", any(async || Redirect::temporary("/")))
        .route("/stalled", post(stall));
    (serve(app).await, received)
}

async fn expire(app: &Actor, id: &str, body: Value) -> Reply {
    app.control("POST", &format!("authentications/{id}/expiring"), body)
        .await
}

#[tokio::test(flavor = "multi_thread")]
async fn message_has_trays_five_keys_and_the_answer_is_reported() {
    let (url, mut received) = receiver().await;
    let builder = TrayMock::builder().seed(Seed::parse(Seed::EXAMPLE).unwrap());
    let app = TestApp::with(builder.expiring_auth_url(&url)).await;
    assert_eq!(
        expire(&app, AUTH, json!({})).await.is(200).body,
        json!({"status": 200})
    );
    let message = received.try_recv().unwrap();
    let keys: Vec<_> = message.as_object().unwrap().keys().collect();
    assert_eq!(
        json!(keys),
        json!([
            "authentication_name",
            "service_name",
            "user_id",
            "authId",
            "external_user_id"
        ])
    );
    assert_eq!(
        json!(message),
        json!({
            "authentication_name": "Team Slack",
            "service_name": "slack",
            "user_id": "05e40000-0000-4000-8000-000000000001",
            "authId": AUTH,
            "external_user_id": "customer-1",
        })
    );

    let moved = format!("{url}/moved");
    assert_eq!(
        app.tray
            .send_expiring_auth(AUTH, Some(&moved))
            .await
            .unwrap(),
        307
    );
    assert!(received.is_empty(), "the redirect was followed");
    assert_eq!(
        app.tray.send_expiring_auth_blocking(AUTH, None).unwrap(),
        200
    );
}

#[tokio::test]
async fn mistake_sends_nothing() {
    let (url, received) = receiver().await;
    let app = TestApp::seeded(Seed::EXAMPLE).await;
    let masters = app.new_authentication().await;
    expire(&app, "nope", json!({"url": url}))
        .await
        .is_error(404, "not_found", "\"nope\"");
    for (id, body, cause) in [
        (&*masters, json!({"url": url}), "the master's"),
        (AUTH, json!({}), "--expiring-auth-url"),
        (
            AUTH,
            json!({"url": "http://app.test/"}),
            "app.test is neither loopback",
        ),
        (AUTH, json!({"url": "ftp://app.test/"}), "not an http"),
        (AUTH, json!({"uri": url}), "`uri`"),
    ] {
        expire(&app, id, body)
            .await
            .is_error(400, "invalid_request", cause);
    }
    assert!(received.is_empty());
    let refused = TrayMock::builder()
        .expiring_auth_url("app.test")
        .start()
        .await;
    assert_has(refused.unwrap_err(), "not an http");
}

#[tokio::test]
async fn dead_receiver_is_a_502_and_a_slow_one_holds_up_nothing() {
    let app = TestApp::seeded(Seed::EXAMPLE).await;
    let closed = tokio::net::TcpSocket::new_v4().unwrap();
    closed.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let dead = format!(
        "http://{}/hook?secret=hunter2",
        closed.local_addr().unwrap()
    );
    let reply = expire(&app, AUTH, json!({"url": dead})).await;
    reply.is_error(502, "not_delivered", "refused");
    assert!(!reply.text.contains("hunter2"));

    let (url, mut received) = receiver().await;
    let meanwhile = async {
        in_time(received.recv()).await;
        app.create("b").await;
        app.reset().await;
    };
    tokio::select! {
        reply = expire(&app, AUTH, json!({"url": format!("{url}/stalled")})) => panic!("{reply:?}"),
        () = meanwhile => {}
    }
}
