//! What the packages' fixtures read to tell that a test proved nothing.

use crate::support::*;

#[tokio::test]
async fn fault_is_unfired_until_a_request_meets_it() {
    let app = TestApp::start().await;
    app.fault(json!({"field": "viewer", "status": 500, "times": null}))
        .await;
    app.fault(json!({"field": "viewer", "status": 502, "skip": 1}))
        .await;
    app.send(VIEWER).await.is(500);
    let listed = app.get("faults").await.body;
    assert_eq!(pluck(&listed["faults"], "/status"), json!([500, 502]));
    assert_eq!(pluck(&listed["unfired"], "/status"), json!([502]));
}

#[tokio::test]
async fn count_of_received_requests_outlasts_clearing() {
    let app = TestApp::start().await;
    app.send(VIEWER).await;
    app.tray.clear_requests();
    app.send(VIEWER).await;
    assert_eq!(app.get("requests?last=0").await.body["received"], 2);
}
