use chrono::{DateTime, Utc};

use crate::support::*;

#[tokio::test]
async fn clock_is_set_advanced_frozen_and_released() {
    let app = TestApp::start().await;
    let change = json!({"now": "2031-05-06T10:00:00+02:00", "advanceSeconds": 1.5});
    let expected = json!({"now": "2031-05-06T08:00:01.500Z", "frozen": true});
    assert_eq!(app.control("POST", "clock", change).await.body, expected);
    assert_eq!(app.get("clock").await.body, expected);

    let stood_at = app.tray.clock().now;
    app.control("POST", "clock", json!({"frozen": false}))
        .await
        .is(200);
    eventually("the clock runs on", async || {
        app.tray.clock().now > stood_at
    })
    .await;
    assert_eq!((app.tray.clock().now - stood_at).num_hours(), 0);
}

#[tokio::test]
async fn what_has_expired_stays_expired_when_the_clock_goes_back() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let code = app.code_for(&user.id).await;
    app.tray.advance_clock(TWO_DAYS).unwrap();
    app.tray
        .set_clock(START.parse::<DateTime<Utc>>().unwrap())
        .unwrap();
    user.send(VIEWER).await.is(403);
    app.redeem(&code).await.is(410);
}

#[tokio::test]
async fn impossible_move_is_refused_and_changes_nothing() {
    let app = TestApp::start().await;
    for (change, cause) in [
        (json!({"advanceSeconds": -1}), "negative"),
        (
            json!({"advanceSeconds": 1e300, "frozen": false}),
            "within the years",
        ),
        (json!({"now": "0001-01-01T00:00:00Z"}), "within the years"),
        (json!({"now": "tomorrow"}), "RFC 3339"),
        (json!({"advance": 1}), "unknown field `advance`"),
    ] {
        app.control("POST", "clock", change)
            .await
            .is_error(400, "invalid_request", cause);
    }
    assert_eq!(
        app.get("clock").await.body,
        json!({"now": START, "frozen": true})
    );
}

#[tokio::test]
async fn rate_limit_is_exact_by_the_accounts_clock() {
    let app = TestApp::with(TrayMock::builder().rate_limit(true)).await;
    let admitted = async |sent| {
        let replies = at_once(sent, async |_| app.send(VIEWER).await.succeeded()).await;
        replies.into_iter().filter(|it| *it).count()
    };
    assert_eq!(admitted(60).await, 50);

    let refused = app.try_create("a").await;
    assert_eq!(refused.failure(), "access_not_allowed");
    let error = &refused.body["errors"][0];
    assert_eq!(error["message"], "Rate limit exceeded");
    assert_eq!(error["path"], json!(["createExternalUser"]));
    assert_eq!(error["extensions"]["name"], "PreconditionError");
    assert_eq!(app.state().await["users"], json!([]));

    app.advance(MICROSECOND * 1_000_000).await;
    assert_eq!(admitted(60).await, 30);
    app.advance(TWO_DAYS).await;
    assert_eq!(admitted(60).await, 50);
    app.reset().await;
    app.freeze().await;
    assert_eq!(admitted(60).await, 50);
}

#[tokio::test]
async fn rate_limit_is_off_unless_asked_for() {
    let app = TestApp::start().await;
    assert_eq!(
        at_once(60, async |_| app.send(VIEWER).await.succeeded()).await,
        [true; 60]
    );
}
