//! A fault's `where` and `userId`.

use crate::support::*;

#[tokio::test]
async fn where_fails_one_customer_and_skips_only_their_requests() {
    let app = TestApp::start().await;
    let wanted = json!({"externalUserId": "b"});
    app.fault(json!({"field": "createExternalUser", "where": wanted, "skip": 1, "status": 500}))
        .await;
    app.try_create("a").await.is(200);
    app.try_create("b").await.is(200);
    app.try_create("c").await.is(200);
    let inline =
        r#"mutation { createExternalUser(input: {name: "B", externalUserId: "b"}) { userId } }"#;
    app.send(inline).await.is(500);
}

#[tokio::test]
async fn where_looks_into_objects_lists_and_rest_requests() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let wanted = json!({"configValues": [{"value": "2"}]});
    app.fault(json!({"field": "createSolutionInstance", "where": wanted, "status": 500}))
        .await;
    for (value, status) in [("1", 200), ("2", 500)] {
        let values = json!([
            {"externalId": "external_channel", "value": "0"},
            {"externalId": "external_min_score", "value": value},
        ]);
        let input = json!({"solutionId": LEADS, "instanceName": "I", "configValues": values});
        let created = user.mutate("createSolutionInstance", input, "clientMutationId");
        created.await.is(status);
    }

    let field = "POST /core/v1/connectors/{name}/versions/{version}/call";
    let wanted = json!({"name": "salesforce", "input": {"object": "Lead"}});
    app.fault(json!({"field": field, "where": wanted, "status": 502}))
        .await;
    for (object, status) in [("Account", 200), ("Lead", 502)] {
        let body = json!({"operation": "find_records", "input": {"object": object, "limit": 1}});
        let call = app.request("POST", "/core/v1/connectors/salesforce/versions/1.0/call");
        Reply::to(call.json(&body)).await.is(status);
    }
}

#[tokio::test]
async fn user_id_fails_only_requests_with_that_users_token() {
    let app = TestApp::start().await;
    let (ann, bob) = (app.new_user("ann").await, app.new_user("bob").await);
    app.fault(json!({"userId": bob.id, "status": 500})).await;
    app.send(VIEWER).await.is(200);
    ann.send(VIEWER).await.is(200);
    bob.send(VIEWER).await.is(500);
}

#[tokio::test]
async fn fault_that_no_request_could_meet_is_refused() {
    let app = TestApp::start().await;
    for (mut fault, cause) in [
        (json!({"where": {"name": "A"}}), "where needs a field"),
        (json!({"field": "users", "where": [1]}), "an object"),
        (
            json!({"field": "authorize", "where": {"externalUserId": "a"}}),
            "userId, clientMutationId",
        ),
        (
            json!({"field": "users", "where": {"criteria": {"id": "a"}}}),
            "externalUserId, name",
        ),
        (json!({"field": "authorize", "userId": "a"}), "use where"),
    ] {
        fault["status"] = 500.into();
        let refused = app.control("POST", "faults", fault).await;
        refused.is_error(400, "invalid_request", cause);
    }
}

#[tokio::test]
async fn fault_that_could_never_fire_is_refused() {
    let app = TestApp::start().await;
    let id = app.create("customer-1").await;
    let aimed = |field, wanted| json!({"field": field, "where": wanted, "status": 500});
    let call = "POST /core/v1/connectors/{name}/versions/{version}/call";
    for (fault, cause) in [
        (
            aimed("createExternalUser", json!({"externalUserId": 42})),
            "externalUserId takes a string",
        ),
        (
            aimed("createExternalUser", json!({"isTestUser": "true"})),
            "true or false",
        ),
        (
            aimed("createExternalUser", json!({"name": null})),
            "never null",
        ),
        (
            aimed("createExternalUser", json!({"name": ["a", "b"]})),
            "takes a string",
        ),
        (aimed("users", json!({"first": "1"})), "whole number"),
        (aimed("users", json!({"criteria": "a"})), "an object"),
        (
            aimed(call, json!({"connector": "slack"})),
            "no key \"connector\"",
        ),
        (aimed(call, json!({"version": 1})), "takes a string"),
        (aimed("GET /v1/me", json!({"id": "a"})), "no keys"),
        (aimed("trigger", json!({"a": 1})), "takes no where"),
        (
            json!({"field": "trigger", "error": "user_does_not_exist"}),
            "GraphQL",
        ),
        (json!({"userId": "customer-1", "status": 500}), &id),
        (
            json!({"userId": "customer-2", "status": 500}),
            "no user's id",
        ),
    ] {
        let refused = app.control("POST", "faults", fault).await;
        refused.is_error(400, "invalid_request", cause);
    }
    app.fault(aimed(call, json!({"name": "slack", "input": {"any": [1]}})))
        .await;
    assert_has(
        app.get("requests?field=trigger").await.is(400).hint(),
        "deliveries",
    );
}

#[tokio::test]
async fn where_looks_inside_a_json_string() {
    let app = TestApp::start().await;
    let wanted = json!({"input": {"channel": "a"}});
    app.fault(json!({"field": "callConnector", "where": wanted, "status": 500}))
        .await;
    for (sent, status) in [
        (r#"{"channel":"b"}"#, 200),
        ("{", 200),
        (r#"{"n":1, "channel":"a"}"#, 500),
    ] {
        let input = json!({"connector": "slack", "version": "1", "operation": "list_channels", "input": sent});
        app.mutate("callConnector", input, "output")
            .await
            .is(status);
    }
}
