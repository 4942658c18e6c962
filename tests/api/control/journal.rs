use crate::support::*;

#[tokio::test]
async fn entry_tells_all_about_a_request() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    app.control("DELETE", "requests", json!({})).await.is(204);
    app.fault(json!({"error": "internal"})).await;
    let query = "query Mine($n: Int) { me: viewer { solutions(first: $n) { __typename } } }";
    let body = json!({"query": query, "operationName": "Mine", "variables": {"n": 1}});
    let reply = Reply::to(user.request("POST", "/graphql").json(&body)).await;
    assert_eq!(
        app.journal().await,
        json!([{
            "time": START,
            "fields": ["viewer"],
            "inputs": [{}],
            "operationName": "Mine",
            "document": query,
            "variables": {"n": 1},
            "caller": "user",
            "userId": user.id,
            "userName": "Test User (a)",
            "status": 200,
            "errorCodes": ["InternalError"],
            "hint": reply.hint(),
            "fault": {"times": 1, "when": "before", "error": "internal"},
        }])
    );
    assert_eq!(
        app.tray.requests().unwrap().requests[0].variables(),
        json!({"n": 1})
    );
}

#[tokio::test]
async fn refused_requests_appear_where_their_account_is_known() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    app.tray.clear_requests();
    app.bearing("nonsense").send(VIEWER).await;
    app.send("{ nope }").await;
    Reply::to(app.request("POST", "/graphql")).await;
    user.try_create("b").await;
    app.advance(TWO_DAYS).await;
    user.send(VIEWER).await;

    let journal = app.journal().await;
    assert_eq!(pluck(&journal, "/status"), json!([200, 415, 403, 403]));
    assert_eq!(
        pluck(&journal, "/fields/0"),
        json!(["nope", null, "createExternalUser", "viewer"])
    );
    assert_has(&journal[3]["hint"], "expired");
}

#[tokio::test]
async fn filter_takes_a_real_root_field() {
    let app = TestApp::start().await;
    app.new_user("a").await;
    let filtered = app.get("requests?field=authorize").await.body;
    assert_eq!(
        pluck(&filtered["requests"], "/fields"),
        json!([["authorize"]])
    );
    app.get("requests?field=authorise")
        .await
        .is_error(400, "invalid_request", "authorize");
}

#[tokio::test]
async fn no_token_or_authentication_secret_is_kept() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    user.new_authentication().await;
    let fields =
        format!("name: \"N\", serviceId: {SLACK:?}, serviceEnvironmentId: {SLACK_PRODUCTION:?}");
    for (declared, secret, variables, valid) in [
        (
            "",
            r#"data: "hunter2", formData: """hunter2""""#,
            json!({"spare": "hunter2"}),
            true,
        ),
        ("($x: Json!)", "data: $x", json!({"x": "hunter2"}), true),
        (r#"($x: Json = "hunter2")"#, "data: $x", json!({}), true),
        (
            "($x: Json!)",
            "data: $x",
            json!({"x": {"key": "hunter2"}}),
            false,
        ),
        ("", r#"data: {key: "hunter2"}"#, json!({}), false),
        ("", r#"data: "{"key":"hunter2"}""#, json!({}), false),
        ("", r#"dta: "hunter2""#, json!({}), false),
        ("", r#"data: "hunter2"#, json!({}), false),
        ("", "data: hunter2", json!({}), false),
        ("", r#"data: '{key: hunter2}'"#, json!({}), false),
    ] {
        let query = format!(
            "mutation {declared} {{ createUserAuthentication(input: {{{fields}, {secret}}}) {{ authenticationId }} }}"
        );
        assert_eq!(
            user.send_with(&query, variables).await.succeeded(),
            valid,
            "{secret}"
        );
    }

    let journal = app.journal().await.to_string();
    assert_has(&journal, "My Slack");
    for secret in ["hunter2", &app.token, &user.token] {
        assert!(!journal.contains(secret), "{journal}");
    }
    assert!(!app.state().await.to_string().contains("hunter2"));
}

#[tokio::test]
async fn journal_keeps_the_last_1000_requests_and_4_mebibytes() {
    let app = TestApp::start().await;
    for number in 0..1002 {
        app.send_with("{ __typename }", json!({"number": number}))
            .await;
    }
    let journal = app.tray.last_requests(1000).unwrap();
    assert_eq!((journal.requests.len(), journal.dropped), (1000, 2));
    assert_eq!(journal.requests[0].variables()["number"], 2);

    for _ in 0..5 {
        app.send_with("{ __typename }", json!({"padding": "x".repeat(1_000_000)}))
            .await;
    }
    let journal = app.tray.last_requests(4).unwrap();
    assert_eq!((journal.requests.len(), journal.dropped), (4, 1003));
}

#[tokio::test]
async fn secret_in_a_comment_is_not_kept() {
    let app = TestApp::start().await;
    let create = |rest| {
        format!(
            "mutation {{ createUserAuthentication(input: {{name: \"N\", serviceId: {SLACK:?}, \
             serviceEnvironmentId: {SLACK_PRODUCTION:?}\n{rest}\n}}) {{ authenticationId }} }}"
        )
    };
    for (query, variables) in [
        (create("# data: \"hunter2\"\ndata: \"{}\""), json!({})),
        (create("data: \"{}\" # was hunter2"), json!({})),
        (
            "{ __typename }\n# formData:\n#   \"hunter2\"".into(),
            json!({}),
        ),
        (
            "# createUserAuthentication(input: $i)\n{ __typename }".into(),
            json!({"i": "hunter2"}),
        ),
        ("{ nope } # data: \"hunter2\"".into(), json!({})),
    ] {
        app.send_with(&query, variables).await;
        let journal = app.journal().await.to_string();
        assert!(!journal.contains("hunter2"), "{journal}");
    }
    let harmless = "# Loads the metadata: names, and other data.\n{ __typename }";
    app.send(harmless).await.root();
    assert_eq!(app.journal().await[5]["document"], harmless);
}

#[tokio::test]
async fn count_of_received_requests_outlasts_clearing() {
    let app = TestApp::start().await;
    app.send(VIEWER).await;
    app.tray.clear_requests();
    app.send(VIEWER).await;
    assert_eq!(app.get("requests?last=0").await.body["received"], 2);
}

#[tokio::test]
async fn journal_is_incomplete_only_where_a_matching_entry_was_dropped() {
    let app = TestApp::start().await;
    app.remove("nobody").await;
    for _ in 0..1000 {
        app.send(VIEWER).await;
    }
    for (query, is_incomplete) in [
        ("", true),
        ("last=1001", true),
        ("field=removeExternalUser", true),
        ("field=removeExternalUser&last=1", true),
        ("last=1000", false),
        ("field=viewer", false),
        ("field=authorize", false),
    ] {
        let listed = app.get(&format!("requests?{query}")).await.is(200).body;
        assert_eq!(listed["incomplete"] == true, is_incomplete, "{query}");
    }
    let refusal = app.tray.requests_for("removeExternalUser").unwrap_err();
    assert_has(refusal, "clear_requests");
    assert_has(app.tray.requests().unwrap_err(), "last_requests");
    let whole = app.tray.requests_for("viewer").unwrap();
    assert_eq!(whole.requests.len(), 1000);

    app.tray.clear_requests();
    assert!(app.tray.requests_for("removeExternalUser").is_ok());
}

#[tokio::test]
async fn deliveries_and_unmatched_requests_say_so_too() {
    let app = TestApp::start().await;
    let instances = json!([{"name": "I", "solutionId": LEADS}]);
    let owner = json!({"name": "A", "externalUserId": "a", "solutionInstances": instances});
    let user = app.tray.add_user(owner.to_string()).unwrap();
    let path = user.solution_instances[0].trigger_urls[0].replace(&app.url, "");
    // The instance is disabled, so each request enters both lists.
    for _ in 0..1001 {
        Reply::to(app.anonymous("GET", &path)).await.is(404);
    }
    for list in ["deliveries?refused=true&", "unmatched?"] {
        assert_eq!(app.get(list).await.body["incomplete"], true);
        let newest = app.get(&format!("{list}last=1000")).await.body;
        assert_eq!(newest.get("incomplete"), None);
    }
    assert_has(app.tray.unmatched().unwrap_err(), "last_unmatched");
    assert!(app.tray.deliveries_with_refused().is_err());
    // None that was dropped had been accepted.
    assert!(app.tray.deliveries().unwrap().deliveries.is_empty());
}
