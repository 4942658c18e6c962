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
        (
            json!({"field": "callConnector", "where": {"input": {"a": 1}}}),
            "no keys",
        ),
        (json!({"field": "authorize", "userId": "a"}), "use where"),
    ] {
        fault["status"] = 500.into();
        let refused = app.control("POST", "faults", fault).await;
        refused.is_error(400, "invalid_request", cause);
    }
}
