use crate::support::*;

async fn remove(actor: &Actor, id: &str) -> Reply {
    actor
        .mutate(
            "removeAuthentication",
            json!({"authenticationId": id}),
            "clientMutationId",
        )
        .await
}

#[tokio::test]
async fn each_caller_sees_and_removes_only_their_own() {
    let app = TestApp::start().await;
    let (user, other) = (app.new_user("a").await, app.new_user("b").await);
    let (users, masters) = (
        user.new_authentication().await,
        app.new_authentication().await,
    );
    assert_eq!(
        user.nodes(
            "authentications",
            "id name service { name } serviceEnvironment { title }"
        )
        .await,
        json!([{"id": users, "name": "My Slack", "service": {"name": "slack"}, "serviceEnvironment": {"title": "Production"}}])
    );
    assert_eq!(
        app.nodes("authentications", "id").await,
        json!([{"id": masters}])
    );
    assert_eq!(other.nodes("authentications", "id").await, json!([]));
    for stranger in [&other, &app] {
        assert_eq!(
            remove(stranger, &users).await.failure(),
            "resource_does_not_exist"
        );
    }
}

#[tokio::test]
async fn service_and_environment_must_exist_and_belong_together() {
    let app = TestApp::start().await;
    for (service, environment) in [
        ("nothing", SLACK_PRODUCTION),
        (SLACK, "e4710000-0000-4000-8000-000000000002"),
    ] {
        assert_eq!(
            app.try_authentication(service, environment).await.failure(),
            "resource_does_not_exist"
        );
    }
}

#[tokio::test]
async fn removal_empties_the_slots_that_used_it() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let (instance, id) = (
        user.new_instance(LEADS).await,
        user.new_authentication().await,
    );
    let values = json!({"authValues": [{"externalId": SLACK_SLOT, "authId": id}]});
    user.change_instance("update", &instance, values.clone())
        .await
        .root();
    assert_eq!(
        user.instance("authValues { externalId authId }").await,
        values
    );

    remove(&user, &id).await.root();
    assert_eq!(
        user.instance("authValues { authId }").await,
        json!({"authValues": []})
    );
}

#[tokio::test]
async fn removing_a_user_removes_their_authentications() {
    let app = TestApp::start().await;
    let user = app.new_user("a").await;
    let id = user.new_authentication().await;
    assert_has(remove(&app, &id).await.hint(), "belongs to somebody else");
    app.remove(&user.id).await.root();
    assert!(
        !remove(&app, &id)
            .await
            .hint()
            .contains("belongs to somebody else")
    );
}

#[tokio::test]
async fn connector_answers_with_the_closest_declared_response() {
    let app = TestApp::seeded(
        "connectors:
          - {connector: c, operation: o, output: {any: true}}
          - {connector: c, operation: o, version: 2.0, output: by version}
          - {connector: c, operation: o, input: {a: 1, b: 2}, output: [by input]}",
    )
    .await;
    let call = async |operation, version, input, auth: Value| {
        let input = json!({"connector": "c", "operation": operation, "version": version, "input": input, "authId": auth});
        app.mutate("callConnector", input, "output").await
    };
    for (version, input, output) in [
        ("1.0", "{}", r#"{"any":true}"#),
        ("2.0", "{}", r#""by version""#),
        ("2.0", r#"{"b": 2, "a": 1}"#, r#"["by input"]"#),
    ] {
        assert_eq!(
            call("o", version, input, Value::Null).await.root()["output"],
            output
        );
    }

    let undeclared = call("other", "1.0", "{}", Value::Null).await;
    assert_eq!(
        undeclared.body["errors"][0]["message"],
        "The connector operation other was not found"
    );
    assert_has(
        undeclared.hint(),
        r#"connectors: [{connector: "c", operation: "other""#,
    );
    assert_eq!(
        call("o", "1.0", "{}", json!("nothing")).await.failure(),
        "resource_does_not_exist"
    );
}
