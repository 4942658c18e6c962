use std::time::Duration;

use crate::support::*;

#[tokio::test]
async fn retry_after_a_lost_reply_meets_user_already_exists() {
    let app = TestApp::start().await;
    app.fault(json!({"field": "createExternalUser", "status": 500, "when": "after"}))
        .await;
    assert_eq!(
        app.try_create("a").await.is(500).body,
        json!({"message": "Internal server error"})
    );
    assert_eq!(app.try_create("a").await.failure(), "user_already_exists");
}

#[tokio::test]
async fn each_failure_looks_like_trays_and_by_default_nothing_runs() {
    let app = TestApp::start().await;
    let meet = async |fault| {
        app.fault(fault).await;
        app.try_create("a").await
    };
    assert_eq!(
        meet(json!({"status": 401})).await.is(401).body,
        json!({"message": "Unauthorized"})
    );
    assert_has(
        meet(json!({"status": 403})).await.is(403).text,
        "explicit deny",
    );
    assert_has(meet(json!({"status": 503})).await.is(503).hint(), "fault");
    assert_eq!(
        meet(json!({"error": "workflow_does_not_exist"}))
            .await
            .failure(),
        "workflow_does_not_exist"
    );

    let limited = meet(json!({"error": "rate_limit"})).await;
    assert_eq!(limited.failure(), "access_not_allowed");
    assert_eq!(limited.body["errors"][0]["message"], "Rate limit exceeded");
    let internal = meet(json!({"error": "internal"})).await;
    assert_eq!(internal.failure(), "InternalError");
    assert!(is_uuid_v4(&text(
        &internal.body["errors"][0]["extensions"]["errorId"]
    )));
    assert_eq!(app.external_ids().await, json!([]));
}

#[tokio::test]
async fn dropped_connection_comes_before_or_after_the_write() {
    let app = TestApp::start().await;
    let input = json!({"input": {"name": "A", "externalUserId": "a"}});
    for (fault, users) in [
        (Fault::disconnect(), json!([])),
        (Fault::disconnect().after_effect(), json!(["a"])),
    ] {
        app.tray.add_fault(fault).unwrap();
        app.graphql(CREATE_USER, input.clone())
            .send()
            .await
            .unwrap_err();
        assert_eq!(app.external_ids().await, users);
    }
}

#[tokio::test]
async fn fault_matches_the_root_field_whatever_its_alias() {
    let app = TestApp::start().await;
    app.fault(json!({"field": "users", "error": "internal", "times": null}))
        .await;
    app.send("{ users: viewer { __typename } }").await.root();
    for _ in 0..3 {
        let reply = app
            .send("{ viewer { __typename } ... { people: users { __typename } } }")
            .await;
        assert_eq!(reply.body["errors"][0]["path"], json!(["people"]));
    }
    app.control("DELETE", "faults", json!({})).await.is(204);
    assert_eq!(app.external_ids().await, json!([]));
}

#[tokio::test]
async fn counts_are_exact_under_concurrency() {
    let app = TestApp::start().await;
    app.fault(json!({"status": 500, "times": 18})).await;
    app.fault(json!({"status": 503, "times": 7})).await;
    app.send(VIEWER).await.is(500);
    assert_eq!(
        pluck(&app.get("faults").await.body["faults"], "/times"),
        json!([17, 7])
    );

    let statuses = at_once(60, async |_| app.send(VIEWER).await.status).await;
    let count = |status| statuses.iter().filter(|it| **it == status).count();
    assert_eq!([500, 503, 200].map(count), [17, 7, 36]);
}

#[tokio::test]
async fn delay_holds_up_no_other_request_and_shows_in_the_journal() {
    let app = TestApp::start().await;
    app.tray
        .add_fault(Fault::delay(Duration::from_secs(600)))
        .unwrap();
    let others = async {
        eventually("the request waits", async || {
            app.journal().await != json!([])
        })
        .await;
        app.create("quick").await
    };
    tokio::select! {
        reply = app.try_create("slow") => panic!("it was not delayed: {reply:?}"),
        _ = others => {}
    }
    assert_eq!(pluck(&app.journal().await, "/status"), json!([null, 200]));
    assert_eq!(app.external_ids().await, json!(["quick"]));
}

#[tokio::test]
async fn mistaken_fault_is_refused_with_the_valid_names() {
    let app = TestApp::start().await;
    for (fault, cause) in [
        (
            json!({"field": "createUser", "status": 500}),
            "createExternalUser",
        ),
        (json!({"error": "nope"}), "user_does_not_exist"),
        (json!({"status": 500, "disconnect": true}), "only one of"),
        (json!({"field": "users"}), "needs a status"),
        (json!({"status": 200}), "400 to 599"),
        (json!({"status": 500, "times": 0}), "1 or more"),
        (
            json!({"status": 500, "when": "during"}),
            "`before` or `after`",
        ),
        (json!({"delayMs": 600_001}), "limit"),
    ] {
        app.control("POST", "faults", fault)
            .await
            .is_error(400, "invalid_request", cause);
    }
    assert_eq!(app.tray.faults(), []);
}

#[tokio::test]
async fn skip_counts_every_matching_request() {
    let app = TestApp::start().await;
    app.fault(json!({"field": "viewer", "status": 502, "skip": 1}))
        .await;
    app.tray
        .add_fault(Fault::status(503).on("viewer").skip(3))
        .unwrap();
    app.create("a").await;
    let mut statuses = Vec::new();
    for _ in 0..5 {
        statuses.push(app.send(VIEWER).await.status);
    }
    assert_eq!(statuses, [200, 502, 200, 503, 200]);
}

#[tokio::test]
async fn own_headers_and_body_replace_trays() {
    let app = TestApp::start().await;
    app.fault(json!({"status": 429, "headers": {"Retry-After": "2"}}))
        .await;
    let reply = Reply::to(app.request("GET", "/core/v1/connectors"))
        .await
        .is(429);
    assert_eq!(reply.header("retry-after"), "2");
    assert_eq!(reply.body, json!({"message": "Too Many Requests"}));

    let page = Fault::status(502)
        .header("Content-Type", "text/html")
        .body("<h1>Bad</h1>");
    app.tray.add_fault(page).unwrap();
    let reply = app.send(VIEWER).await.is(502);
    assert_eq!(
        [reply.header("content-type"), &reply.text],
        ["text/html", "<h1>Bad</h1>"]
    );

    app.fault(json!({"status": 200, "body": {"data": null}}))
        .await;
    assert_eq!(app.send(VIEWER).await.is(200).text, r#"{"data":null}"#);
}

#[tokio::test]
async fn reply_that_would_break_or_is_too_large_is_refused() {
    let app = TestApp::start().await;
    let large = "x".repeat((64 << 10) + 1);
    for (fault, cause) in [
        (
            json!({"status": 500, "headers": {"Content-Length": "1"}}),
            "set by the server",
        ),
        (
            json!({"status": 500, "headers": {"transfer-encoding": "gzip"}}),
            "set by the server",
        ),
        (
            json!({"status": 500, "headers": {"a": "b\r\nc: d"}}),
            "printable",
        ),
        (
            json!({"status": 500, "headers": {"a b": "c"}}),
            "header's name",
        ),
        (json!({"status": 500, "headers": {"a": large}}), "64 KiB"),
        (json!({"status": 500, "body": large}), "64 KiB"),
        (json!({"status": 101, "body": ""}), "400 to 599"),
        (json!({"error": "internal", "body": ""}), "need a status"),
    ] {
        app.control("POST", "faults", fault)
            .await
            .is_error(400, "invalid_request", cause);
    }
}

#[tokio::test]
async fn no_content_has_no_length_from_a_fault_or_a_trigger() {
    let seed = "solutions: [{id: s, title: S, workflows: [{name: W, webhook: true, reply: {status: 204}}]}]
users: [{name: A, externalUserId: a, solutionInstances: [{name: I, solutionId: s, enabled: true}]}]";
    let builder = TrayMock::builder().seed(Seed::parse(seed).unwrap());
    let app = TestApp::with(builder).await;
    let url = &app.tray.users()[0].solution_instances[0].trigger_urls[0];
    app.fault(json!({"status": 204, "body": "lost"})).await;
    for route in [&url.replace(&app.url, "POST "), "POST /graphql"] {
        let response = app.hold(route, "{}").await.release().await;
        assert!(response.starts_with("HTTP/1.1 204") && response.ends_with("\r\n\r\n"));
        assert!(!response.contains("content-length"), "{response}");
    }
}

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
async fn trigger_fault_waits_for_a_request_that_is_not_refused_anyway() {
    let seed = "solutions: [{id: s, title: S, workflows: [{name: W, webhook: true}]}]
users: [{name: A, externalUserId: a, solutionInstances: [
  {name: Off, solutionId: s}, {name: On, solutionId: s, enabled: true}]}]";
    let app = TestApp::seeded(seed).await;
    let instances = app.tray.users().remove(0).solution_instances;
    let [off, on] = [0, 1].map(|at| instances[at].trigger_urls[0].replace(&app.url, ""));
    app.fault(json!({"field": "trigger", "status": 503})).await;
    for (method, path, status) in [("POST", &off, 404), ("PUT", &on, 405), ("POST", &on, 503)] {
        Reply::to(app.anonymous(method, path)).await.is(status);
    }
}
